// Package dynamics analyses any model through the interfaces of package models:
// runs, equilibria, tipping points, regime maps, phase planes and yield.
package dynamics

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/ode"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models"
)

// The relative error allowed in a step: of a lone run, and of one among many.
const (
	fineTolerance     = 1e-9
	ensembleTolerance = 3e-5
)

// Simulate runs a setup for a duration, and records it at the start and at the
// end of each of so many equal intervals. A Projector keeps its own steps.
func Simulate(ctx context.Context, setup models.Setup, duration float64, intervals int) (models.Trajectory, error) {
	if projector, ok := setup.Instance().(models.Projector); ok {
		return projector.Project(setup.Start, duration)
	}
	system, err := setup.System()
	if err != nil {
		return models.Trajectory{}, err
	}
	solver := ode.New(scalesOf(setup.Model), fineTolerance)
	solver.Start(system, setup.Start.State)
	var run models.Trajectory
	for i := range intervals + 1 {
		time := models.Span{High: duration}.At(float64(i) / float64(intervals))
		if err := solver.Advance(ctx, time); err != nil {
			return run, explained(err)
		}
		run.Times, run.States = append(run.Times, time), append(run.States, slices.Clone(solver.State()))
	}
	return run, nil
}

// Ensemble runs a setup once for each draw and returns the end states. A draw
// takes the place of Setup.Values, and must already have been checked.
func Ensemble(ctx context.Context, setup models.Setup, draws [][]float64, duration float64, workers int) ([][]float64, error) {
	const batch = 64 // runs that share one solver
	ends := make([][]float64, len(draws))
	failures := make([]error, (len(draws)+batch-1)/batch)
	err := work.New(ctx, workers).Each(ctx, "Running the model", len(failures), func(b int) error {
		instance := setup.Model.New()
		fields := instance.Fields()
		solver := ode.New(scalesOf(setup.Model), ensembleTolerance)
		for i := b * batch; i < min(len(draws), (b+1)*batch) && failures[b] == nil; i++ {
			for j := range fields {
				*fields[j].At = draws[i][j]
			}
			var err error
			if ends[i], err = finish(ctx, solver, instance, setup.Start, duration); err != nil {
				failures[b] = fmt.Errorf("draw %d: %w", i+1, err)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, failure := range failures {
		if failure != nil {
			return nil, failure
		}
	}
	return ends, nil
}

// finish returns the end of one run.
func finish(ctx context.Context, solver *ode.Solver, instance models.Instance, start models.Start, duration float64) ([]float64, error) {
	if projector, ok := instance.(models.Projector); ok {
		run, err := projector.Project(start, duration)
		if err != nil {
			return nil, err
		}
		return run.End(), nil
	}
	solver.Start(instance.(models.System), start.State)
	err := solver.Advance(ctx, duration)
	return slices.Clone(solver.State()), explained(err)
}

// explained turns a stalled solver into a fault, since the values are its cause.
func explained(err error) error {
	if errors.Is(err, ode.ErrStalled) {
		return fault.Usage("%v; shorten the run, or bring the parameters and the start nearer to their defaults", err)
	}
	return err
}

func scalesOf(model *models.Model) []ode.Scale {
	scales := make([]ode.Scale, len(model.Variables))
	for i, variable := range model.Variables {
		switch variable.Kind {
		case models.Closed:
			scales[i] = ode.Log
		case models.Supplied:
			scales[i] = ode.Linear
		case models.Share:
			scales[i] = ode.Logit
		}
	}
	return scales
}
