package invasion

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// peak is where a search ended.
type peak struct {
	x         []float64
	nll       float64
	converged bool
}

// noneHeld tells descend to move every parameter.
const noneHeld = -1

// descend minimises the negative log-likelihood by Levenberg-Marquardt steps,
// with one parameter held if asked. The caps on catch and predation put kinks
// in the surface, on which quasi-Newton methods crawl.
func (l *likelihood) descend(ctx context.Context, from []float64, held int) (peak, error) {
	const mostSteps, leastGain, calmSteps, stiffest = 200, 1e-4, 3, 1e9
	n := len(from)
	here, next := peak{x: slices.Clone(from), nll: l.nll(from)}, make([]float64, n)
	damping, calm := 1.0, 0
	var damped mat.SymDense
	var cholesky mat.Cholesky
	var step mat.VecDense
	for range mostSteps {
		if err := ctx.Err(); err != nil {
			return here, err
		}
		hessian, gradient := l.curvature(here.x, held)
		l.pinAtBounds(here.x, hessian, gradient)
		gain := 0.0
		for ; damping < stiffest && gain == 0; damping *= 4 {
			damped.ScaleSym(1, hessian)
			for i := range n {
				damped.SetSym(i, i, hessian.At(i, i)+damping)
			}
			if !cholesky.Factorize(&damped) || cholesky.SolveVecTo(&step, gradient) != nil {
				continue
			}
			floats.AddScaledTo(next, here.x, -1/max(1, mat.Norm(&step, 2)), step.RawVector().Data)
			for i, f := range l.free {
				next[i] = f.within(next[i])
			}
			if nll := l.nll(next); nll < here.nll {
				gain, here.nll, here.x, next = here.nll-nll, nll, next, here.x
				damping = max(damping/20, 1e-4)
			}
		}
		if calm++; gain > leastGain {
			calm = 0
		}
		if here.converged = gain == 0 || calm == calmSteps; here.converged {
			break
		}
	}
	return here, nil
}

// pinAtBounds takes out of the next step each parameter that is pressed against a bound.
func (l *likelihood) pinAtBounds(x []float64, hessian *mat.SymDense, gradient *mat.VecDense) {
	for i, f := range l.free {
		if slope := gradient.AtVec(i); x[i] >= f.high && slope < 0 || x[i] <= f.low && slope > 0 {
			gradient.SetVec(i, 0)
			for j := range x {
				hessian.SetSym(i, j, 0)
			}
		}
	}
}

// curvature returns the gradient of the negative log-likelihood and its
// expected Hessian, J'J for the weighted residuals. Unlike second differences,
// that stays positive semi-definite on a kink.
func (l *likelihood) curvature(x []float64, held int) (*mat.SymDense, *mat.VecDense) {
	l.nll(x)
	residuals, weights := slices.Clone(l.residuals), slices.Clone(l.weights)
	slopes, probe := mat.NewDense(len(x), len(residuals), nil), slices.Clone(x)
	for i := range x {
		if i == held {
			continue
		}
		step := 1e-5
		if x[i]+step > l.free[i].high {
			step = -step
		}
		probe[i] += step
		l.nll(probe)
		probe[i] = x[i]
		row := floats.SubTo(slopes.RawRowView(i), l.residuals, residuals)
		floats.Mul(row, weights)
		floats.Scale(1/step, row)
	}
	floats.Mul(residuals, weights)
	var hessian mat.SymDense
	var gradient mat.VecDense
	hessian.SymOuterK(1, slopes)
	gradient.MulVec(slopes, mat.NewVecDense(len(residuals), residuals))
	return &hessian, &gradient
}
