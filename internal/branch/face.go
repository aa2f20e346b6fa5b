// Package branch finds the non-negative equilibria of a small system, and follows
// them along a parameter to locate folds, transcritical points and Hopf points.
//
// The work is split by face: a choice of which variables are absent. On a face
// the others are strictly positive and their rates per head must vanish, so the
// equations stay regular where two branches cross, and logarithms put values of
// every size on one footing.
package branch

import (
	"math"
	"slices"

	"github.com/holdfast/holdfast/internal/ode"
)

// System is a set of rates, in the forms that package ode uses.
type System struct {
	ode.System
	Scales []ode.Scale
	// Extent holds a large but natural value of each variable.
	Extent []float64
}

// An equilibrium is sought within this factor of the extent, either way.
const reach = 1e12

// face holds some variables at a bound and solves for the rest.
type face struct {
	System
	id    int   // the same for the same choice of bounds
	free  []int // the variables solved for
	bound []int // the others
	// Work space. state keeps the bounds in place.
	state, rates, near, far []float64
}

// faces returns the faces that the flow cannot leave.
func (s System) faces() []*face {
	var faces []*face
	for id := range int(math.Pow(3, float64(len(s.Scales)))) {
		if f := s.face(id); f != nil && f.invariant() {
			faces = append(faces, f)
		}
	}
	return faces
}

// face reads id in base three: for each variable zero, free, or (for a share)
// one. It returns nil for an id that means nothing.
func (s System) face(id int) *face {
	n := len(s.Scales)
	for i, code := 0, id; i < n; i, code = i+1, code/3 {
		if code%3 == 2 && s.Scales[i] != ode.Logit {
			return nil
		}
	}
	space := make([]float64, 4*n)
	f := &face{System: s, id: id, state: space[:n], rates: space[n : 2*n], near: space[2*n : 3*n], far: space[3*n:]}
	for i, code := 0, id; i < n; i, code = i+1, code/3 {
		if code%3 == 1 {
			f.free = append(f.free, i)
		} else {
			f.bound, f.state[i] = append(f.bound, i), float64(code%3/2)
		}
	}
	return f
}

// faceOf returns the face on which a state lies.
func (s System) faceOf(state []float64) *face {
	id := 0
	for i, x := range slices.Backward(state) {
		id *= 3
		if x == 1 && s.Scales[i] == ode.Logit {
			id += 2
		} else if x > 0 {
			id++
		}
	}
	return s.face(id)
}

// Frozen marks the variables that can never leave the bound at which a state
// has them, such as a species that is absent from the start.
func (s System) Frozen(state []float64) []bool {
	f := s.faceOf(state)
	for !f.invariant() {
		for _, i := range f.bound {
			if f.fed(i) {
				f.state[i] = s.Extent[i]
			}
		}
		f = s.faceOf(f.state)
	}
	frozen := make([]bool, len(state))
	for _, i := range f.bound {
		frozen[i] = true
	}
	return frozen
}

// invariant reports whether nothing feeds the absent variables, at a point with
// no special relation to the system.
func (f *face) invariant() bool {
	for _, i := range f.free {
		f.state[i] = f.Extent[i] * math.Sqrt(float64(i)+2) / (math.Pi + float64(i))
	}
	f.Rates(f.state, f.rates)
	return !slices.ContainsFunc(f.bound, f.fed)
}

func (f *face) fed(i int) bool { return f.Scales[i] == ode.Linear && f.rates[i] != 0 }

// scale returns the coordinate in which a free variable is solved for.
func (f *face) scale(i int) ode.Scale {
	if f.Scales[i] == ode.Logit {
		return ode.Logit
	}
	return ode.Log
}

// coordinates returns those of the free variables of a state.
func (f *face) coordinates(state []float64) []float64 {
	y := make([]float64, len(f.free))
	for k, i := range f.free {
		y[k] = f.scale(i).Coordinate(state[i])
	}
	return y
}

// place moves to the coordinates y, and reports whether they are within reach.
func (f *face) place(y []float64) bool {
	within := true
	for k, i := range f.free {
		f.state[i] = f.scale(i).Variable(y[k])
		size := f.weight(i) / f.Extent[i]
		within = within && size > 1/reach && size < reach
	}
	return within
}

// weight is the change in a free variable for a unit change in its coordinate.
func (f *face) weight(i int) float64 {
	if f.Scales[i] == ode.Logit {
		return f.state[i] * (1 - f.state[i])
	}
	return f.state[i]
}

// residual writes the rates of the free coordinates at the present place.
func (f *face) residual(residual []float64) {
	f.Rates(f.state, f.rates)
	for k, i := range f.free {
		residual[k] = f.rates[i]
		if f.Scales[i] == ode.Linear {
			residual[k] /= f.state[i]
		}
	}
}

// jacobian writes the derivative of the residual just taken, in rows of the
// given stride. At an equilibrium it has the eigenvalues of the flow on the face.
func (f *face) jacobian(matrix []float64, stride int) {
	for c, j := range f.free {
		slopes, weight := f.slopes(j), f.weight(j)
		for r, i := range f.free {
			entry := slopes[i] * weight
			if f.Scales[i] == ode.Linear {
				if i == j {
					entry -= f.rates[i]
				}
				entry /= f.state[i]
			}
			matrix[r*stride+c] = entry
		}
	}
}

// slopes returns the derivative of every rate by one variable. The differences
// are of second order and one-sided, so that they never cross a bound, and have
// a least step, so that they stay accurate for a variable that is nearly gone.
func (f *face) slopes(j int) []float64 {
	x := f.state[j]
	h := 4e-6*x + 1e-9*f.Extent[j]
	if f.Scales[j] == ode.Logit && x > 0.5 {
		h = -h
	}
	f.state[j] = x + h
	f.Rates(f.state, f.near)
	f.state[j] = x + 2*h
	f.Rates(f.state, f.far)
	f.state[j] = x
	for i, rate := range f.rates {
		f.near[i] = (4*(f.near[i]-rate) - (f.far[i] - rate)) / (2 * h)
	}
	return f.near
}
