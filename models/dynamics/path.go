package dynamics

import (
	"context"
	"fmt"
	"slices"

	"github.com/holdfast/holdfast/internal/ode"
	"github.com/holdfast/holdfast/models"
)

// Stop is the end of one run on a path.
type Stop struct {
	At    float64
	State []float64
}

// UpAndBack steps a parameter up an axis in so many values and then down again,
// as the papers do. Each run lasts for dwell and starts where the last one
// ended, with 0.001 added to every variable so that what was lost can return.
// The path lags the true tipping points, the more so the shorter the dwell.
func UpAndBack(ctx context.Context, setup models.Setup, axis Axis, values int, dwell float64) (up, back []Stop, err error) {
	const rescue = 0.001
	s, err := newSurvey(setup, axis)
	if err != nil {
		return nil, nil, err
	}
	solver := ode.New(scalesOf(setup.Model), fateTolerance)
	state := slices.Clone(setup.Start.State)
	var stops []Stop
	for step := range 2 * values {
		*s.value = s.axis.At(float64(min(step, 2*values-1-step)) / float64(values-1))
		solver.Start(s.System, state)
		if err := solver.Advance(ctx, dwell); err != nil {
			return nil, nil, fmt.Errorf("at %s %g: %w", axis.Parameter, *s.value, explained(err))
		}
		stops = append(stops, Stop{*s.value, slices.Clone(solver.State())})
		for i, x := range solver.State() {
			state[i] = x + rescue
			if setup.Model.Variables[i].Kind == models.Share {
				state[i] = min(state[i], 1-rescue)
			}
		}
	}
	return stops[:values], stops[values:], nil
}
