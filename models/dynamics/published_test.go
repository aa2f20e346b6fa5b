package dynamics_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/catalog"
	"github.com/holdfast/holdfast/models/dynamics"
)

// The expected values in this file were computed apart from Holdfast, with SciPy or R.

type values = map[string]float64

func setupOf(name string, changes values) models.Setup {
	return testenv.Must(testenv.Must(catalog.Find(name)).Defaults().With(changes))
}

func sweep(t *testing.T, setup models.Setup, symbol string, low, high float64) dynamics.Diagram {
	return testenv.Must(dynamics.Continue(t.Context(), setup, dynamics.Axis{Parameter: symbol, Span: models.Span{Low: low, High: high}}))
}

type point struct {
	at         float64
	kind, lost string
}

func wantPoints(t *testing.T, diagram dynamics.Diagram, want ...point) {
	t.Helper()
	var got []point
	for _, p := range diagram.TippingPoints {
		got = append(got, point{p.At, p.Kind, p.RegimeLost})
	}
	if !slices.EqualFunc(got, want, func(a, b point) bool { return math.Abs(a.at-b.at) < 1e-5 && a.kind == b.kind && a.lost == b.lost }) {
		t.Errorf("along %s: got %v, want %v", diagram.Axis.Parameter, got, want)
	}
}

func stableStates(setup models.Setup) (states [][]float64) {
	for _, e := range testenv.Must(dynamics.Equilibria(setup)) {
		if e.Stable {
			states = append(states, e.State)
		}
	}
	return states
}

