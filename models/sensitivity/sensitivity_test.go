package sensitivity_test

import (
	"encoding/csv"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/catalog"
	"github.com/holdfast/holdfast/models/coralline"
	"github.com/holdfast/holdfast/models/rockyreef"
	"github.com/holdfast/holdfast/models/sensitivity"
)

func referenceStudy(t testing.TB) sensitivity.Study {
	text := testenv.Must(os.ReadFile(testenv.Shared(t, "reference/rocky-reef-draws.csv")))
	records := testenv.Must(csv.NewReader(strings.NewReader(string(text))).ReadAll())
	model := rockyreef.Model()
	study := sensitivity.Study{Setup: testenv.Must(model.Defaults().From(model.ResponseStart))}
	for range records[1:] {
		study.Draws = append(study.Draws, model.Defaults().Values)
	}
	for column, symbol := range records[0] {
		place := testenv.Must(model.Parameter(symbol))
		for i, record := range records[1:] {
			study.Draws[i][place] = testenv.Must(strconv.ParseFloat(record[column], 64))
		}
	}
	return study
}

func analyse(t testing.TB, study sensitivity.Study) *sensitivity.Result {
	return testenv.Must(sensitivity.Analyse(t.Context(), study, 1, 1))
}

// The shares are those of R's randomForest, and the split is rpart's first.
func TestReferenceDrawsAgreeWithR(t *testing.T) {
	result := analyse(t, referenceStudy(t))
	shares := []float64{0.347, 0.312, 0.163, 0.065, 0.055}
	for i, symbol := range []string{"F_L", "delta_Ls", "beta", "sigma", "M_L"} {
		got := result.Importance[i]
		t.Logf("%s %.4f", got.Parameter, got.Share)
		if got.Parameter != symbol || math.Abs(got.Share-shares[i]) > 0.01 {
			t.Errorf("place %d has %s at %.3f, want %s at %.3f", i+1, got.Parameter, got.Share, symbol, shares[i])
		}
	}
	if split := result.Tree.Split; split.Parameter != "F_L" || math.Abs(split.At-0.224) > 0.0005 {
		t.Errorf("the first split is %s at %.4f, want F_L at 0.224", split.Parameter, split.At)
	}
}

func TestEveryShareAgreesWithRanger(t *testing.T) {
	testenv.Long(t)
	rscript := testenv.Program(t, "Rscript")
	if exec.CommandContext(t.Context(), rscript, "-e", "library(ranger)").Run() != nil {
		t.Skip("needs R's package ranger, which is not installed")
	}
	script := exec.CommandContext(t.Context(), rscript, "testdata/ranger.R",
		testenv.Shared(t, "reference/rocky-reef-draws.csv"), testenv.Shared(t, "reference/rocky-reef-ends.csv"))
	theirs := map[string]float64{}
	for line := range strings.Lines(string(testenv.Must(script.Output()))) {
		fields := strings.Fields(line)
		theirs[fields[0]] = testenv.Must(strconv.ParseFloat(fields[1], 64))
	}
	for _, ours := range analyse(t, referenceStudy(t)).Importance {
		if share, found := theirs[ours.Parameter]; !found || math.Abs(ours.Share-share) > 0.01 {
			t.Errorf("%s has a share of %.4f, and in ranger %.4f", ours.Parameter, ours.Share, share)
		}
	}
}

// A coralline forest is lost under a mortality of 0.3, whatever the crust's growth rate.
func TestTreeFindsAKnownThreshold(t *testing.T) {
	setup := testenv.Must(coralline.Model().Defaults().FromValues(map[string]float64{"C": 0.01, "A": 40, "H": 6.7}))
	ranges := map[string]models.Span{"mu_H": {Low: 0.2, High: 0.4}, "r_C": {Low: 40, High: 60}}
	draws := testenv.Must(sensitivity.Draw(setup, ranges, 200, 1))
	result := analyse(t, sensitivity.Study{Setup: setup, Draws: draws, Response: sensitivity.Regime, Trees: 50})
	split := result.Tree.Split
	if split.Parameter != "mu_H" || math.Abs(split.At-0.3) > 0.005 || split.Below.Mean > 0.02 || split.Above.Mean < 0.98 {
		t.Errorf("the split is %+v, with %+v below and %+v above", split, split.Below, split.Above)
	}
	if first := result.Importance[0]; first.Parameter != "mu_H" || first.Share < 0.95 {
		t.Errorf("the most important is %+v", first)
	}
}

func TestEveryModelCanBeAnalysed(t *testing.T) {
	for _, model := range catalog.All() {
		setup := model.Defaults()
		draws := testenv.Must(sensitivity.Draw(setup, sensitivity.Ranges(setup), 100, 1))
		result, sum := analyse(t, sensitivity.Study{Setup: setup, Draws: draws, Trees: 20}), 0.0
		for _, entry := range result.Importance {
			sum += entry.Share
		}
		if math.Abs(sum-1) > 1e-9 {
			t.Errorf("%s: the shares add to %v (%s)", model.Name, sum, result.Reason)
		}
	}
}

func TestAResponseThatNeverMovesIsNotRanked(t *testing.T) {
	setup := coralline.Model().Defaults()
	draws := testenv.Must(sensitivity.Draw(setup, map[string]models.Span{"r_C": {Low: 45, High: 55}}, 60, 1))
	if result := analyse(t, sensitivity.Study{Setup: setup, Draws: draws}); len(result.Importance) > 0 || result.Reason == "" {
		t.Errorf("got %+v", result)
	}
}

func TestBadRangesAreAllNamed(t *testing.T) {
	_, err := sensitivity.Draw(coralline.Model().Defaults(), map[string]models.Span{
		"muH": {High: 1}, "f_H": {High: 2}, "r_C": {Low: 9, High: 3},
	}, 60, 1)
	for _, want := range []string{`did you mean "mu_H"`, "its range is 0 to 1", "lower end first"} {
		if !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v lacks %q", err, want)
		}
	}
}

// BenchmarkReferenceAnalysis times 4,000 runs, 500 trees and the pruned tree on one core.
func BenchmarkReferenceAnalysis(b *testing.B) {
	study := referenceStudy(b)
	for b.Loop() {
		analyse(b, study)
	}
}
