package branch

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/holdfast/holdfast/internal/arith"
	"github.com/holdfast/holdfast/internal/ode"
)

// neutral is the size of real part under which an eigenvalue is rounding error.
const neutral = 1e-13

// Equilibrium is a state at rest, with the eigenvalues of the flow around it.
type Equilibrium struct {
	State []float64
	// The Jacobian is block triangular. within holds the eigenvalues of the
	// variables that are present, and across those of the absent ones, which
	// are their rates of invasion.
	within, across []complex128
	absent         []int // the variable behind each of across
}

// Eigenvalues returns them all, the greatest real part first.
func (e Equilibrium) Eigenvalues() []complex128 {
	all := slices.Concat(e.within, e.across)
	slices.SortFunc(all, func(a, b complex128) int {
		return cmp.Or(cmp.Compare(real(b), real(a)), cmp.Compare(imag(b), imag(a)))
	})
	return all
}

// Growth returns the greatest real part of an eigenvalue, leaving out the
// variables marked as frozen (nil for none). It is exactly 0 where stability
// is undecided, and -Inf where nothing can move.
func (e Equilibrium) Growth(frozen []bool) float64 {
	growth := math.Inf(-1)
	for _, value := range e.within {
		growth = max(growth, real(value))
	}
	for k, value := range e.across {
		if frozen == nil || !frozen[e.absent[k]] {
			growth = max(growth, real(value))
		}
	}
	if math.Abs(growth) < neutral {
		return 0
	}
	return growth
}

// Stable reports whether every small disturbance dies away.
func (e Equilibrium) Stable() bool { return e.Growth(nil) < 0 }

// Spirals reports whether the variables that are present oscillate away from
// the equilibrium, which hints at a cycle around it.
func (e Equilibrium) Spirals() bool {
	return slices.ContainsFunc(e.within, func(v complex128) bool { return real(v) > neutral && imag(v) != 0 })
}

// Linearise returns the eigenvalues at a state that is known to be at rest.
func (s System) Linearise(state []float64) Equilibrium {
	f := s.faceOf(state)
	copy(f.state, state)
	return f.equilibrium()
}

// equilibrium linearises the flow at the present place.
func (f *face) equilibrium() Equilibrium {
	m := len(f.free)
	matrix := make([]float64, m*m)
	f.residual(make([]float64, m))
	f.jacobian(matrix, m)
	e := Equilibrium{State: slices.Clone(f.state), within: eigenvalues(matrix, m)}

	var supplied []int
	for _, i := range f.bound {
		if f.Scales[i] == ode.Linear {
			supplied = append(supplied, i)
			continue
		}
		inward := 1 - 2*f.state[i] // a share at one invades downward
		e.across, e.absent = append(e.across, complex(inward*f.rates[i], 0)), append(e.absent, i)
	}
	k := len(supplied)
	block := make([]float64, k*k)
	for c, j := range supplied {
		slopes := f.slopes(j)
		for r, i := range supplied {
			block[r*k+c] = slopes[i]
		}
	}
	e.across, e.absent = append(e.across, eigenvalues(block, k)...), append(e.absent, supplied...)
	return e
}

// eigenvalues returns zeros, which decide nothing, where they cannot be had.
func eigenvalues(matrix []float64, n int) []complex128 {
	var eigen mat.Eigen
	if n == 0 || !allFinite(matrix) || !eigen.Factorize(mat.NewDense(n, n, matrix), mat.EigenNone) {
		return make([]complex128, n)
	}
	return eigen.Values(nil)
}

func unstable(values []complex128) int {
	count := 0
	for _, value := range values {
		if real(value) > neutral {
			count++
		}
	}
	return count
}

func allFinite(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return !arith.Finite(x) })
}
