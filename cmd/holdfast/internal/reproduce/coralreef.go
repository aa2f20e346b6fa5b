package reproduce

import (
	"github.com/holdfast/holdfast/models/dynamics"
	"github.com/holdfast/holdfast/policy/resilience"
)

// coralCase is one of the paper's experiments, with what it prints of it.
type coralCase struct {
	name         string
	set, start   values
	endsInCoral  bool
	share        float64
	distance     *float64 // nil where the paper gives none
	onHerbivores *float64 // the share of fishers at the end
}

func coralCases() []coralCase {
	return []coralCase{
		{"baseline", nil, nil, true, 0.79, new(0.58), nil},
		{"SH starts at 1", nil, values{"SH": 1}, false, 0, new(0.0), nil},
		{"SH starts at 0", nil, values{"SH": 0}, true, 0.82, new(0.60), nil},
		{"priceH 3", values{"priceH": 3}, nil, true, 0.51, new(0.42), nil},
		{"priceH 3.5", values{"priceH": 3.5}, nil, false, 0.49, new(0.0), nil},
		{"priceP 2.5", values{"priceP": 2.5}, nil, true, 0.80, new(0.59), nil},
		{"priceP 3.5", values{"priceP": 3.5}, nil, true, 0.81, new(0.60), new(0.0)},
		{"pop 250", values{"pop": 250}, nil, true, 1, nil, nil},
		{"pop 500", values{"pop": 500}, nil, false, 0, nil, new(0.7)},
		{"EH 2.5", values{"EH": 2.5}, nil, true, 0.70, new(0.53), new(0.8)},
		{"EH 3.5", values{"EH": 3.5}, nil, false, 0.48, new(0.0), nil},
		{"EP 2.5", values{"EP": 2.5}, nil, true, 0.91, new(0.60), nil},
		{"EP 4", values{"EP": 4}, nil, true, 0.99, new(0.67), nil},
		{"sc 0.2", values{"sc": 0.2}, nil, true, 0.63, new(0.47), nil},
		{"sc 0.05", values{"sc": 0.05}, nil, true, 0.59, new(0.43), nil},
	}
}

func (r *review) coralReef() {
	for _, c := range coralCases() {
		r.coralCase(c)
	}
	for i := range r.landmarks {
		r.landmarks[i].Assumed = true
		r.landmarks[i].Note = "The equations are rebuilt, with aHH and the form of profit chosen to match the outcomes. " +
			"We allow 0.03 in a basin's share or distance, about one cell of the grid, and 0.1 in the fishers' share."
	}
}

func (r *review) coralCase(c coralCase) {
	setup, err := r.with(c.set).FromValues(c.start)
	if !r.check(err) {
		return
	}
	reef, err := resilience.Settle(r.ctx, setup)
	if !r.check(err) {
		return
	}
	basin, err := reef.Basin(r.ctx, 40, r.workers)
	if !r.check(err) {
		return
	}
	r.claim(c.name+": ends in coral", c.endsInCoral, reef.Fate.Regime == "coral")
	r.compare(c.name+": basin share", c.share, basin.Share, 0.03)
	switch {
	case c.distance == nil:
		r.claim(c.name+": some starts cycle", !c.endsInCoral, basin.ShareOf(dynamics.Cycle) > 0)
	case basin.Distance == nil:
		r.claim(c.name+": the basin has an edge", true, false)
	default:
		r.compare(c.name+": distance to the edge", *c.distance, *basin.Distance, 0.03)
	}
	if c.onHerbivores != nil {
		r.compare(c.name+": fishers on herbivores", *c.onHerbivores, reef.Fate.State[len(reef.Fate.State)-1], 0.1)
	}
}
