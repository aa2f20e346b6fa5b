package resilience

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/holdfast/holdfast/internal/branch"
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/dynamics"
)

// remnant is the part of its extent that a shock always leaves of a variable.
// Without it, wiping out a species would tip any reef, and one that is absent
// could never come back.
const remnant = 1e-6

// Tip is a sudden change of state that takes a reef out of its regime.
type Tip struct {
	// Size is that of the change, in units of extent.
	Size float64
	// State is the one just after it, and Regime where that ends.
	State  []float64
	Regime string
}

// SmallestTip searches for the least change in the disturbed variables that
// tips the reef, and returns nil if it finds none. It tries rays in many
// directions, and toward the starts of a basin (which may be empty) that end
// elsewhere, and then turns the best ray; so the size is an upper bound. A reef
// that cycles is shocked at one point of its cycle.
func (r *Reef) SmallestTip(ctx context.Context, basin Basin) (*Tip, error) {
	const guides = 8
	n := len(r.disturbed)
	var outside [][]float64
	for k, start := range basin.Starts {
		if r.tips(basin.Regimes[k]) {
			outside = append(outside, start)
		}
	}
	slices.SortStableFunc(outside, func(a, b []float64) int { return cmp.Compare(r.size(r.Fate.Last, a), r.size(r.Fate.Last, b)) })
	var best *Tip
	var err error
	for _, start := range outside[:min(guides, len(outside))] {
		if best, err = r.improve(ctx, best, r.toward(start), 1); err != nil {
			return nil, err
		}
	}
	for k := range 2*n + 12*n*(n-1) {
		if best, err = r.improve(ctx, best, compass(n, k), 4); err != nil {
			return nil, err
		}
	}
	// The turn is halved once no turn helps.
	for turn, round := 0.5, 0; best != nil && n > 1 && turn > 1e-3 && round < 200; round++ {
		before := best
		for k := range 4 * n {
			// The axes come in every round, and fresh slanting directions after them.
			direction := r.toward(best.State)
			floats.AddScaled(direction, turn*best.Size, compass(n, k+k/(2*n)*round*2*n))
			if best, err = r.improve(ctx, best, direction, 1); err != nil {
				return nil, err
			}
		}
		if best == before {
			turn /= 2
		}
	}
	return best, nil
}

// toward returns the change that takes the attractor to a state, in units of extent.
func (r *Reef) toward(state []float64) []float64 {
	change := make([]float64, len(r.disturbed))
	for j, i := range r.disturbed {
		change[j] = (state[i] - r.Fate.Last[i]) / r.Extent[i]
	}
	return change
}

// improve returns a smaller tip than best in a direction, or else best.
func (r *Reef) improve(ctx context.Context, best *Tip, direction []float64, scans int) (*Tip, error) {
	length := floats.Norm(direction, 2)
	if length == 0 {
		return best, nil
	}
	reach := length * 1.001
	if best != nil {
		reach = best.Size * (1 - 1e-4)
	} else if scans > 1 {
		reach = math.Sqrt(float64(len(direction)))
	}
	floats.Scale(1/length, direction)
	tip, err := r.alongRay(ctx, r.disturbed, direction, reach, scans)
	if tip == nil || best != nil && tip.Size >= best.Size {
		return best, err
	}
	return tip, nil
}

// compass returns unit directions: first both ways along each axis, and then
// spread evenly over the sphere.
func compass(n, index int) []float64 {
	direction := make([]float64, n)
	if index < 2*n {
		direction[index/2] = float64(1 - index%2*2)
		return direction
	}
	branch.Spread(direction, index)
	for j, u := range direction {
		direction[j] = distuv.UnitNormal.Quantile(u)
	}
	floats.Scale(1/floats.Norm(direction, 2), direction)
	return direction
}

// TipsBy returns the least fall and the least rise of one variable alone that tip
// the reef, so far as there is one within an extent.
func (r *Reef) TipsBy(ctx context.Context, variable int) ([]Tip, error) {
	const scans = 16
	var tips []Tip
	for _, ray := range []struct{ sign, reach float64 }{{-1, r.Fate.Last[variable] / r.Extent[variable]}, {1, 1}} {
		if ray.reach == 0 {
			continue
		}
		tip, err := r.alongRay(ctx, []int{variable}, []float64{ray.sign}, ray.reach, scans)
		if err != nil {
			return nil, err
		}
		if tip != nil {
			tips = append(tips, *tip)
		}
	}
	return tips, nil
}

