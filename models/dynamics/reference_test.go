package dynamics_test

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/models/dynamics"
	"github.com/holdfast/holdfast/models/rockyreef"
)

func readNumbers(t testing.TB, name string) (header []string, rows [][]float64) {
	t.Helper()
	file, err := os.Open(testenv.Shared(t, name))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	records := testenv.Must(csv.NewReader(file).ReadAll())
	for _, record := range records[1:] {
		row := make([]float64, len(record))
		for i, cell := range record {
			row[i] = testenv.Must(strconv.ParseFloat(cell, 64))
		}
		rows = append(rows, row)
	}
	return records[0], rows
}

func referenceDraws(t testing.TB) [][]float64 {
	model := rockyreef.Model()
	header, rows := readNumbers(t, "reference/rocky-reef-draws.csv")
	draws := make([][]float64, len(rows))
	for i := range draws {
		draws[i] = model.Defaults().Values
	}
	for column, symbol := range header {
		place := testenv.Must(model.Parameter(symbol))
		for i, row := range rows {
			draws[i][place] = row[column]
		}
	}
	return draws
}

func referenceRuns(t testing.TB, draws [][]float64) (ends [2][][]float64) {
	for i, start := range []string{"sensitivity-forest", "sensitivity-barren"} {
		setup := testenv.Must(rockyreef.Model().Defaults().From(start))
		ends[i] = testenv.Must(dynamics.Ensemble(t.Context(), setup, draws, 200, 1))
	}
	return ends
}

func TestEnsembleAgreesWithDeSolve(t *testing.T) {
	_, want := readNumbers(t, "reference/rocky-reef-ends.csv")
	agree := 0
	for start, ends := range referenceRuns(t, referenceDraws(t)) {
		for i, end := range ends {
			within := true
			for j, got := range end {
				reference := want[i][5*start+j]
				within = within && math.Abs(got-reference) <= max(0.01*math.Abs(reference), 1e-6)
			}
			if within {
				agree++
			}
		}
	}
	t.Logf("%d of %d runs agree", agree, 2*len(want))
	if float64(agree) < 0.99*float64(2*len(want)) {
		t.Error("under 99% agree")
	}
}

// BenchmarkReferenceEnsemble times the 8,000 runs of kelp_ensemble.R on one core.
func BenchmarkReferenceEnsemble(b *testing.B) {
	draws := referenceDraws(b)
	for b.Loop() {
		referenceRuns(b, draws)
	}
}
