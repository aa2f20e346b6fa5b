package infer

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/holdfast/holdfast/internal/arith"
)

// Maximizer climbs to a mode by limited-memory BFGS (Nocedal and Wright 2006,
// chapter 7). Unlike gonum's, its line search steps back from places where the
// density is zero, which population models are full of. Zero fields take their defaults.
type Maximizer struct {
	// Iterations caps the number of steps (1000).
	Iterations int
	// Tolerance is the gain in log density still expected at which to stop (1e-10).
	Tolerance float64
}

// Mode is where a climb ended.
type Mode struct {
	X          []float64
	LogDensity float64
	// Converged is false if the steps ran out, or the climb ended against a cliff.
	Converged bool
}

// Maximize climbs from start, which it leaves as it is.
func (m Maximizer) Maximize(ctx context.Context, density Density, start []float64) (Mode, error) {
	if m.Iterations <= 0 {
		m.Iterations = 1000
	}
	if m.Tolerance <= 0 {
		m.Tolerance = 1e-10
	}
	here, next := newPoint(len(start)), newPoint(len(start))
	copy(here.position, start)
	here.logDensity = density(here.position, here.gradient)
	if !arith.Finite(here.logDensity) || !arith.Finite(dot(here.gradient, here.gradient)) {
		return Mode{}, ErrStart
	}
	var past history
	direction := make([]float64, len(start))
	converged, calm := false, 0
	for range m.Iterations {
		if err := ctx.Err(); err != nil {
			return Mode{}, err
		}
		past.direct(direction, here.gradient)
		slope := dot(direction, here.gradient)
		// Along a narrow ridge one small forecast of gain can be a false dawn.
		if calm++; slope > m.Tolerance {
			calm = 0
		}
		if converged = calm >= 3 || slope == 0; converged {
			break
		}
		if !searchLine(density, &here, &next, direction, slope) {
			// Rounding hides gains this small; larger ones mean a misleading history or a cliff.
			converged = slope < max(m.Tolerance, 1e-8*(1+math.Abs(here.logDensity)))
			if converged || len(past) == 0 {
				break
			}
			past = past[:0]
			continue
		}
		past.add(&here, &next)
		here, next = next, here
	}
	return Mode{X: here.position, LogDensity: here.logDensity, Converged: converged}, nil
}

// searchLine brackets a step that meets the weak Wolfe conditions, or failing
// that takes one that gains enough. It reports whether it found either.
func searchLine(density Density, from, to *point, direction []float64, slope float64) bool {
	const enoughGain, enoughBend, mostTries = 1e-4, 0.9, 50
	gains := func(step float64) bool {
		floats.AddScaledTo(to.position, from.position, step, direction)
		to.logDensity = density(to.position, to.gradient)
		return arith.Finite(to.logDensity) && to.logDensity > from.logDensity+enoughGain*step*slope && arith.Finite(dot(to.gradient, to.gradient))
	}
	short, long, step := 0.0, math.Inf(1), 1.0
	for range mostTries {
		switch {
		case !gains(step):
			long = step
		case dot(to.gradient, direction) > enoughBend*slope:
			short = step
		default:
			return true
		}
		if step = (short + long) / 2; math.IsInf(long, 1) {
			step = 2 * short
		}
	}
	return short > 0 && gains(short)
}

// history holds the latest steps, oldest first, which stand in for the curvature.
type history []secant

type secant struct {
	step, bend []float64 // the change in position, and the fall in gradient
	curvature  float64
	share      float64 // scratch for direct
}

func (h *history) add(from, to *point) {
	const memory = 20
	var s secant
	if len(*h) == memory {
		s = (*h)[0]
		*h = slices.Delete(*h, 0, 1)
	} else {
		s.step, s.bend = make([]float64, len(from.position)), make([]float64, len(from.position))
	}
	floats.SubTo(s.step, to.position, from.position)
	floats.SubTo(s.bend, from.gradient, to.gradient)
	if s.curvature = dot(s.step, s.bend); s.curvature > 0 {
		*h = append(*h, s)
	}
}

// direct sets direction to the quasi-Newton step, by the two-loop recursion.
func (h history) direct(direction, gradient []float64) {
	copy(direction, gradient)
	if len(h) == 0 {
		floats.Scale(1/max(1, math.Sqrt(dot(gradient, gradient))), direction)
		return
	}
	for i := len(h) - 1; i >= 0; i-- {
		h[i].share = dot(h[i].step, direction) / h[i].curvature
		floats.AddScaled(direction, -h[i].share, h[i].bend)
	}
	latest := h[len(h)-1]
	floats.Scale(latest.curvature/dot(latest.bend, latest.bend), direction)
	for _, s := range h {
		floats.AddScaled(direction, s.share-dot(s.bend, direction)/s.curvature, s.step)
	}
}
