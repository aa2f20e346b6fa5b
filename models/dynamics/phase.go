package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/ode"
	"github.com/holdfast/holdfast/models"
)

// Curve is a line through a phase plane, as pairs of its two variables.
type Curve [][2]float64

// PhasePlane is the flow of two variables while the others are held still.
type PhasePlane struct {
	Variables []models.Variable
	// Size holds the upper end of each axis; both start at zero.
	Size [2]float64
	// Nullclines holds, for each variable, the curves off the axes on which it
	// does not change.
	Nullclines [2][]Curve
	// Separatrices lead into the saddles and so part the basins.
	Separatrices []Curve
	Trajectories []Curve
	// Equilibria are those of the two variables alone, as is their stability.
	Equilibria []Equilibrium
}

// Phase draws the plane of two variables, with the others held at the setup's start.
func Phase(ctx context.Context, setup models.Setup, symbols [2]string) (PhasePlane, error) {
	plane, err := planeOf(setup, symbols)
	if err != nil {
		return PhasePlane{}, err
	}
	f, err := newFlow(plane)
	if err != nil {
		return PhasePlane{}, err
	}
	p := PhasePlane{Variables: plane.Model.Variables, Size: [2]float64(f.Extent())}
	if p.Equilibria, err = Equilibria(plane); err != nil {
		return PhasePlane{}, err
	}
	for _, e := range p.Equilibria {
		for i, x := range e.State {
			if plane.Model.Variables[i].Kind != models.Share && x > 0.97*p.Size[i] {
				p.Size[i] = 1.05 * x
			}
		}
	}
	for i := range p.Nullclines {
		p.Nullclines[i] = zeroCurves(p.Size, func(at [2]float64) float64 {
			var rates [2]float64
			f.Rates(at[:], rates[:])
			return rates[i]
		})
	}
	for _, e := range p.Equilibria {
		if min(e.State[0], e.State[1]) > 0 && e.Kind() == "saddle" {
			// Run backward, any start beside a saddle is drawn onto the curve that leads into it.
			for _, side := range []float64{-1e-6, 1e-6} {
				beside := []float64{e.State[0] * (1 + side), e.State[1] * (1 + side/math.Phi)}
				p.Separatrices = append(p.Separatrices, p.follow(plane.Model, backward{f}, beside))
			}
		}
	}
	for _, from := range [][2]float64{{.05, .05}, {.35, .03}, {.65, .03}, {.95, .05}, {.97, .35}, {.97, .65}, {.95, .95}, {.65, .97}, {.35, .97}, {.05, .95}, {.03, .65}, {.03, .35}} {
		p.Trajectories = append(p.Trajectories, p.follow(plane.Model, f, []float64{from[0] * p.Size[0], from[1] * p.Size[1]}))
	}
	return p, ctx.Err()
}

// follow records a run until it rests, leaves the picture or has gone on long enough.
func (p PhasePlane) follow(model *models.Model, system ode.System, start []float64) Curve {
	const mostSteps = 3000
	solver := ode.New(scalesOf(model), fineTolerance)
	solver.Start(system, start)
	curve := Curve{[2]float64(start)}
	until := 100 * model.Duration
	for step := 0; step < mostSteps && solver.Time() < until && solver.Step(until) == nil; step++ {
		at, before := [2]float64(solver.State()), curve[len(curve)-1]
		if math.Hypot((at[0]-before[0])/p.Size[0], (at[1]-before[1])/p.Size[1]) > 1e-3 {
			curve = append(curve, at)
		}
		if at[0] > 2*p.Size[0] || at[1] > 2*p.Size[1] {
			break
		}
	}
	return curve
}

// backward runs a system against time.
type backward struct{ ode.System }

func (b backward) Rates(state, rates []float64) {
	b.System.Rates(state, rates)
	for i := range rates {
		rates[i] = -rates[i]
	}
}

// planeOf returns a model of two variables, so that every analysis applies to it.
func planeOf(setup models.Setup, symbols [2]string) (models.Setup, error) {
	if _, err := setup.System(); err != nil {
		return setup, err
	}
	whole := setup.Model
	if len(whole.Variables) < 2 {
		return setup, fault.Usage("%s has rates for one variable only, so it has no phase plane; use sweep", whole.Name)
	}
	if symbols[0] == symbols[1] {
		return setup, fault.Usage("both axes of the plane are %s; name two different variables", symbols[0])
	}
	var places [2]int
	model := *whole
	model.Variables = nil
	for i, symbol := range symbols {
		var err error
		if places[i], err = whole.Variable(symbol); err != nil {
			return setup, err
		}
		model.Variables = append(model.Variables, whole.Variables[places[i]])
	}
	held := setup.Start.State
	model.New = func() models.Instance {
		return &plane{whole.New().(models.System), places, slices.Clone(held), make([]float64, len(held))}
	}
	return models.Setup{Model: &model, Values: setup.Values}, nil
}

// plane is a system seen through two of its variables.
type plane struct {
	models.System
	places       [2]int
	state, rates []float64
}

func (p *plane) whole(pair []float64) []float64 {
	p.state[p.places[0]], p.state[p.places[1]] = pair[0], pair[1]
	return p.state
}

func (p *plane) Rates(pair, rates []float64) {
	p.System.Rates(p.whole(pair), p.rates)
	rates[0], rates[1] = p.rates[p.places[0]], p.rates[p.places[1]]
}

func (p *plane) Regime(pair []float64) string { return p.System.Regime(p.whole(pair)) }

func (p *plane) Extent() []float64 {
	extent := p.System.Extent()
	return []float64{extent[p.places[0]], extent[p.places[1]]}
}
