package branch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/holdfast/holdfast/internal/dense"
	"github.com/holdfast/holdfast/internal/ode"
)

// Thorough is a number of starts for each free variable with which the search
// has missed no equilibrium in tests against closed forms.
const Thorough = 64

// Equilibria returns the isolated non-negative equilibria, in rising order of
// their variables. On each face it runs Newton's method from the hints, from
// effort evenly spread starts for each free variable, and from beside the roots found.
func (s System) Equilibria(effort int, hints ...[]float64) []Equilibrium {
	var found []Equilibrium
	for _, f := range s.faces() {
		for _, root := range f.roots(effort, hints) {
			f.place(root)
			found = append(found, f.equilibrium())
		}
	}
	// Rounding keeps the order steady where two share a value.
	rough := func(a, b float64) int {
		if math.Abs(a-b) <= 1e-9*math.Abs(a) {
			return 0
		}
		return int(math.Copysign(1, a-b))
	}
	slices.SortStableFunc(found, func(a, b Equilibrium) int { return slices.CompareFunc(a.State, b.State, rough) })
	return found
}

func (f *face) roots(effort int, hints [][]float64) [][]float64 {
	m := len(f.free)
	if m == 0 {
		return [][]float64{nil}
	}
	search := newNewton(f)
	var roots [][]float64
	try := func(y []float64, bold bool) {
		known := func(root []float64) bool { return floats.Distance(root, y, math.Inf(1)) < 1e-6 }
		if search.solve(y, bold) && !slices.ContainsFunc(roots, known) && search.isolated() {
			roots = append(roots, slices.Clone(y))
		}
	}
	for _, hint := range hints {
		try(f.coordinates(f.Inside(hint)), true)
	}
	y := make([]float64, m)
	for start := range effort * m {
		// Five in turn, since the sequence's own digits run in twos and threes.
		Spread(y, start/5)
		for k, i := range f.free {
			y[k] = f.startAt(i, y[k], start%5/2)
		}
		try(y, start%5%2 == 0)
	}
	// In a food chain, roots share most of their coordinates. A small basin that
	// the spread missed is met by moving one coordinate of a known root.
	rungs := min(24, 8+effort/2)
	for known := 0; known < len(roots) && known < 100; known++ {
		for k, i := range f.free {
			for rung := range rungs {
				copy(y, roots[known])
				y[k] = f.startAt(i, (float64(rung)+0.5)/float64(rungs), 2)
				try(y, rung%2 == 0)
			}
		}
	}
	return roots
}

// Inside returns a state with every variable that is at a bound moved a little
// way in.
func (s System) Inside(state []float64) []float64 {
	const little = 1e-5
	inside := slices.Clone(state)
	for i, x := range state {
		if x == 0 {
			inside[i] = little * s.Extent[i]
		} else if x == 1 && s.Scales[i] == ode.Logit {
			inside[i] = 1 - little
		}
	}
	return inside
}

// startAt turns a number between 0 and 1 into a coordinate: evenly up to the
// extent, or over a few or many orders of magnitude around it.
func (f *face) startAt(i int, u float64, breadth int) float64 {
	switch {
	case f.Scales[i] == ode.Logit:
		return ode.Logit.Coordinate(u)
	case breadth == 0:
		return math.Log(f.Extent[i] * u)
	case breadth == 1:
		return math.Log(f.Extent[i]) + 1 - 6*u
	}
	return math.Log(f.Extent[i]) + 4 - 16*u
}

// Spread writes the index-th point of the Halton sequence, which fills the unit
// cube more evenly than random draws do.
func Spread(point []float64, index int) {
	base := 1
	for k := range point {
		base = nextPrime(base)
		point[k] = 0
		for digits, place := index+1, 1.0; digits > 0; digits /= base {
			place /= float64(base)
			point[k] += place * float64(digits%base)
		}
	}
}

func nextPrime(n int) int {
	n++
	for divisor := 2; divisor*divisor <= n; divisor++ {
		if n%divisor == 0 {
			n, divisor = n+1, 1
		}
	}
	return n
}

// newton is the work space of Newton's method on a face.
type newton struct {
	*face
	inverse, value, step []float64
	pivots               []int
}

func newNewton(f *face) newton {
	m := len(f.free)
	return newton{f, make([]float64, m*m), make([]float64, m), make([]float64, m), make([]int, m)}
}

// solve moves y to a root. A bold search steps in the variables themselves and
// stops each one short of zero; the other shortens the whole step. They reach
// different roots from one start.
func (n newton) solve(y []float64, bold bool) bool {
	for range 50 {
		if !n.place(y) {
			return false
		}
		n.residual(n.value)
		n.jacobian(n.inverse, len(y))
		dense.Invert(n.inverse, n.pivots)
		dense.Apply(n.step, n.inverse, n.value)
		if !allFinite(n.step) {
			return false
		}
		size := floats.Norm(n.step, math.Inf(1))
		for k, step := range n.step {
			switch {
			case !bold:
				y[k] -= step * min(1, 2/size)
			case n.Scales[n.free[k]] == ode.Logit:
				y[k] -= min(max(step, -3), 3)
			default:
				y[k] += math.Log(min(max(1-step, 0.05), 1e3))
			}
		}
		if size < 1e-8 {
			return n.place(y)
		}
	}
	return false
}

// isolated reports whether the root just found is no part of a line of roots.
// The sum over i and j of |J(i,j) inverse(j,i)| measures how near to singular
// the Jacobian is, whatever the units of its rows and columns.
func (n newton) isolated() bool {
	m := len(n.free)
	matrix := make([]float64, m*m)
	n.residual(n.value)
	n.jacobian(matrix, m)
	condition := 0.0
	for i := range m {
		for j := range m {
			condition += math.Abs(matrix[i*m+j] * n.inverse[j*m+i])
		}
	}
	return condition < 1e9
}