// alongRay looks at so many evenly spaced points of a ray from the attractor,
// and bisects up to the first that tips.
func (r *Reef) alongRay(ctx context.Context, variables []int, direction []float64, reach float64, scans int) (*Tip, error) {
	var found *Tip
	safe, unsafe := 0.0, math.Inf(1)
	look := func(distance float64) error {
		state := slices.Clone(r.Fate.Last)
		for j, i := range variables {
			state[i] += distance * direction[j] * r.Extent[i]
		}
		r.keepInBounds(state, variables)
		fate, err := r.classifier.Fate(ctx, state)
		if err != nil || !r.tips(fate.Regime) {
			safe = distance
			return err
		}
		unsafe, found = distance, &Tip{State: state, Regime: fate.Regime}
		for _, i := range variables {
			found.Size = math.Hypot(found.Size, (state[i]-r.Fate.Last[i])/r.Extent[i])
		}
		return nil
	}
	for k := 1; k <= scans && found == nil; k++ {
		if err := look(reach * float64(k) / float64(scans)); err != nil {
			return nil, err
		}
	}
	for found != nil && unsafe-safe > 1e-5*unsafe+remnant/10 {
		if err := look((safe + unsafe) / 2); err != nil {
			return nil, err
		}
	}
	return found, nil
}

// keepInBounds leaves a remnant of each variable that was shocked or that died
// out on the way to the attractor. One that was absent from the start stays so.
func (r *Reef) keepInBounds(state []float64, shocked []int) {
	for i, start := range r.setup.Start.State {
		share := r.setup.Model.Variables[i].Kind == models.Share
		if !slices.Contains(shocked, i) && state[i] == start && (start == 0 || share && start == 1) {
			continue
		}
		least := remnant * r.Extent[i]
		if before := r.Fate.Last[i]; before > 0 {
			least = min(least, before/1000)
		}
		state[i] = max(state[i], least)
		if share {
			state[i] = min(state[i], 1-remnant)
		}
	}
}

// Shock changes one variable by an amount drawn evenly from a span.
type Shock struct {
	Variable string `json:"variable"`
	models.Span
	// Added makes the amount a sum in the variable's unit, and not a factor.
	Added bool `json:"added"`
}

// Outlook gives the chances of the outcomes of a shock.
type Outlook struct {
	// Stay is the chance of ending in the regime that the reef was in.
	Stay float64
	// Unclassed is the chance of an end that could not be told.
	Unclassed float64
}

// Withstand strikes the attractor with all the shocks at once, each drawn apart
// from the others, over an evenly spread sample of so many draws.
func (r *Reef) Withstand(ctx context.Context, shocks []Shock, draws, workers int) (Outlook, error) {
	variables := make([]int, len(shocks))
	for j, shock := range shocks {
		var err error
		if variables[j], err = r.setup.Model.Variable(shock.Variable); err != nil {
			return Outlook{}, err
		}
		if shock.High < shock.Low || !shock.Added && shock.Low < 0 {
			return Outlook{}, fault.Usage("the shock to %s runs from %g to %g; give the low end first, and no factor under 0",
				shock.Variable, shock.Low, shock.High)
		}
	}
	starts, unit := make([][]float64, draws), make([]float64, len(shocks))
	for k := range starts {
		branch.Spread(unit, k)
		starts[k] = slices.Clone(r.Fate.Last)
		for j, shock := range shocks {
			if amount := shock.At(unit[j]); shock.Added {
				starts[k][variables[j]] += amount
			} else {
				starts[k][variables[j]] *= amount
			}
		}
		r.keepInBounds(starts[k], variables)
	}
	regimes, err := r.regimes(ctx, work.New(ctx, workers), "Drawing shocks", starts)
	return Outlook{Stay: shareOf(regimes, r.Fate.Regime), Unclassed: shareOf(regimes, dynamics.Unclassed)}, err
}
