package infer

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/holdfast/holdfast/internal/arith"
)

// Hessian returns the second derivatives of the negative log density at x, by
// central differences of the gradient with the given step: about 1e-6 for an
// exact gradient and 1e-3 for a Numeric one. It reports false if x is within a
// step of the edge of the support.
func Hessian(density Density, x []float64, step float64) (*mat.SymDense, bool) {
	n := len(x)
	hessian := mat.NewSymDense(n, nil)
	probe, above, below := slices.Clone(x), make([]float64, n), make([]float64, n)
	for i := range n {
		probe[i] = x[i] + step
		sum := density(probe, above)
		probe[i] = x[i] - step
		sum += density(probe, below)
		probe[i] = x[i]
		if !arith.Finite(sum + dot(above, below)) {
			return nil, false
		}
		for j := range n {
			slope := (below[j] - above[j]) / (2 * step)
			if j < i {
				slope = (slope + hessian.At(j, i)) / 2
			}
			hessian.SetSym(i, j, slope)
		}
	}
	return hessian, true
}
