package dynamics

import (
	"context"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models"
)

// RegimeMap shows which regimes can last over a grid of two parameters.
type RegimeMap struct {
	X, Y []float64
	// Regimes[row][column] lists those at Y[row] and X[column].
	Regimes [][][]string
}

// MapRegimes finds the attractors at so many values of each axis, ends included.
func MapRegimes(ctx context.Context, setup models.Setup, x, y Axis, values, workers int) (RegimeMap, error) {
	if x.Parameter == y.Parameter {
		return RegimeMap{}, fault.Usage("both axes of the map are %s; name two different parameters", x.Parameter)
	}
	var grid [2][]float64
	for i, axis := range []Axis{x, y} {
		s, err := newSurvey(setup, axis)
		if err != nil {
			return RegimeMap{}, err
		}
		for k := range values {
			grid[i] = append(grid[i], s.axis.At(float64(k)/float64(values-1)))
		}
	}
	m := RegimeMap{X: grid[0], Y: grid[1], Regimes: make([][][]string, values)}
	err := work.New(ctx, workers).Each(ctx, "Mapping regimes", values, func(row int) error {
		rowSetup, err := setup.With(map[string]float64{y.Parameter: m.Y[row]})
		if err == nil {
			m.Regimes[row], err = regimesAlong(ctx, rowSetup, x, m.X)
		}
		return err
	})
	return m, err
}

// regimesAlong fills one row. What was found in a cell guides a lighter search
// in the next.
func regimesAlong(ctx context.Context, setup models.Setup, axis Axis, values []float64) ([][]string, error) {
	s, err := newSurvey(setup, axis)
	if err != nil {
		return nil, err
	}
	var row [][]string
	var hints, cycles [][]float64
	for _, value := range values {
		*s.value = value
		c := s.classifier(guided, hints...)
		attractors, err := c.Attractors(ctx, cycles...)
		if err != nil {
			return nil, err
		}
		row, cycles, hints = append(row, regimesOf(setup.Model, attractors)), cyclesOf(attractors), c.states()
	}
	return row, nil
}

// cyclesOf returns a state on each of the attractors that cycle.
func cyclesOf(attractors []Fate) [][]float64 {
	var states [][]float64
	for _, attractor := range attractors {
		if attractor.Cycles {
			states = append(states, attractor.Last)
		}
	}
	return states
}
