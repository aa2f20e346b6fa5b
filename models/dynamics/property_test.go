package dynamics_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/dynamics"
)

// scattered multiplies every default by a lognormal factor.
func scattered(random *rand.Rand, name string, spread float64) models.Setup {
	setup := setupOf(name, nil)
	for i, p := range setup.Model.Parameters() {
		for setup.Values[i] = -1; !p.Allowed.Admit(setup.Values[i]); {
			setup.Values[i] = p.Value * math.Exp(spread*random.NormFloat64())
		}
	}
	return setup
}

// armsOf returns zero and the positive roots of (r - cx)(s + x²) = ex, from the
// eigenvalues of the cubic's companion matrix.
func armsOf(r, c, s, e float64) []float64 {
	var eigen mat.Eigen
	eigen.Factorize(mat.NewDense(3, 3, []float64{r / c, -s - e/c, r * s / c, 1, 0, 0, 0, 1, 0}), mat.EigenNone)
	roots := []float64{0}
	for _, root := range eigen.Values(nil) {
		if imag(root) == 0 {
			roots = append(roots, real(root))
		}
	}
	slices.Sort(roots)
	return roots
}

func TestEveryEquilibriumOfRandomCascadesIsFound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		setup := scattered(random, "cascade", []float64{0.2, 1.5}[trial%2])
		v := func(symbol string) float64 { return testenv.Must(setup.Value(symbol)) }
		var want, got []float64
		for _, urchins := range armsOf(v("alpha"), v("beta"), v("theta"), v("gamma")*v("S")) {
			for _, kelp := range armsOf(v("phi"), v("lambda"), v("psi"), v("mu")*urchins) {
				want = append(want, urchins, kelp)
			}
		}
		for _, e := range testenv.Must(dynamics.Equilibria(setup)) {
			got = append(got, e.State...)
		}
		if !floats.EqualApprox(got, want, 1e-6) {
			t.Fatalf("at %v: got %v, want %v", setup.Values, got, want)
		}
	}
}

// checkRandomSweeps sets each diagram against a search for equilibria made afresh
// at several values. They must count the same stable states, and every change in
// that count must have its tipping point.
func checkRandomSweeps(t *testing.T, name string, trials int, spread float64) {
	random := rand.New(rand.NewPCG(3, 4))
	for range trials {
		setup := scattered(random, name, spread)
		p := setup.Model.Parameters()[random.IntN(len(setup.Values))]
		high := 4*p.Value + 1e-9
		if p.Allowed.Capped {
			high = p.Allowed.High
		}
		diagram := sweep(t, setup, p.Symbol, p.Allowed.Low, high)
		before, countBefore := 0.0, 0
		for k := range 8 {
			at := diagram.Axis.At((float64(k) + 0.37) / 8)
			count, traced := len(stableStates(testenv.Must(setup.With(values{p.Symbol: at})))), 0
			for _, branch := range diagram.Branches {
				for i := 1; i < len(branch); i++ {
					if branch[i].Stable && (branch[i-1].At-at)*(branch[i].At-at) < 0 {
						traced++
					}
				}
			}
			explained := slices.ContainsFunc(diagram.TippingPoints, func(p dynamics.TippingPoint) bool { return before < p.At && p.At < at })
			if traced != count || k > 0 && count != countBefore && !explained {
				t.Fatalf("%s at %v, %s %g: %d stable states, %d traced, %d before", name, setup.Values, p.Symbol, at, count, traced, countBefore)
			}
			before, countBefore = at, count
		}
	}
}

func TestRandomSweepsAgreeWithEquilibria(t *testing.T) {
	checkRandomSweeps(t, "cascade", 15, 0.3)
	checkRandomSweeps(t, "coralline", 10, 0.3)
	checkRandomSweeps(t, "rocky-reef", 4, 0.3)
}

func TestManyRandomSweepsAgreeWithEquilibria(t *testing.T) {
	testenv.Long(t)
	for name, trials := range map[string]int{"cascade": 300, "coralline": 100, "rocky-reef": 100, "coral-reef": 15} {
		checkRandomSweeps(t, name, trials, 0.7)
	}
}

func TestEnsembleIsTheSameOnAnyWorkersAndMatchesLoneRuns(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	setup := setupOf("rocky-reef", nil)
	var draws [][]float64
	for range 150 {
		draws = append(draws, scattered(random, "rocky-reef", 0.3).Values)
	}
	ends := testenv.Must(dynamics.Ensemble(t.Context(), setup, draws, 50, 1))
	if diff := cmp.Diff(ends, testenv.Must(dynamics.Ensemble(t.Context(), setup, draws, 50, 3))); diff != "" {
		t.Error(diff)
	}
	for i, end := range ends {
		setup.Values = draws[i]
		for j, want := range testenv.Must(dynamics.Simulate(t.Context(), setup, 50, 1)).End() {
			testenv.Near(t, "an end of the ensemble", end[j], want, 0.005*want)
		}
	}
}
