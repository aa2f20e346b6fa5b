package cascade

import (
	"math"
	"slices"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/models"
)

// The names of the joint states. The first letter is for kelp (K) or its
// absence (D), the second for few urchins (C) or many (B).
const (
	KC = "KC"
	DC = "DC"
	DB = "DB"
	KB = "KB"
)

// State is a stable equilibrium of urchins and kelp together.
type State struct {
	Name    string  `json:"name"`
	Urchins float64 `json:"urchins"`
	Kelp    float64 `json:"kelp"`
}

// Chain is the Markov chain that rounds of shocks drive over the joint states.
//
// A round hits urchins and then kelp. A shock either leaves a population where
// it is or drops it uniformly between its two stable equilibria, where it goes to
// whichever lies on its side of the unstable one. Kelp follows urchins: after they
// move it stays on its arm, unless that is gone, and then takes its own shock.
type Chain struct {
	// States holds those that exist, from one to four, in the order KC, DC, DB, KB.
	States []State `json:"states"`
	// Transition[i][j] is the chance of going from state i to j in one round.
	Transition [][]float64 `json:"transition"`
}

// NewChain builds the chain for a setup of Model.
func NewChain(setup models.Setup) (Chain, error) {
	r, ok := setup.Instance().(*reef)
	if !ok {
		return Chain{}, fault.Usage("%s has no Markov chain of shocks; only cascade has one", setup.Model.Name)
	}
	urchinArms := r.urchins.arms(r.predators)
	type joint struct{ manyUrchins, muchKelp bool }
	var chain Chain
	var joints []joint
	for i, j := range []joint{{false, true}, {false, false}, {true, false}, {true, true}} {
		urchins, ok := urchinArms.at(j.manyUrchins)
		if !ok {
			continue
		}
		if kelp, ok := r.kelp.arms(urchins).at(j.muchKelp); ok {
			chain.States = append(chain.States, State{[]string{KC, DC, DB, KB}[i], urchins, kelp})
			joints = append(joints, j)
		}
	}
	if len(joints) == 0 || !(max(r.urchins.capacity(), r.kelp.capacity()) < 1e100) {
		return Chain{}, fault.Usage("the equilibria of cascade cannot be computed at these values; bring them nearer to the defaults")
	}
	for _, from := range joints {
		row := make([]float64, len(joints))
		for j, to := range joints {
			row[j] = urchinArms.chance(from.manyUrchins, to.manyUrchins) *
				r.kelp.arms(chain.States[j].Urchins).chance(from.muchKelp, to.muchKelp)
		}
		chain.Transition = append(chain.Transition, row)
	}
	return chain, nil
}

// Index returns the place of a named state, or -1 if it does not exist.
func (c Chain) Index(name string) int {
	return slices.IndexFunc(c.States, func(s State) bool { return s.Name == name })
}

// After returns the chance of each state some rounds after state from.
func (c Chain) After(from, rounds int) []float64 {
	chances := make([]float64, len(c.States))
	chances[from] = 1
	for range rounds {
		chances = c.step(chances)
	}
	return chances
}

// Stationary returns the long-run share of rounds spent in each state. The
// start matters only where some states cannot be left.
func (c Chain) Stationary(from int) []float64 {
	// A chain that waits half the time has the same shares and cannot be
	// periodic, so squaring its matrix converges.
	lazy := Chain{States: c.States}
	for i := range c.States {
		row := c.After(i, 1)
		row[i]++
		lazy.Transition = append(lazy.Transition, normalised(row))
	}
	for range 64 {
		squared := make([][]float64, len(c.States))
		for i, row := range lazy.Transition {
			squared[i] = normalised(lazy.step(row))
		}
		lazy.Transition = squared
	}
	return lazy.Transition[from]
}

// ExpectedKelp returns the natural capital of a distribution over the states.
func (c Chain) ExpectedKelp(chances []float64) float64 {
	kelp := 0.0
	for i, state := range c.States {
		kelp += chances[i] * state.Kelp
	}
	return kelp
}

// Capital returns the expected kelp after 0, 1 and so on up to so many rounds,
// from one state.
func (c Chain) Capital(from, rounds int) []float64 {
	var capital []float64
	for chances := c.After(from, 0); len(capital) <= rounds; chances = c.step(chances) {
		capital = append(capital, c.ExpectedKelp(chances))
	}
	return capital
}

// Pulsed returns the chain under a pulse control that takes each of the given
// states to state to with certainty.
func (c Chain) Pulsed(to int, from ...int) Chain {
	c.Transition = slices.Clone(c.Transition)
	for _, i := range from {
		c.Transition[i] = c.After(to, 0)
	}
	return c
}

func (c Chain) step(chances []float64) []float64 {
	next := make([]float64, len(chances))
	for i, row := range c.Transition {
		for j, chance := range row {
			next[j] += chances[i] * chance
		}
	}
	return next
}

func normalised(weights []float64) []float64 {
	total := 0.0
	for _, weight := range weights {
		total += weight
	}
	for i := range weights {
		weights[i] /= total
	}
	return weights
}

// arms holds a population's positive equilibria at one level of its consumers:
// one, or three of which the middle one is unstable.
type arms struct {
	population
	roots []float64
}

// arms solves (growth - crowding x)(saturation + x²) = attack consumers x. The
// cubic's turning points bracket its roots, however close two of them lie.
func (p population) arms(consumers float64) arms {
	third := p.capacity() / 3
	edges := []float64{0, math.Nextafter(p.capacity(), math.Inf(1)) * (1 + 1e-12)}
	if gap := third*third - (p.saturation+p.attack*consumers/p.crowding)/3; gap > 0 {
		edges = slices.Insert(edges, 1, third-math.Sqrt(gap), third+math.Sqrt(gap))
	}
	grows := func(x float64) bool { return p.rate(x, consumers) > 0 }
	found := arms{population: p}
	for i := range len(edges) - 1 {
		low, high := edges[i], edges[i+1]
		if grows(low) == grows(high) {
			continue
		}
		for middle := (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2 {
			if grows(middle) == grows(low) {
				low = middle
			} else {
				high = middle
			}
		}
		found.roots = append(found.roots, high)
	}
	return found
}

// at returns the stable equilibrium on the upper or the lower arm.
func (a arms) at(upper bool) (abundance float64, exists bool) {
	switch {
	case len(a.roots) == 0:
		return 0, false
	case len(a.roots) == 1:
		return a.roots[0], a.high(a.roots[0]) == upper
	case upper:
		return a.roots[len(a.roots)-1], true
	}
	return a.roots[0], true
}

// chance returns the chance that a shock takes the population from one arm to
// an arm that exists.
func (a arms) chance(fromUpper, toUpper bool) float64 {
	if len(a.roots) < 3 {
		return 1
	}
	low, unstable, high := a.roots[0], a.roots[1], a.roots[2]
	leave := (1 - a.calmLow) * (high - unstable) / (high - low)
	if fromUpper {
		leave = (1 - a.calmHigh) * (unstable - low) / (high - low)
	}
	if fromUpper == toUpper {
		return 1 - leave
	}
	return leave
}
