package dynamics_test

import (
	"math"
	"slices"
	"testing"

	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/dynamics"
)

// toy has two populations, x and y, and two parameters, a and b. Its regimes are
// "high", where x exceeds 0.3, and "low".
type toy struct {
	a, b  float64
	rates func(a, b, x, y float64) (float64, float64)
}

func (t *toy) Fields() []models.Field {
	return []models.Field{models.Define(&t.a, "a", 1, "", ""), models.Define(&t.b, "b", 1, "", "")}
}
func (t *toy) Rates(s, r []float64)             { r[0], r[1] = t.rates(t.a, t.b, s[0], s[1]) }
func (t *toy) Extent() []float64                { return []float64{4, 4} }
func (t *toy) Indicators(s []float64) []float64 { return []float64{t.a * s[0]} }
func (t *toy) Regime(s []float64) string {
	return map[bool]string{true: "high", false: "low"}[s[0] > 0.3]
}

func toySetup(a, b float64, rates func(a, b, x, y float64) (float64, float64)) models.Setup {
	model := &models.Model{
		Name: "toy", Duration: 100, Variables: []models.Variable{{Symbol: "x"}, {Symbol: "y"}},
		Indicators: []models.Variable{{Symbol: "catch"}}, Regimes: []models.Regime{{Name: "high"}, {Name: "low"}},
		Starts: []models.Start{{State: []float64{1.5, 0.7}}}, New: func() models.Instance { return &toy{rates: rates} },
	}
	return testenv.Must(model.Defaults().With(values{"a": a, "b": b}))
}

// predatorPrey (Rosenzweig and MacArthur) has a Hopf point at capacity a = 3.
func predatorPrey(a, _, x, y float64) (float64, float64) { return 1 - x/a - y/(1+x), x/(1+x) - 0.5 }

// allee has x = 1 ± sqrt(b - a), with a fold at a = b; zero is stable for a > b - 1.
func allee(a, b, x, y float64) (float64, float64) { return b - a - (x-1)*(x-1), 1 - y }

func TestFates(t *testing.T) {
	slowInvader := func(_, _, x, y float64) (float64, float64) { return 1 - x - 2*y, 1e-3 * (1 - y) }
	twins := func(_, _, x, y float64) (float64, float64) { return 2 - x - y, 2 - x - y }
	for _, c := range []struct {
		name   string
		setup  models.Setup
		start  []float64
		regime string
		cycles bool
	}{
		{"just over the threshold", toySetup(0.75, 1, allee), []float64{0.5 + 1e-7, 1}, "high", false},
		{"just under it", toySetup(0.75, 1, allee), []float64{0.5 - 1e-7, 1}, "low", false},
		{"resting on it", toySetup(0.75, 1, allee), []float64{0.5, 1}, dynamics.Unclassed, false},
		{"through the ghost of a fold", toySetup(1+1e-8, 1, allee), []float64{2, 1}, "low", false},
		{"an invader that takes 2,000 runs to show", toySetup(1, 1, slowInvader), []float64{1, 1e-100}, "low", false},
		{"an invader that never arrives", toySetup(1, 1, slowInvader), []float64{0.1, 0}, "high", false},
		{"a slowly damped swing", toySetup(2.97, 1, predatorPrey), []float64{2, 1}, "high", false},
		{"a cycle within one regime", toySetup(3.1, 1, predatorPrey), []float64{2, 1}, "high", true},
		{"a cycle through both", toySetup(6, 1, predatorPrey), []float64{2, 1}, dynamics.Cycle, true},
		{"a line of equilibria", toySetup(1, 1, twins), []float64{0.1, 0.9}, "low", false},
	} {
		fate := testenv.Must(testenv.Must(dynamics.NewClassifier(c.setup)).Fate(t.Context(), c.start))
		if fate.Regime != c.regime || fate.Cycles != c.cycles {
			t.Errorf("%s: ends in %s at %v (cycles: %v), want %s", c.name, fate.Regime, fate.State, fate.Cycles, c.regime)
		}
	}
}

func TestHopfPointLosesNoRegimeUntilTheCycleGrows(t *testing.T) {
	d := sweep(t, toySetup(2, 1, predatorPrey), "a", 2, 6)
	wantPoints(t, d, point{3, "hopf", ""})
	if len(d.Stretches) != 2 || d.Stretches[0].High < 3.1 || !slices.Equal(d.Stretches[1].Regimes, []string{dynamics.Cycle}) {
		t.Errorf("stretches %v, want high and then a cycle", d.Stretches)
	}
}

func TestRegimeMap(t *testing.T) {
	x := dynamics.Axis{Parameter: "a", Span: models.Span{Low: 0.05, High: 3.05}}
	y := dynamics.Axis{Parameter: "b", Span: models.Span{High: 3}}
	m := testenv.Must(dynamics.MapRegimes(t.Context(), toySetup(1, 1, allee), x, y, 11, 0))
	for row, b := range m.Y {
		for column, a := range m.X {
			var want []string
			if a < b {
				want = append(want, "high")
			}
			if a > b-1 {
				want = append(want, "low")
			}
			if got := m.Regimes[row][column]; !slices.Equal(got, want) {
				t.Errorf("a %g, b %g: got %v, want %v", a, b, got, want)
			}
		}
	}
}

// Two like competitors have the diagonal for their separatrix.
func TestPhasePlane(t *testing.T) {
	rivals := func(_, _, x, y float64) (float64, float64) { return 3 - x - 2*y, 3 - y - 2*x }
	plane := testenv.Must(dynamics.Phase(t.Context(), toySetup(1, 1, rivals), [2]string{"x", "y"}))
	if len(plane.Separatrices) != 2 || len(plane.Nullclines[0]) != 1 || len(plane.Nullclines[1]) != 1 || len(plane.Equilibria) != 4 {
		t.Fatalf("%d separatrices, %d and %d nullclines, %d equilibria",
			len(plane.Separatrices), len(plane.Nullclines[0]), len(plane.Nullclines[1]), len(plane.Equilibria))
	}
	diagonal := slices.Concat(plane.Separatrices...)
	for _, at := range diagonal {
		testenv.Near(t, "separatrix", at[0], at[1], 1e-5)
	}
	if low, high := plane.Separatrices[0], plane.Separatrices[1]; low[len(low)-1][0] > 0.05 || high[len(high)-1][0] < 4 {
		t.Error("the separatrix does not cross the plane")
	}
	for _, at := range plane.Nullclines[0][0] {
		testenv.Near(t, "nullcline", at[0]+2*at[1], 3, 1e-8)
	}
}

func TestYield(t *testing.T) {
	fishery := models.Fishery{Pressure: "a", Yield: "catch", Range: models.Span{High: 3}}
	// Schaefer's stock, with r = 1.7 and K = 4, yields rK/4 at r/2.
	schaefer := func(f, r, x, y float64) (float64, float64) { return r*(1-x/4) - f, 1 - y }
	best := testenv.Must(dynamics.Yield(t.Context(), toySetup(1, 1.7, schaefer), fishery)).Best
	testenv.Near(t, "F_MSY", best.Pressure, 0.85, 1e-6)
	testenv.Near(t, "MSY", best.Yield, 1.7, 1e-9)
	fishery.Range.High = 0.5
	if short := testenv.Must(dynamics.Yield(t.Context(), toySetup(1, 1.7, schaefer), fishery)).Best; best.AtEdge || !short.AtEdge || math.Abs(short.Pressure-0.5) > 1e-9 {
		t.Errorf("over the whole range %+v; over part of it %+v", best, short)
	}
}