func wantStates(t *testing.T, got [][]float64, want ...[]float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b []float64) bool { return floats.Distance(a, b, math.Inf(1)) < 1e-4 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCascade(t *testing.T) {
	wantStates(t, stableStates(setupOf("cascade", nil)),
		[]float64{0.72668, 0.05472}, []float64{0.72668, 9.758}, []float64{7.41827, 0.00415}, []float64{7.41827, 5.94733})
	testenv.Near(t, "the urchins' threshold", testenv.Must(dynamics.Equilibria(setupOf("cascade", nil)))[6].State[0], 1.85506, 1e-5)

	// The two middle folds are kelp's, met as urchins move along their arms.
	predators := sweep(t, setupOf("cascade", nil), "S", 0, 12)
	kelpFold := func(u float64) float64 { return (0.8 - 0.08*u) * (1 + u*u) / (0.26 * u) }
	wantPoints(t, predators, point{5.499170, "fold", "forest"}, point{kelpFold(7.695386), "fold", ""},
		point{kelpFold(0.6091994), "fold", ""}, point{8.013431, "fold", "barren"})
	testenv.Near(t, "U at the upper fold of kelp", predators.TippingPoints[1].State[0], 7.695386, 1e-6)
	testenv.Near(t, "U at the lower", predators.TippingPoints[2].State[0], 0.609199, 1e-6)

	wantPoints(t, sweep(t, setupOf("cascade", values{"alpha": 0.42}), "S", 0, 3), point{2.498846, "fold", ""}, point{2.500978, "fold", ""})
	wantPoints(t, sweep(t, setupOf("cascade", values{"alpha": 0.66}), "S", 5.4, 7), point{5.563960, "fold", "barren"})
}

func TestRockyReef(t *testing.T) {
	wantStates(t, stableStates(setupOf("rocky-reef", nil)), []float64{1681.1995, 19.687421, 1.978867, 0.313720, 8.615502})
	unfished := stableStates(setupOf("rocky-reef", values{"F_L": 0, "F_U": 0}))[0]
	for i, want := range []float64{2459.864, 8.209526, 0.6845794, 0.1081592, 10.65874} {
		testenv.Near(t, "an unfished biomass", unfished[i], want, 1e-6*want)
	}
	for _, c := range []struct{ sigma, urchinFishing, recovers, collapses float64 }{
		{0, 0, 0.52305, 0.68987}, {0, 0.1, 0.60152, 0.69892}, {0, 0.25, 0.64417, 0.70784},
		{0.5, 0, 0.52217, 0.66094}, {0.5, 0.1, 0.59968, 0.67330}, {0.5, 0.25, 0.64146, 0.68506},
		{0.95, 0, 0.52018, 0.60388}, {0.95, 0.1, 0.59316, 0.61945}, {0.95, 0.25, 0.62757, 0.63279},
	} {
		wantPoints(t, sweep(t, setupOf("rocky-reef", values{"sigma": c.sigma, "F_U": c.urchinFishing}), "F_L", 0, 1),
			point{c.recovers, "transcritical", "barren"}, point{c.collapses, "fold", "forest"})
	}
	setup := setupOf("rocky-reef", values{"F_U": 0})
	testenv.Near(t, "F_MSY", testenv.Must(dynamics.Yield(t.Context(), setup, setup.Model.Fisheries[0])).Best.Pressure, 0.49245, 1e-5)
	wantPoints(t, sweep(t, testenv.Must(setup.WithPreset("strong-size-structure")), "F_L", 0, 1),
		point{0.57944, "transcritical", "barren"}, point{0.84164, "fold", "forest"})
	for _, preset := range []string{"no-size-structure", "sheephead"} {
		stretches := sweep(t, testenv.Must(setup.WithPreset(preset)), "F_L", 0, 2).Stretches
		if len(stretches) != 2 || len(stretches[0].Regimes)+len(stretches[1].Regimes) != 2 {
			t.Errorf("%s: got %v, want a forest and then a barren", preset, stretches)
		}
	}
}

func TestUpAndBackLagsTheTippingPoints(t *testing.T) {
	axis := dynamics.Axis{Parameter: "F_L", Span: models.Span{High: 1}}
	up, back, err := dynamics.UpAndBack(t.Context(), setupOf("rocky-reef", nil), axis, 100, 200)
	if err != nil {
		t.Fatal(err)
	}
	testenv.Near(t, "F_L where lobsters go", up[slices.IndexFunc(up, func(s dynamics.Stop) bool { return s.State[4] < 0.01 })].At, 0.687, 1e-3)
	testenv.Near(t, "F_L where they return", back[slices.IndexFunc(back, func(s dynamics.Stop) bool { return s.State[4] > 1 })].At, 0.576, 1e-3)
}

func TestCoralline(t *testing.T) {
	setup := setupOf("coralline", nil)
	wantStates(t, stableStates(setup), []float64{0, 53.33333, 2.22222}, []float64{44.67125, 10.21917, 9.14840})
	all := testenv.Must(dynamics.Equilibria(setup))
	if len(all) != 6 || all[3].Kind() != "saddle" {
		t.Fatalf("got %v, want six with a saddle between the stable two", all)
	}
	wantStates(t, [][]float64{all[3].State}, []float64{4.74051, 36.83966, 6.93003})

	wantPoints(t, sweep(t, setup, "mu_H", 0, 1), point{0.3, "transcritical", "forest"}, point{0.45, "transcritical", ""}, point{0.588235, "fold", "barren"})
	wantPoints(t, sweep(t, setup, "f_H", 0, 1), point{0.8, "transcritical", "forest"}, point{0.866667, "transcritical", ""})
	wantPoints(t, sweep(t, setupOf("coralline", values{"f_H": 1}), "mu_H", 0, 1), point{0.5, "fold", "barren"})
	wantPoints(t, sweep(t, setupOf("coralline", values{"K_C": 50}), "mu_H", 0, 0.4), point{0.25, "transcritical", "forest"})
	wantPoints(t, sweep(t, setupOf("coralline", values{"f_H": 0.45}), "mu_H", 0, 1.5), point{1.1, "transcritical", "barren"})
}

func TestCoralReefRuns(t *testing.T) {
	end := func(changes values) []float64 {
		return testenv.Must(dynamics.Simulate(t.Context(), setupOf("coral-reef", changes), 7300, 1)).End()
	}
	baseline := end(nil)
	for i, want := range []struct{ value, lastDigit float64 }{{0.1208, 1e-4}, {0.6990, 1e-4}, {1364.4, 0.1}, {613.3, 0.1}, {0.470, 1e-3}} {
		testenv.Near(t, "an end value", baseline[i], want.value, want.lastDigit)
	}
	testenv.Near(t, "SH at pop 500", end(values{"pop": 500})[4], 0.69, 0.01)
	testenv.Near(t, "SH at EH 2.5", end(values{"EH": 2.5})[4], 0.65, 0.01)
	testenv.Near(t, "SH at priceP 3.5", end(values{"priceP": 3.5})[4], 0.15, 0.01)
}
