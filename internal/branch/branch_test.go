package branch

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/holdfast/holdfast/internal/ode"
)

// toy is a system with one parameter.
type toy struct {
	scales []ode.Scale
	rates  func(p float64, x, rates []float64)
	p      float64
}

func (t *toy) Rates(x, rates []float64) { t.rates(t.p, x, rates) }

func (t *toy) system() System {
	return System{t, t.scales, []float64{3, 3}[:len(t.scales)]}
}

// predatorPrey is the model of Rosenzweig and MacArthur, with prey capacity p.
// Predators break even at x = 1, so they invade at p = 1, and the hump of the
// prey's nullcline, (p-1)/2, passes that level at p = 3.
func predatorPrey() *toy {
	return &toy{scales: []ode.Scale{ode.Log, ode.Log}, rates: func(p float64, x, r []float64) {
		r[0], r[1] = 1-x[0]/p-x[1]/(1+x[0]), x[0]/(1+x[0])-0.5
	}}
}

func TestEventsOfToySystems(t *testing.T) {
	type event struct {
		kind Kind
		at   float64
	}
	one := []ode.Scale{ode.Log}
	allee := func(p float64, x, r []float64) { r[0] = p - 1 - (x[0]-1)*(x[0]-1) }
	for _, c := range []struct {
		name      string
		toy       *toy
		low, high float64
		want      []event
	}{
		{"Allee effect", &toy{scales: one, rates: allee}, 0, 5, []event{{Fold, 1}, {Transcritical, 2}}},
		{"Allee effect, wide range", &toy{scales: one, rates: allee}, 0, 1e4, []event{{Fold, 1}, {Transcritical, 2}}},
		{"Allee effect, narrow range", &toy{scales: one, rates: allee}, 1.9999, 2.0002, []event{{Transcritical, 2}}},
		{"predator and prey", predatorPrey(), 0.1, 6, []event{{Transcritical, 1}, {Hopf, 3}}},
		// The Brusselator with a = 2 starts to oscillate at b = 1 + a².
		{"Brusselator", &toy{scales: []ode.Scale{ode.Linear, ode.Linear}, rates: func(b float64, x, r []float64) {
			r[0], r[1] = 2-(b+1)*x[0]+x[0]*x[0]*x[1], b*x[0]-x[0]*x[0]*x[1]
		}}, 1, 8, []event{{Hopf, 5}}},
		{"closed loop", &toy{scales: one, rates: func(p float64, x, r []float64) { r[0] = 1 - (x[0]-2)*(x[0]-2) - (p-2)*(p-2) }},
			0, 4, []event{{Fold, 1}, {Fold, 3}}},
		// u³ - 3εu has its turning values at ±2ε^1.5, here two millionths from p = 3.
		{"two close folds", &toy{scales: one, rates: func(p float64, x, r []float64) {
			u := x[0] - 2
			r[0] = p - 3 - u*u*u + 3e-4*u
		}}, 0, 6, []event{{Fold, 3 - 2e-6}, {Fold, 3 + 2e-6}}},
		{"share", &toy{scales: []ode.Scale{ode.Logit}, rates: func(p float64, x, r []float64) { r[0] = p - 1 - x[0] }},
			0, 3, []event{{Transcritical, 1}, {Transcritical, 2}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			diagram, err := Continue(t.Context(), Family{Set: func(p float64) { c.toy.p = p }, System: c.toy.system, Low: c.low, High: c.high})
			if err != nil || len(diagram.Events) != len(c.want) {
				t.Fatalf("got %v and %v, want %v", diagram.Events, err, c.want)
			}
			for i, got := range diagram.Events {
				if got.Kind != c.want[i].kind || math.Abs(got.At-c.want[i].at) > 1e-7 || !got.Stable {
					t.Errorf("got %s at %.10g (stable side: %v), want %v", got.Kind, got.At, got.Stable, c.want[i])
				}
			}
		})
	}
}

func TestEquilibriaAndEigenvalues(t *testing.T) {
	system := predatorPrey()
	system.p = 2
	got := system.system().Equilibria(Thorough)
	// At (1, 1) the Jacobian is [[-1/4, -1/2], [1/4, 0]], whose eigenvalues have real part -1/8.
	want := []struct {
		state  []float64
		growth float64
	}{{[]float64{0, 0}, 1}, {[]float64{1, 1}, -0.125}, {[]float64{2, 0}, 1.0 / 6}}
	if len(got) != len(want) {
		t.Fatalf("got %v", got)
	}
	for i, e := range got {
		if !floats.EqualApprox(e.State, want[i].state, 1e-10) || math.Abs(e.Growth(nil)-want[i].growth) > 1e-8 {
			t.Errorf("got %v growing at %g, want %v", e.State, e.Growth(nil), want[i])
		}
	}
	if growth := got[2].Growth([]bool{false, true}); math.Abs(growth+1) > 1e-8 {
		t.Errorf("with predators kept out, prey return at %g, want -1", growth)
	}
}

func TestLineOfEquilibriaIsNotListed(t *testing.T) {
	twins := &toy{scales: []ode.Scale{ode.Log, ode.Log}, rates: func(_ float64, x, r []float64) {
		r[0], r[1] = 1-x[0]-x[1], 0.3*(1-x[0]-x[1])
	}}
	got := twins.system().Equilibria(Thorough)
	if len(got) != 3 || got[1].Growth(nil) != 0 || got[2].Growth(nil) != 0 {
		t.Errorf("got %v, want the origin and the line's two neutral ends", got)
	}
}
