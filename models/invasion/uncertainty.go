package invasion

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/holdfast/holdfast/internal/infer"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/reports/findings"
)

// spread is the likelihood's shape at its peak: the Hessian's eigenvectors,
// and the standard deviation along each.
type spread struct {
	axes *mat.Dense
	sd   []float64
}

// flatSD stands for the spread along an axis on which the likelihood does not
// curve. One such axis would otherwise leave no parameter with an interval.
const flatSD = 100

func spreadAt(l *likelihood, x []float64) spread {
	n := len(x)
	s := spread{axes: mat.NewDense(n, n, nil), sd: slices.Repeat([]float64{flatSD}, n)}
	var eigen mat.EigenSym
	hessian, _ := l.curvature(x, noneHeld)
	if !eigen.Factorize(hessian, true) {
		for i := range n {
			s.axes.Set(i, i, 1)
		}
		return s
	}
	eigen.VectorsTo(s.axes)
	for i, curvature := range eigen.Values(nil) {
		s.sd[i] = 1 / math.Sqrt(max(curvature, 1.0/(flatSD*flatSD)))
	}
	return s
}

// of returns the standard error of one parameter's logarithm.
func (s spread) of(parameter int) float64 {
	variance := 0.0
	for axis, sd := range s.sd {
		variance += math.Pow(s.axes.At(parameter, axis)*sd, 2)
	}
	return math.Sqrt(variance)
}

// widestUsable is the greatest ratio of an interval's ends at which a parameter counts as fixed by the data.
const widestUsable = 10

// z90 is the half-width of a 90% interval in standard errors, allowing for the
// residuals' being smaller than the errors by what was fitted to them.
func (f *Fit) z90() float64 {
	n := float64(f.Findings.Observations)
	return infer.Z90 * math.Sqrt(n/max(1, n-float64(len(f.mode.x)+len(f.problem.Indices))))
}

// interval gives a parameter its 90% interval from the Hessian, widened on
// either side to where the profile likelihood allows. The Hessian alone is
// too sure of a peak that lies on a bent ridge or against a catch's cap.
func (f *Fit) interval(ctx context.Context, i int) (findings.FitParameter, error) {
	l := f.problem.likelihood(f.mode.ages)
	free, x, half := l.free[i], f.mode.x[i], f.z90()*f.spread.of(i)
	row := f.Setup.Model.Parameters()[free.place]
	out := findings.FitParameter{Name: row.Symbol, Label: row.Meaning, Unit: row.Unit, Estimate: free.value(x)}
	switch {
	case x < free.low+0.01 || x > free.high-0.01:
		out.Reason = "it ran to the edge of the range searched"
		return out, nil
	case half > math.Log(searchRange):
		out.Reason = "the likelihood is almost flat along it"
		return out, nil
	}
	var ends [2]float64
	for side, direction := range []float64{-1, 1} {
		distance, err := f.profile(ctx, l, i, direction*min(half, 0.5))
		if err != nil {
			return out, err
		}
		if distance > math.Log(widestUsable) {
			out.Reason = fmt.Sprintf("a value %d times %s fits about as well", widestUsable, []string{"smaller", "greater"}[side])
			return out, nil
		}
		ends[side] = free.value(x + direction*max(half, distance))
	}
	out.Low, out.High = &ends[0], &ends[1]
	if out.Identified = ends[1] <= widestUsable*ends[0]; !out.Identified {
		out.Reason = fmt.Sprintf("its 90%% interval spans more than a factor of %d", widestUsable)
	}
	return out, nil
}

// profile walks parameter i out from the peak, refitting the others, and
// returns how far it gets before the likelihood ratio rejects it at 90%. It
// gives up past a factor of widestUsable.
func (f *Fit) profile(ctx context.Context, l *likelihood, i int, step float64) (float64, error) {
	x, z90 := slices.Clone(f.mode.x), f.z90()
	var near, nearZ float64
	for {
		x[i] = l.free[i].within(f.mode.x[i] + step)
		end, err := l.descend(ctx, x, i)
		if err != nil {
			return 0, err
		}
		far, z := math.Abs(step), math.Sqrt(2*max(end.nll-f.mode.nll, 0))
		if z >= z90 {
			return near + (far-near)*(z90-nearZ)/(z-nearZ), nil
		}
		if far > math.Log(widestUsable) {
			return far, nil
		}
		if x[i] != f.mode.x[i]+step {
			return math.Abs(x[i] - f.mode.x[i]), nil // every value up to the bound fits
		}
		x, near, nearZ = end.x, far, z
		step = math.Copysign(min(far*min(1.1*z90/z, 3), far+0.7), step)
	}
}

// Sample returns n setups in proportion to their likelihood, by a Metropolis
// walk from the peak. Normal draws from the Hessian would not do: the ridges
// here are curved, and a draw off one has the urchins vanish in the wrong decade.
func (f *Fit) Sample(ctx context.Context, n int, seed int64) ([]models.Setup, error) {
	const warmup, leastSteps, longestStride = 2000, 20000, 2.0
	l, rng := f.problem.likelihood(f.mode.ages), random.Key(seed).Named("invasion draws").Stream()
	x, next, here := slices.Clone(f.mode.x), make([]float64, len(f.mode.x)), f.mode.nll
	strides := make([]float64, len(x))
	for axis := range strides {
		strides[axis] = min(2*f.spread.sd[axis], longestStride)
	}
	thin := max(leastSteps/n, len(x))
	setups := make([]models.Setup, 0, n)
	for step := 1; len(setups) < n; step++ {
		axis := step % len(x)
		stride := strides[axis] * rng.NormFloat64()
		inside := true
		for i, free := range l.free {
			next[i] = x[i] + stride*f.spread.axes.At(i, axis)
			inside = inside && next[i] == free.within(next[i])
		}
		accepted := 0.0
		if there := l.nll(next); inside && math.Log(rng.Float64()) < here-there {
			x, next, here, accepted = next, x, there, 1
		}
		if step <= warmup {
			strides[axis] *= math.Exp(0.1 * (accepted - 0.44))
		} else if (step-warmup)%thin == 0 {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			setups = append(setups, f.problem.setupAt(f.mode.ages, x))
		}
	}
	return setups, nil
}
