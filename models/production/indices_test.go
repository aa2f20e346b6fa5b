package production

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/reports/findings"
)

func TestAFlatIndexRestsOnPriors(t *testing.T) {
	for seed := range int64(4) {
		rng := random.Seed(seed).Stream()
		d := Data{FirstYear: 1990, Catch: slices.Repeat([]float64{100}, 30), Indices: []Index{{Name: "cpue"}}}
		for year := range 30 {
			d.Indices[0].Points = append(d.Indices[0].Points, Observation{Year: 1990 + year, Value: math.Exp(0.15 * rng.NormFloat64())})
		}
		if s := assess(t, d, config.StockFit{Draws: 1200}).Stock; s.Basis != findings.BasisPriors || checkNamed(s, findings.CheckIndexContrast).Passed {
			t.Errorf("seed %d: the basis is %s, and the contrast %v", seed, s.Basis, *checkNamed(s, findings.CheckIndexContrast).Value)
		}
	}
}

func TestIndicesThatContradictEachOtherAreNamed(t *testing.T) {
	for power, agree := range map[float64]bool{0.8: true, -0.8: false} {
		d := example()
		second := Index{Name: "dive"}
		for _, o := range d.Indices[0].Points {
			second.Points = append(second.Points, Observation{Year: o.Year, Value: math.Pow(o.Value, power)})
		}
		d.Indices = append(d.Indices, second)
		c := checkNamed(assess(t, d, config.StockFit{Method: "ml"}).Stock, findings.CheckIndicesAgree)
		if c.Passed != agree || strings.Contains(c.Meaning, "survey and dive") == agree {
			t.Errorf("with a power of %v: %+v", power, c)
		}
	}
}

// R gives 0.05204 for cor.test(1:5, c(4, 5, 2, 3, 1), alternative = "less").
func TestOppositionAgreesWithR(t *testing.T) {
	var first, second logIndex
	for i, value := range []float64{4, 5, 2, 3, 1} {
		first.points = append(first.points, logPoint{t: i, value: float64(i)})
		second.points = append(second.points, logPoint{t: i, value: value})
	}
	p, _ := opposition(first, second)
	testenv.Near(t, "p", p, 0.05204, 1e-5)
}

func TestAStockFarOverItsCapacityGetsACaution(t *testing.T) {
	d := example()
	if !checkNamed(assess(t, d, config.StockFit{Draws: 800}).Stock, "capacity").Passed {
		t.Error("an ordinary stock failed")
	}
	for i := range d.Indices[0].Points {
		d.Indices[0].Points[i].Value = math.Exp(0.12 * float64(i))
	}
	if c := checkNamed(assess(t, d, config.StockFit{Draws: 800}).Stock, "capacity"); c.Passed {
		t.Errorf("an index that climbs eighteenfold from near K gave %v", *c.Value)
	}
}
