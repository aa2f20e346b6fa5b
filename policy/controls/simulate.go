package controls

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// programme is work within a budget: given moves in the first year, and after
// that a knapsack each year on what a strategy says work gains.
type programme struct {
	// truth holds the transitions and costs that come to pass. The planner's may differ.
	truth, planner *strategy
	first          []move
}

// outcome is how a programme fares.
type outcome struct {
	values []float64 // by future
	// bills and forest are the means for each year.
	bills, forest []float64
}

func (o outcome) mean() float64 { return stat.Mean(o.values, nil) }

func standardError(values []float64) float64 {
	return stat.StdDev(values, nil) / math.Sqrt(float64(len(values)))
}

const (
	futuresPerJob = 25
	// laterTolerance spares the simulated years a long search for the last
	// scrap of gain, which keeps the time linear in the number of sites.
	laterTolerance = 0.01
)

// simulate runs a programme through the first futures, which are the same for every programme.
func (s *study) simulate(ctx context.Context, p programme, futures int) (outcome, error) {
	years := s.Settings.Horizon
	total := outcome{values: make([]float64, futures), bills: make([]float64, years), forest: make([]float64, years)}
	runs := make([]outcome, (futures+futuresPerJob-1)/futuresPerJob)
	err := s.pool.Each(ctx, "", len(runs), func(job int) error {
		r := s.newRun(p)
		for future := job * futuresPerJob; future < min((job+1)*futuresPerJob, futures); future++ {
			total.values[future] = r.play(future)
		}
		runs[job] = r.sums
		return nil
	})
	if err != nil {
		return total, err
	}
	for _, sums := range runs {
		floats.Add(total.bills, sums.bills)
		floats.Add(total.forest, sums.forest)
	}
	for year := range years {
		total.bills[year] /= float64(futures)
		total.forest[year] /= float64(futures) * s.area
	}
	return total, nil
}

// sketch values the programme on other terms or transitions, with fewer futures.
func (s *study) sketch(ctx context.Context, chains []chain, t terms) (outcome, error) {
	st, err := s.strategyOn(ctx, chains, t)
	if err != nil {
		return outcome{}, err
	}
	return s.simulate(ctx, programme{truth: st, planner: st, first: s.firstMoves(st)}, s.sketches)
}

// run is one worker's place in a simulation.
type run struct {
	*study
	programme
	knapsack knapsack
	sources  []rand.PCG
	luck     []*rand.Rand // by site
	states   []int
	menus    []menu
	moves    []move
	sums     outcome
}

func (s *study) newRun(p programme) *run {
	n, years := len(s.sites), s.Settings.Horizon
	r := &run{
		study: s, programme: p, knapsack: knapsack{tolerance: laterTolerance},
		sources: make([]rand.PCG, n), states: make([]int, n), menus: make([]menu, n), moves: make([]move, n),
		sums: outcome{bills: make([]float64, years), forest: make([]float64, years)},
	}
	for i := range r.sources {
		r.luck = append(r.luck, rand.New(&r.sources[i]))
	}
	return r
}

// play returns an unbiased estimate of the programme's value from one future.
//
// Adding up the forest that the future happens to bring would be noisy. With V
// the truth's solved values and Q those after a move, the same expectation is
// Q in the first year plus, in each later year, Q - cost - V for the move made.
// The luck of the years is then left only in what the budget lets be done.
func (r *run) play(future int) float64 {
	key := r.key.At(future)
	coast := key.Named("coast").Stream()
	value := 0.0
	copy(r.moves, r.first)
	for i, site := range r.sites {
		key.Named("site").Named(site.ID).Reset(&r.sources[i])
		ahead := r.truth.solutions[i].ahead[0]
		r.states[i] = site.state
		if site.stale {
			r.states[i] = pick(site.start, r.luck[i].Float64())
			r.moves[i] = move{row: r.states[i]}
			value += floats.Dot(site.start, ahead[:len(site.start)])
		} else {
			value += ahead[r.moves[i].row]
		}
	}
	for year := range r.Settings.Horizon {
		if year > 0 {
			r.choose(year)
		}
		common := math.Sqrt(r.shared) * coast.NormFloat64()
		bill, surplus := 0.0, 0.0
		for i, site := range r.sites {
			state, m := r.states[i], r.moves[i]
			bill += r.truth.factorAt(site, state) * m.cost
			if solved := &r.truth.solutions[i]; year > 0 {
				surplus += solved.ahead[year][m.row] - solved.value[year][state]
			}
			r.states[i] = r.step(site, r.truth.problems[i].chain[m.row], common)
			if site.grid.block(r.states[i]) == forestBlock {
				r.sums.forest[year] += site.AreaHa
			}
		}
		r.sums.bills[year] += bill
		value += r.worthIn(year) * (surplus - bill)
	}
	return value
}

// choose shares out a later year's budget.
func (r *run) choose(year int) {
	for i, site := range r.sites {
		affordable, _ := r.planner.problems[i].moves(year, r.states[i])
		r.menus[i] = r.planner.offers(r.menus[i], site, year, r.states[i], affordable)
	}
	picks, _ := r.knapsack.pack(r.menus, r.planner.budget)
	for i, site := range r.sites {
		r.moves[i] = site.moves[r.states[i]][r.menus[i][picks[i]].move]
	}
}

// step draws a site's next state. A normal copula ties its urchins to the
// coast's, so that sites fail together while each keeps its own chances.
func (r *run) step(site *site, chances []float64, common float64) int {
	luck, g := r.luck[site.index], site.grid
	rank := math.Erfc(-(common+math.Sqrt(1-r.shared)*luck.NormFloat64())/math.Sqrt2) / 2
	bare, forest := chances[:g.nodes], chances[g.nodes:]
	node := 0
	for ; node < g.nodes-1; node++ {
		if rank -= bare[node] + forest[node]; rank < 0 {
			break
		}
	}
	if luck.Float64()*(bare[node]+forest[node]) < forest[node] {
		return g.row(forestBlock, node)
	}
	return g.row(bareBlock, node)
}

// pick returns the place at which the running total of chances passes rank.
func pick(chances []float64, rank float64) int {
	for i, chance := range chances {
		if rank -= chance; rank < 0 {
			return i
		}
	}
	return floats.MaxIdx(chances)
}
