package controls

import (
	"cmp"
	"math"
	"slices"

	"github.com/holdfast/holdfast/internal/infer"
	"github.com/holdfast/holdfast/models/reeffit"
	"github.com/holdfast/holdfast/reports/findings"
)

// site is a Site laid on its grid.
type site struct {
	Site
	index int
	grid  grid
	// today is the likelier kelp with the median urchins, and state is its place on the grid.
	today reeffit.State
	state int
	// Sites that are stale, with no survey recent enough to act on, or untried,
	// with no forest on record, get no work in the first year.
	stale, untried bool
	// start is the chance of each state: all on state, unless the site is stale.
	start []float64
	// moves lists each state's by rising cost, at a restoration factor of 1.
	// The first is to do nothing.
	moves [][]move
}

// mostDoubt is the greatest chance of mistaking forest for bare reef, or the
// reverse, at which a site missed by the last survey can still be given work.
const mostDoubt = 0.25

func (s *site) waits() bool { return s.stale || s.untried }

func (s *study) newSite(index int, g grid) *site {
	given := s.Sites[index]
	draws := s.model.draws()
	logUrchins, forests := make([]float64, draws), 0
	for draw := range draws {
		state := s.model.start(draw, index)
		logUrchins[draw] = state.LogUrchins
		if state.Forest {
			forests++
		}
	}
	age, doubt := s.AsOf-given.LastSurvey, float64(min(forests, draws-forests))/float64(draws)
	site := &site{Site: given, index: index, grid: g, stale: age > s.Settings.MaxSurveyAge || age > 0 && doubt > mostDoubt}
	site.today = reeffit.State{Forest: 2*forests >= draws, LogUrchins: estimate(logUrchins).Estimate}
	site.untried = given.NeverForest && !site.today.Forest && !s.Settings.FundNeverForest
	// A bill for the exact density would give a confidential one away.
	if !s.Confidential {
		site.grid = g.through(site.today.LogUrchins)
	}
	site.state = site.grid.nearest(site.today)
	site.start = make([]float64, 2*g.nodes)
	if site.stale {
		for draw := range draws {
			site.start[site.grid.nearest(s.model.start(draw, index))] += 1 / float64(draws)
		}
	} else {
		site.start[site.state] = 1
	}
	site.moves = make([][]move, 2*g.nodes)
	for state := range site.moves {
		site.moves[state] = s.movesFrom(site, state)
	}
	return site
}

// startIn returns a site's state today in one draw.
func (s *study) startIn(site *site, draw int) int {
	if site.stale {
		return site.grid.nearest(s.model.start(draw, site.index))
	}
	return site.state
}

// movesFrom lists a cull to each lower density and, on bare reef, each again with kelp added.
func (s *study) movesFrom(site *site, state int) []move {
	g := site.grid
	blocks := []int{g.block(state)}
	if g.block(state) == bareBlock && s.Settings.Enhance != nil {
		blocks = append(blocks, plantedBlock)
	}
	moves := make([]move, 0, len(blocks)*(state%g.nodes+1))
	for _, block := range blocks {
		for node := state % g.nodes; node >= 0; node-- {
			row := g.row(block, node)
			culling, planted := s.workOf(site, state, row)
			moves = append(moves, move{row, s.cullingCost(culling) + s.prices.EnhanceCost*planted})
		}
	}
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.cost, b.cost) })
	return moves
}

// workOf returns the culling and the hectares planted that take a site from a state to a row.
func (s *study) workOf(site *site, state, row int) (culling findings.Culling, planted float64) {
	g := site.grid
	if g.block(row) == plantedBlock {
		planted = site.AreaHa
	}
	if steps := state%g.nodes - row%g.nodes; steps > 0 {
		culling.Search = site.AreaHa * g.step * float64(steps)
		culling.Removed = site.AreaHa * s.PerHectare * (g.density(state) - g.density(row))
	}
	return culling, planted
}

func (s *study) cullingCost(c findings.Culling) float64 {
	return s.prices.SearchCost*c.Search + s.prices.RemovalCost*c.Removed
}

// terms are the conditions on which a site's problem is solved.
type terms struct {
	forestValue float64
	// factor multiplies the cost of work on bare reef.
	factor float64
	// budget is for a year, and infinite where there is none. No one move may cost more.
	budget float64
	// multiplier is the budget's price: a unit spent counts as 1 + multiplier.
	multiplier       float64
	inForest, onBare bool // where work is allowed
}

// unlimited returns the terms of a plan that is free of any budget.
func (t terms) unlimited(inForest, onBare bool) terms {
	return terms{forestValue: t.forestValue, factor: t.factor, budget: math.Inf(1), inForest: inForest, onBare: onBare}
}

// factorAt returns what multiplies the listed cost of a state's moves.
func (t terms) factorAt(site *site, state int) float64 {
	if site.grid.block(state) == bareBlock {
		return t.factor
	}
	return 1
}

func (s *study) problemOf(site *site, c chain, t terms) problem {
	states := len(site.moves)
	earns, prices, allowed := make([]float64, states), make([]float64, states), slices.Clone(site.moves)
	for state, moves := range allowed {
		works := t.onBare
		if site.grid.block(state) == forestBlock {
			earns[state], works = t.forestValue*site.AreaHa, t.inForest
		}
		factor := t.factorAt(site, state)
		for len(moves) > 1 && (!works || factor*moves[len(moves)-1].cost > t.budget) {
			moves = moves[:len(moves)-1]
		}
		allowed[state], prices[state] = moves, factor*(1+t.multiplier)
	}
	return problem{
		chain: c, earns: earns, rounds: s.Settings.Horizon, discount: s.worth[1],
		moves: func(_, state int) ([]move, float64) { return allowed[state], prices[state] },
	}
}

func estimate(draws []float64) findings.Estimate { return findings.Estimate(infer.Summarize(draws)) }
