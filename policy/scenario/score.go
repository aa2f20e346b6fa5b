package scenario

import (
	"context"
	"math"
	"slices"

	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/catalog"
	"github.com/holdfast/holdfast/models/dynamics"
	"github.com/holdfast/holdfast/policy/resilience"
	"github.com/holdfast/holdfast/reports/findings"
)

// Outcome is how a model fares at one set of values.
type Outcome struct {
	Parts findings.ScoreParts
	// Regime is where the model's default start ends.
	Regime string
}

// Score measures a model of differential equations with some of its published
// values replaced, over 30 years from its default start. The parts are scaled
// by the published model alone.
func Score(ctx context.Context, name string, set map[string]float64) (Outcome, error) {
	const horizon, side = 30, 16
	model, err := catalog.Find(name)
	if err != nil {
		return Outcome{}, err
	}
	setup, err := model.Defaults().With(set)
	if err != nil {
		return Outcome{}, err
	}
	l, err := layoutOf(model, func(string) bool { return false })
	if err != nil {
		return Outcome{}, err
	}
	f, err := newFlow(model.Defaults(), l)
	if err != nil {
		return Outcome{}, err
	}
	c, err := newCentre(ctx, setup)
	if err != nil {
		return Outcome{}, err
	}
	future, err := scorer{f, f.starts(nil, 1), horizon, side}.future(ctx, setup, c)
	return Outcome{future.parts, future.regime}, err
}

// future is one run of one policy.
type future struct {
	parts  findings.ScoreParts
	regime string
	// habitat is the share of its greatest abundance, from today to the horizon.
	habitat []float64
	// fisheries hold a value for each year after today.
	fisheries []landings
}

type landings struct {
	catch []float64
	// price is relative; it matters only where a policy changes it.
	price float64
	// depleted, where known, marks the years under 0.3 of B_MSY.
	depleted []bool
}

// scorer measures setups against one flow, whose values set every scale.
type scorer struct {
	*flow
	from    []start
	horizon int
	// side is the root of the number of starts that measure the basin.
	side int
}

// centre is a policy at its central values. Its futures share its tipping
// points, since finding them costs as much as all those futures together.
type centre struct {
	setup   models.Setup
	reef    *resilience.Reef
	diagram dynamics.Diagram
}

func newCentre(ctx context.Context, setup models.Setup) (c centre, err error) {
	c.setup = setup
	if c.reef, err = resilience.Settle(ctx, setup); err == nil {
		c.diagram, err = driverDiagram(ctx, setup)
	}
	return c, err
}

func (s scorer) future(ctx context.Context, setup models.Setup, c centre) (future, error) {
	out, err := s.course(ctx, setup)
	if err != nil {
		return out, err
	}
	reef, err := c.reef.Nearby(ctx, setup)
	if err != nil {
		return out, err
	}
	basin, err := reef.Basin(ctx, work.Serial(), s.side)
	if err != nil {
		return out, err
	}
	out.regime, out.parts.Capital, out.parts.Resistance = reef.Fate.Regime, mean(out.habitat[1:]), basin.Share
	desired := setup.Model.Desired()
	attractors := append([]dynamics.Fate{reef.Fate}, reef.Attractors...)
	if i := slices.IndexFunc(attractors, func(f dynamics.Fate) bool { return f.Regime == desired }); i >= 0 {
		now := value(setup, setup.Model.Driver)
		out.parts.Margin = marginShare(resilience.MarginOf(c.diagram, desired, now), now)
		out.parts.Recovery, err = s.recovery(ctx, setup, attractors[i])
	}
	return out, err
}

// marginShare is the gap to the tipping point over the greater of the two values.
func marginShare(margin *resilience.Margin, now float64) float64 {
	switch {
	case margin == nil:
		return 1
	case margin.Distance == 0:
		return 0
	}
	return margin.Distance / max(margin.At, now)
}

// course follows the habitat and the catches from the sites' states.
func (s scorer) course(ctx context.Context, setup models.Setup) (future, error) {
	const looks = 4 // in a year, since catches can swing within one
	model, instance := setup.Model, setup.Instance()
	habitat := habitatPlace(model)
	out := future{habitat: make([]float64, s.horizon+1)}
	var yields []int
	for _, fishery := range model.Fisheries {
		price := 1.0
		if symbol := s.layout.prices[fishery.Name]; symbol != "" {
			price = value(setup, symbol)
		}
		out.fisheries = append(out.fisheries, landings{catch: make([]float64, s.horizon), price: price})
		yields = append(yields, slices.IndexFunc(model.Indicators, func(v models.Variable) bool { return v.Symbol == fishery.Yield }))
	}
	for _, from := range s.from {
		run, err := simulate(ctx, setup, from.state, float64(s.horizon)*year(model), looks*s.horizon)
		if err != nil {
			return out, err
		}
		share := func(state []float64) float64 { return from.weight * min(state[habitat]/s.extent[habitat], 1) }
		out.habitat[0] += share(run.States[0])
		for look, state := range run.States[1:] {
			out.habitat[1+look/looks] += share(state) / looks
			indicators := instance.Indicators(state)
			for i, place := range yields {
				out.fisheries[i].catch[look/looks] += from.weight * indicators[place] * year(model) / looks
			}
		}
	}
	return out, nil
}

// recovery cuts the habitat to a tenth and times its return to nine tenths.
// The part is the time that unhindered logistic growth would take, over that
// time. The slowest eigenvalue would not do: it belongs to whichever species is
// about to vanish, and so marks down a reef just as its grazers die out.
func (s scorer) recovery(ctx context.Context, setup models.Setup, attractor dynamics.Fate) (float64, error) {
	const patience, looksEach = 20, 20
	habitat := habitatPlace(setup.Model)
	unhindered := math.Log(81) / value(s.setup, s.layout.growth)
	state := slices.Clone(attractor.Last)
	for i := range state {
		if state[i] == 0 {
			state[i] = trace * s.extent[i]
		}
	}
	state[habitat] /= 10
	run, err := simulate(ctx, setup, state, patience*unhindered, patience*looksEach)
	if err != nil {
		return 0, err
	}
	target := 0.9 * attractor.State[habitat]
	for i := 1; i < len(run.Times); i++ {
		if before, after := run.States[i-1][habitat], run.States[i][habitat]; before < target && after >= target {
			took := run.Times[i] - (run.Times[i]-run.Times[i-1])*(after-target)/(after-before)
			return min(unhindered/took, 1), nil
		}
	}
	return 0, nil
}

func mean(values []float64) float64 {
	total := 0.0
	for _, v := range values {
		total += v
	}
	return total / float64(len(values))
}
