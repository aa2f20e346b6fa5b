package dynamics

import (
	"context"
	"math"

	"github.com/holdfast/holdfast/models"
)

// YieldCurve is the equilibrium yield of a fishery against its pressure.
type YieldCurve struct {
	Diagram
	// Yields holds the yield at each point of Diagram.Branches.
	Yields [][]float64
	// Best is the greatest yield of a stable equilibrium in the desired regime.
	// It is nil where no such equilibrium yields anything.
	Best *Optimum
}

// Optimum is a maximum sustainable yield and the pressure that gives it.
type Optimum struct {
	Pressure, Yield float64
	State           []float64
	// AtEdge tells that yield was still rising where the range, or the regime, ended.
	AtEdge bool
}

// Yield follows a fishery's equilibria over its range of pressure.
func Yield(ctx context.Context, setup models.Setup, fishery models.Fishery) (YieldCurve, error) {
	axis := Axis{fishery.Pressure, fishery.Range}
	read, err := setup.Model.Reader(fishery.Yield)
	if err != nil {
		return YieldCurve{}, err
	}
	s, err := newSurvey(setup, axis)
	if err != nil {
		return YieldCurve{}, err
	}
	diagram, err := s.diagram(ctx)
	if err != nil {
		return YieldCurve{}, err
	}
	curve := YieldCurve{Diagram: diagram}
	var best Optimum
	for _, points := range diagram.Branches {
		yields := make([]float64, len(points))
		for i, point := range points {
			*s.value = point.At
			yields[i] = read(s.System, point.State)
			if point.Stable && point.Regime == setup.Model.Desired() && yields[i] > best.Yield {
				best = Optimum{Pressure: point.At, Yield: yields[i], State: point.State}
			}
		}
		curve.Yields = append(curve.Yields, yields)
	}
	if best.Yield > 0 {
		curve.Best = s.climb(best, read)
	}
	return curve, nil
}

// climb refines the best traced point, which is within a hundredth of the range
// of the optimum, by halving steps to either side.
func (s *survey) climb(best Optimum, read func(models.Instance, []float64) float64) *Optimum {
	// try reports whether the desired regime has a stable equilibrium at a pressure.
	try := func(pressure float64) (exists bool) {
		if pressure < s.axis.Low || pressure > s.axis.High {
			return false
		}
		for _, e := range s.classifierAt(pressure).equilibria {
			if e.Stable() && s.Regime(e.State) == s.setup.Model.Desired() {
				exists = true
				if yield := read(s.System, e.State); yield > best.Yield {
					best = Optimum{Pressure: pressure, Yield: yield, State: e.State}
				}
			}
		}
		return exists
	}
	span, open := s.axis.High-s.axis.Low, true
	for halving := range 20 {
		step, middle := math.Ldexp(span/100, -halving), best.Pressure
		below, above := try(middle-step), try(middle+step)
		if halving == 12 {
			open = below && above
		}
	}
	best.AtEdge = !open
	return &best
}
