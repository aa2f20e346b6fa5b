package ode

import (
	"context"
	"errors"
	"math"
	"testing"
)

type rates func(x, rates []float64)

func (r rates) Rates(x, rates []float64) { r(x, rates) }

// robertson is the classic stiff reaction, whose rates span nine orders of magnitude.
func robertson(x, r []float64) {
	r[0] = -0.04*x[0] + 1e4*x[1]*x[2]
	r[2] = 3e7 * x[1] * x[1]
	r[1] = -r[0] - r[2]
}

func logistic(x, r []float64) { r[0] = 1 - x[0] }

func TestKnownSolutions(t *testing.T) {
	for _, c := range []struct {
		name        string
		system      rates
		scales      []Scale
		start, want []float64
		until       float64
	}{
		{"logistic", logistic, []Scale{Log}, []float64{0.01}, []float64{1 / (1 + 99*math.Exp(-5))}, 5},
		{"logistic from 1e-200", logistic, []Scale{Log}, []float64{1e-200}, []float64{0.5}, 200 * math.Ln10},
		{"absent stays absent", logistic, []Scale{Log}, []float64{0}, []float64{0}, 1e4},
		{"share", func(_, r []float64) { r[0] = 2 }, []Scale{Logit}, []float64{0.5}, []float64{1 / (1 + math.Exp(-6))}, 3},
		{"share at one stays", func(_, r []float64) { r[0] = -2 }, []Scale{Logit}, []float64{1}, []float64{1}, 1e4},
		{"chain fed from empty", func(x, r []float64) { r[0], r[1], r[2] = -x[0], x[0]-x[1], x[1]-x[2] },
			[]Scale{Linear, Linear, Linear}, []float64{1, 0, 0}, []float64{math.Exp(-60), 60 * math.Exp(-60), 1800 * math.Exp(-60)}, 60},
		// The values at time 40 are those of Hairer and Wanner (1996).
		{"Robertson", robertson, []Scale{Linear, Linear, Linear}, []float64{1, 0, 0}, []float64{0.7158270687, 9.185534764e-6, 0.2841637457}, 40},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := New(c.scales, 1e-9)
			s.Start(c.system, c.start)
			if err := s.Advance(t.Context(), c.until); err != nil {
				t.Fatal(err)
			}
			for i, got := range s.State() {
				if !(math.Abs(got-c.want[i]) <= 1e-6*c.want[i]) {
					t.Errorf("variable %d is %g, want %g", i, got, c.want[i])
				}
			}
		})
	}
}

// Lotka-Volterra orbits keep x - ln x + y - ln y. At 1000 each population falls
// to about exp(-1000), which no float can hold, and must come back.
func TestPopulationsReturnFromBelowTheSmallestFloat(t *testing.T) {
	s := New([]Scale{Log, Log}, 1e-9)
	s.Start(rates(func(x, r []float64) { r[0], r[1] = 1-x[1], x[0]-1 }), []float64{1000, 1})
	want, lowest, returned := 1001-math.Log(1000), 0.0, false
	for s.Time() < 1500 {
		if err := s.Step(1500); err != nil {
			t.Fatal(err)
		}
		x := s.State()
		lowest = min(lowest, s.Coordinate(0))
		returned = returned || lowest < -900 && x[0] > 900
		if got := x[0] - s.Coordinate(0) + x[1] - s.Coordinate(1); math.Abs(got-want) > 1e-3 {
			t.Fatalf("at time %g the invariant is %g, want %g", s.Time(), got, want)
		}
	}
	if !returned {
		t.Errorf("prey fell to exp(%g) and did not return", lowest)
	}
}

func TestStiffStretchTakesFewSteps(t *testing.T) {
	s := New([]Scale{Linear, Linear, Linear}, 1e-6)
	s.Start(rates(robertson), []float64{1, 0, 0})
	for steps := 0; s.Time() < 1e9; steps++ {
		// An explicit method alone would need about 1e12.
		if err := s.Step(1e9); err != nil || steps > 2000 {
			t.Fatalf("step %d at time %g: %v", steps, s.Time(), err)
		}
		if x := s.State(); min(x[0], x[1], x[2]) < 0 || math.Abs(x[0]+x[1]+x[2]-1) > 1e-6 {
			t.Fatalf("state %v is negative or has lost mass", x)
		}
	}
}

// Halving the step of a fifth-order method divides one step's error by about 64,
// and its fourth-order estimate by about 32. A wrong coefficient breaks both.
func TestBothMethodsAreOfFifthOrder(t *testing.T) {
	for name, try := range map[string]func(*Solver, float64) float64{"explicit": (*Solver).tryExplicit, "implicit": (*Solver).tryImplicit} {
		errors := func(h float64) (actual, estimated float64) {
			s := New([]Scale{Linear}, 1)
			s.Start(rates(func(x, r []float64) { r[0] = 1 + x[0]*x[0] }), []float64{1})
			try(s, h)
			return s.variables[0].next - math.Tan(math.Pi/4+h), s.variables[0].err
		}
		// The error soon sinks into rounding; the estimate needs shorter steps to settle.
		long, _ := errors(0.08)
		short, _ := errors(0.04)
		_, longEstimate := errors(0.02)
		_, shortEstimate := errors(0.01)
		if math.Abs(long/short) < 48 || math.Abs(longEstimate/shortEstimate) < 24 {
			t.Errorf("%s: the error falls by %.1f and its estimate by %.1f", name, long/short, longEstimate/shortEstimate)
		}
	}
}

func TestRunAllocatesNothing(t *testing.T) {
	s, start := New([]Scale{Linear, Linear, Linear}, 1e-6), []float64{1, 0, 0}
	allocations := testing.AllocsPerRun(5, func() {
		s.Start(rates(robertson), start)
		if err := s.Advance(t.Context(), 100); err != nil || !s.stiff {
			t.Fatalf("error %v; reached the implicit method: %v", err, s.stiff)
		}
	})
	if allocations != 0 {
		t.Errorf("%g allocations", allocations)
	}
}

func TestBlowUpIsAnError(t *testing.T) {
	s := New([]Scale{Log}, 1e-6)
	s.Start(rates(func(x, r []float64) { r[0] = x[0] }), []float64{1})
	if err := s.Advance(t.Context(), 2); !errors.Is(err, ErrStalled) || math.Abs(s.Time()-1) > 1e-3 {
		t.Errorf("got %v at time %g, want a stall at 1", err, s.Time())
	}
}

func TestAdvanceHonoursCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := New([]Scale{Log, Log}, 1e-9)
	s.Start(rates(func(x, r []float64) { r[0], r[1] = 1-x[1], x[0]-1 }), []float64{2, 1})
	if err := s.Advance(ctx, 1e9); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestExponential(t *testing.T) {
	for y := -699.9; y < 700; y += 0.0137 {
		if got, want := Log.Variable(y), math.Exp(y); math.Abs(got-want) > 2e-13*want {
			t.Fatalf("exp(%g) = %g, want %g", y, got, want)
		}
	}
}
