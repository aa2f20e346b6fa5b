package controls

import (
	"math"
	"math/rand/v2"
)

// run is one worker's place in a simulation.
type run struct {
	*study
	programme
	knapsack knapsack
	reefs    []reef
	menus    []menu
	moves    []move
	moved    []float64
	sums     outcome
}

// reef is one site in the future being played.
type reef struct {
	state        int
	source       rand.PCG
	luck         *rand.Rand
	stay, regrow []float64 // by node, in this future's draw
}

func (s *study) newRun(p programme) *run {
	n, years := len(s.sites), s.Settings.Horizon
	r := &run{
		study: s, programme: p, knapsack: knapsack{tolerance: laterTolerance},
		reefs: make([]reef, n), menus: make([]menu, n), moves: make([]move, n), moved: make([]float64, s.nodes),
		sums: outcome{bills: make([]float64, years), forest: make([]float64, years)},
	}
	for i := range r.reefs {
		reef := &r.reefs[i]
		reef.luck, reef.stay, reef.regrow = rand.New(&reef.source), make([]float64, s.nodes), make([]float64, s.nodes)
	}
	return r
}

// play returns an unbiased estimate of the programme's value from one future,
// which keeps one draw of the posterior throughout.
//
// Adding up the forest that the future happens to bring would be noisy. With V
// the solver's values, each year adds instead what it is expected to earn and
// to leave in V, less its bill and the V that it began with. The Vs cancel in
// expectation, whatever they are, and take most of the luck with them.
func (r *run) play(future int) float64 {
	draw, key := future%r.draws, r.key.At(future)
	coast, shared := key.Named("coast").Stream(), r.model.shared(draw)
	for i, site := range r.sites {
		reef := &r.reefs[i]
		key.Named("site").Named(site.ID).Reset(&reef.source)
		reef.state = r.startIn(site, draw)
		for node := range reef.stay {
			reef.stay[node], reef.regrow[node] = r.model.kelp(draw, i, site.grid.at(node))
		}
	}
	value := 0.0
	for year := range r.Settings.Horizon {
		r.choose(year)
		common := math.Sqrt(shared) * coast.NormFloat64()
		bill, surplus := 0.0, 0.0
		for i, site := range r.sites {
			reef := &r.reefs[i]
			bill += r.truth.factorAt(site, reef.state) * r.moves[i].cost
			if year > 0 {
				surplus -= r.truth.solutions[i].value[year][reef.state]
			}
			// A normal copula ties the site's urchins to the coast's, so that sites fail together.
			rank := math.Erfc(-(common+math.Sqrt(1-shared)*reef.luck.NormFloat64())/math.Sqrt2) / 2
			surplus += r.step(site, draw, year, rank)
		}
		r.sums.bills[year] += bill
		value += r.worth[year] * (surplus - bill)
	}
	return value
}

// choose shares out a year's budget.
func (r *run) choose(year int) {
	if year == 0 && r.first != nil {
		for i, site := range r.sites {
			if r.moves[i] = r.first[i]; site.stale {
				r.moves[i] = move{row: r.reefs[i].state}
			}
		}
		return
	}
	for i, site := range r.sites {
		affordable, _ := r.planner.problems[i].moves(year, r.reefs[i].state)
		r.menus[i] = r.planner.offers(r.menus[i], site, year, r.reefs[i].state, affordable)
	}
	picks, _ := r.knapsack.pack(r.menus, r.planner.budget)
	for i, site := range r.sites {
		r.moves[i] = site.moves[r.reefs[i].state][r.menus[i][picks[i]].move]
	}
}

// step takes a site through a year in which its urchins' shock has some rank,
// and returns what the year was expected to earn and to leave in value.
func (r *run) step(site *site, draw, year int, rank float64) float64 {
	i, g := site.index, site.grid
	reef, row := &r.reefs[i], r.moves[i].row
	r.spread(r.moved, site, r.truth.presses[i], draw, row%g.nodes)
	standing := [...]float64{bareBlock: 0, forestBlock: 1, plantedBlock: r.prices.EnhanceSuccess}[g.block(row)]
	values := r.truth.solutions[i].value[year+1]

	var later, forest float64
	landed := 0
	for node, chance := range r.moved {
		kelp := reef.regrow[node] + standing*(reef.stay[node]-reef.regrow[node])
		later += chance * (values[node] + kelp*(values[g.nodes+node]-values[node]))
		forest += chance * kelp
		if rank >= 0 {
			landed, rank = node, rank-chance
		}
	}
	reef.state = g.row(bareBlock, landed)
	if reef.luck.Float64() < reef.regrow[landed]+standing*(reef.stay[landed]-reef.regrow[landed]) {
		reef.state = g.row(forestBlock, landed)
	}
	r.sums.forest[year] += site.AreaHa * forest
	return r.worth[1] * (later + forest*site.AreaHa*r.truth.forestValue)
}
