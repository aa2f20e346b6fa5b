package dynamics

import (
	"math"
	"slices"

	"github.com/holdfast/holdfast/internal/ode"
)

// window sums up a stretch of a run, so that it can be compared with the next.
type window struct {
	c          *Classifier
	tracks     []track
	begun, now float64
	regime     string // Cycle once two have been seen
}

// track follows one variable through a window.
type track struct {
	low, high float64 // of the variable
	// first and last are on the solver's scale, which shows a trend in a
	// variable too scarce for a float.
	first, last float64
	area        float64 // under the variable, over time
	value       float64
	rising      bool
	turns       int
}

// vanished is the part of its extent under which a variable moves no other.
const vanished = 1e-9

func newWindow(c *Classifier) *window {
	w := &window{c: c, begun: c.solver.Time(), now: c.solver.Time(), regime: c.Regime(c.solver.State())}
	for i, x := range c.solver.State() {
		y := c.solver.Coordinate(i)
		w.tracks = append(w.tracks, track{low: x, high: x, value: x, first: y, last: y})
	}
	return w
}

func (w *window) record() {
	state, time := w.c.solver.State(), w.c.solver.Time()
	for i, x := range state {
		t := &w.tracks[i]
		if rising := x > t.value; rising != t.rising {
			t.rising, t.turns = rising, t.turns+1
		}
		t.area += (x + t.value) / 2 * (time - w.now)
		t.low, t.high, t.value, t.last = min(t.low, x), max(t.high, x), x, w.c.solver.Coordinate(i)
	}
	w.now = time
	if w.regime != Cycle && w.c.Regime(state) != w.regime {
		w.regime = Cycle
	}
}

// bound returns the bound by which a variable stayed throughout, if it did.
func (w *window) bound(i int) (bound float64, stayed bool) {
	if w.c.system.Scales[i] == ode.Logit && w.tracks[i].low > 1-vanished {
		return 1, true
	}
	return 0, w.tracks[i].high < vanished*w.c.system.Extent[i]
}

// recovering reports whether a variable that has all but vanished is on its way back.
func (w *window) recovering() bool {
	for i, t := range w.tracks {
		if bound, stayed := w.bound(i); stayed && (t.last-t.first)*(1-2*bound) > 0 {
			return true
		}
	}
	return false
}

// repeats reports whether every variable kept to the range it had in the window
// before, or has vanished for good.
func (w *window) repeats(before *window) bool {
	for i, t := range w.tracks {
		if _, stayed := w.bound(i); stayed {
			continue
		}
		slack := 0.01*(t.high-t.low) + 10*fateTolerance*t.high
		if math.Abs(t.low-before.tracks[i].low) > slack || math.Abs(t.high-before.tracks[i].high) > slack {
			return false
		}
	}
	return !w.recovering()
}

// swings returns the most turns made by a variable that moved by more than the
// solver's error.
func (w *window) swings() int {
	most := 0
	for i, t := range w.tracks {
		if _, stayed := w.bound(i); !stayed && t.high-t.low > 1e-3*t.high {
			most = max(most, t.turns)
		}
	}
	return most
}

func (w *window) still() bool {
	for i, t := range w.tracks {
		if _, stayed := w.bound(i); !stayed && t.high-t.low > 1e-9*t.high {
			return false
		}
	}
	return true
}

// withoutVanished returns the last state, with what has vanished set to its bound.
func (w *window) withoutVanished() []float64 {
	state := make([]float64, len(w.tracks))
	for i, t := range w.tracks {
		state[i] = t.value
		if bound, stayed := w.bound(i); stayed {
			state[i] = bound
		}
	}
	return state
}

func (w *window) cycle() Fate {
	fate := Fate{Regime: w.regime, Cycles: true, cycle: w, Last: w.withoutVanished()}
	fate.State = slices.Clone(fate.Last)
	for i, t := range w.tracks {
		if _, stayed := w.bound(i); !stayed {
			fate.State[i] = t.area / (w.now - w.begun)
		}
	}
	return fate
}
