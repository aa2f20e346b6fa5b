// Package infer fits models that supply a log density: it finds modes, samples
// posteriors and judges the draws. It knows nothing of what is fitted.
package infer

import (
	"math"

	"github.com/holdfast/holdfast/internal/arith"
)

// Density returns the log density at x, up to a constant, and overwrites every
// element of grad with its gradient. Outside the support it returns -Inf or NaN
// and may leave grad as it likes. It must not keep or change x. One Density is
// called by one goroutine at a time, so it may own scratch space.
type Density func(x, grad []float64) float64

// Numeric gives a log density a gradient by central differences, at the price
// of two calls for each parameter. It suits parameters of order one.
func Numeric(logDensity func(x []float64) float64) Density {
	const step = 1e-5 // near the cube root of the rounding error
	var probe []float64
	return func(x, grad []float64) float64 {
		value := logDensity(x)
		if !arith.Finite(value) {
			return value
		}
		probe = append(probe[:0], x...)
		for i := range x {
			probe[i] = x[i] + step
			above := logDensity(probe)
			probe[i] = x[i] - step
			below := logDensity(probe)
			probe[i] = x[i]
			switch {
			case !arith.Finite(above):
				grad[i] = (value - below) / step
			case !arith.Finite(below):
				grad[i] = (above - value) / step
			default:
				grad[i] = (above - below) / (2 * step)
			}
		}
		return value
	}
}

// GradientError returns the worst disagreement between a density's gradient at
// x and central differences, relative where the slope is over one, and the
// parameter that has it. A right gradient gives about 1e-6 or less.
func GradientError(density Density, x []float64) (worst float64, parameter int) {
	given, numeric, scratch := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
	if !arith.Finite(density(x, given)) {
		return math.Inf(1), 0
	}
	Numeric(func(x []float64) float64 { return density(x, scratch) })(x, numeric)
	for i := range x {
		gap := math.Abs(given[i]-numeric[i]) / max(1, math.Abs(numeric[i]))
		if math.IsNaN(gap) {
			return math.Inf(1), i
		}
		if gap > worst {
			worst, parameter = gap, i
		}
	}
	return worst, parameter
}
