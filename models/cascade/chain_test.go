package cascade

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/holdfast/holdfast/models/dynamics"
)

func chainAt(t *testing.T, changes map[string]float64) Chain {
	t.Helper()
	setup, err := Model().Defaults().With(changes)
	if err != nil {
		t.Fatal(err)
	}
	chain, err := NewChain(setup)
	if err != nil {
		t.Fatal(err)
	}
	return chain
}

func want(t *testing.T, what string, got []float64, values ...float64) {
	t.Helper()
	if len(got) != len(values) || !(floats.Distance(got, values, math.Inf(1)) <= 6e-5) {
		t.Errorf("%s: got %v, want %v", what, got, values)
	}
}

func outlook(c Chain, from string) []float64 {
	return append(c.Capital(c.Index(from), 2)[1:], c.ExpectedKelp(c.Stationary(c.Index(from))))
}

// The expected values were computed apart from Holdfast, with NumPy.
func TestChainAtPublishedValues(t *testing.T) {
	c := chainAt(t, nil)
	want(t, "from KC", c.Transition[0], 0.58032, 0.00399, 0.14144, 0.27425)
	want(t, "from DC", c.Transition[1], 0.28817, 0.29615, 0.34928, 0.06641)
	want(t, "from DB", c.Transition[2], 0.04158, 0.04273, 0.76941, 0.14628)
	want(t, "from KB", c.Transition[3], 0.08374, 0.00058, 0.31156, 0.60412)
	want(t, "kelp from KC", outlook(c, KC), 7.2946, 5.6371, 3.0880)
	want(t, "kelp from DB", outlook(c, DB), 1.2812, 2.0722, 3.0880)
	want(t, "slower urchins", outlook(chainAt(t, map[string]float64{"S": 5.5, "alpha": 0.7}), KC), 8.6284, 7.8441, 6.6351)
	want(t, "no clustering", outlook(chainAt(t, map[string]float64{"omega_l": 0, "omega_h": 0, "pi_l": 0, "pi_h": 0}), KC), 3.2052, 3.2052, 3.2052)
}

func TestStatesThatExist(t *testing.T) {
	for predators, names := range map[float64][]string{0: {DB}, 5: {DB}, 5.52: {KC, DC, DB}, 7: {KC, DB, KB}, 9: {KC}} {
		got := chainAt(t, map[string]float64{"S": predators}).States
		if !slices.EqualFunc(got, names, func(s State, name string) bool { return s.Name == name }) {
			t.Errorf("S %g: got %v, want %v", predators, got, names)
		}
	}
}

func TestControlsAndAbsorbingStates(t *testing.T) {
	c := chainAt(t, nil)
	pulsed := c.Pulsed(c.Index(KC), c.Index(KC), c.Index(DB))
	want(t, "pulsed", outlook(pulsed, DB), 9.758, 9.758, 9.758)
	want(t, "the chain before the pulse", c.Transition[2][:1], 0.04158)
	calm := chainAt(t, map[string]float64{"omega_l": 1, "omega_h": 1, "pi_l": 1, "pi_h": 1})
	want(t, "with no shocks", calm.Stationary(calm.Index(KB)), 0, 0, 0, 1)
}

func TestRandomChainsHoldTheStableEquilibria(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		setup := Model().Defaults()
		for i := range setup.Values {
			setup.Values[i] *= 0.6 + 0.8*random.Float64()
		}
		chain, chainErr := NewChain(setup)
		equilibria, err := dynamics.Equilibria(setup)
		if err != nil || chainErr != nil {
			t.Fatal(err, chainErr)
		}
		stable := slices.DeleteFunc(equilibria, func(e dynamics.Equilibrium) bool { return !e.Stable })
		if len(stable) != len(chain.States) {
			t.Fatalf("at %v: states %v, equilibria %v", setup.Values, chain.States, stable)
		}
		for i, state := range chain.States {
			want(t, "a row's sum", []float64{floats.Sum(chain.Transition[i])}, 1)
			want(t, "the stationary shares, a round on", chain.step(chain.Stationary(i)), chain.Stationary(i)...)
			if !slices.ContainsFunc(stable, func(e dynamics.Equilibrium) bool {
				return floats.EqualApprox(e.State, []float64{state.Urchins, state.Kelp}, 1e-8) && (e.Regime == "forest") == (state.Name[0] == 'K')
			}) {
				t.Errorf("at %v: %v is not among %v", setup.Values, state, stable)
			}
		}
	}
}
