// Package controls decides where to prevent a reef's collapse, where to restore
// it, and whether to learn first.
//
// One solver, by backward induction, serves both the three rounds of Wilman
// (2021) on the cascade's joint states and an agency's sites on a grid of
// urchin densities.
package controls

import (
	"context"
	"math"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models/reeffit"
	"github.com/holdfast/holdfast/reports/findings"
)

// Coast is the sites that share a budget, and what is known of them.
type Coast struct {
	// Settings must have been checked by config.Load.
	Settings config.Controls
	AsOf     int
	// Sites are in the order of the posterior's.
	Sites []Site
	// UrchinUnit is that of the urchin survey. PerHectare is what a hectare
	// holds at a density of 1, in what Settings.Cull.CostPerUrchin is paid for.
	UrchinUnit string
	PerHectare float64
	// Confidential keeps the urchin densities out of the findings.
	Confidential bool
	// Fishing is nil where no harvest policy is advised.
	Fishing *Fishing
}

// Site is one reef.
type Site struct {
	ID, Name string
	AreaHa   float64
	// LastSurvey is the earlier of the last years in which kelp and urchins were surveyed.
	LastSurvey int
	// NeverForest marks a site where no survey has found a forest.
	NeverForest bool
	// Predators is today's density, in its survey's unit.
	Predators float64
}

// Fishing is what bears on each site, year after year, under current fishing
// and under the harvest policy advised.
type Fishing struct {
	Policy           string
	Current, Advised []reeffit.Press
}

// Assess values the plans at each site, shares out the budget, and values
// research and monitoring. The same seed gives the same findings on any number of
// workers; 0 uses every core.
func Assess(ctx context.Context, coast Coast, posterior *reeffit.Posterior, seed int64, workers int) (*findings.Controls, error) {
	key, pool := random.Key(seed), work.New(ctx, workers)
	s, err := newStudy(ctx, pool, key, coast, fitted{posterior}, usualEffort())
	if err != nil {
		return nil, err
	}
	return s.assess(ctx, pool.Progress)
}

// effort sets how finely a study works.
type effort struct {
	nodes int
	// draws is how many of the posterior's are used.
	draws int
	// futures value the advised programme and research; sketches, which are no more, value the rest.
	futures, sketches int
}

func usualEffort() effort {
	return effort{nodes: 40, draws: 400, futures: 400, sketches: 150}
}

// study holds what every part of an assessment shares.
type study struct {
	Coast
	effort
	model model
	pool  work.Pool
	key   random.Key

	prices findings.ControlPrices
	// worth is today's worth of a unit in each year from now, up to the horizon's end.
	worth []float64
	// terms are the project's own, with work on bare reef at its expected cost.
	terms     terms
	shocks    []shockTable // by draw
	sites     []*site
	area      float64
	today     world
	yardstick yardstick
}

// world is what bears on each site, with the transitions that follow, averaged over the draws.
type world struct {
	presses []reeffit.Press
	chains  []chain
}

// The grid runs from this share of the recovery threshold to this multiple of the collapse threshold.
const gridFloor, gridCeiling = 1.0 / 50, 5

func newStudy(ctx context.Context, pool work.Pool, key random.Key, coast Coast, m model, e effort) (*study, error) {
	e.draws = min(e.draws, m.draws())
	s := &study{Coast: coast, effort: e, model: m, pool: pool, key: key, prices: pricesOf(coast.Settings)}
	s.terms = terms{forestValue: s.prices.ForestValue, factor: s.prices.RestorationFactor, budget: math.Inf(1), inForest: true, onBare: true}
	if budget := coast.Settings.Budget; budget.Currency != "" {
		s.terms.budget = budget.Amount
	}
	for year := range coast.Settings.Horizon + 1 {
		s.worth = append(s.worth, math.Pow(1+coast.Settings.DiscountRate, -float64(year)))
	}
	var today []reeffit.Press
	for _, site := range coast.Sites {
		s.area += site.AreaHa
		today = append(today, reeffit.Press{Predators: site.Predators})
	}

	g := s.span()
	s.shocks, s.sites = make([]shockTable, e.draws), make([]*site, len(coast.Sites))
	err := pool.Each(ctx, "", len(s.shocks), func(draw int) error {
		s.shocks[draw] = tabulateShock(m, draw, g)
		return nil
	})
	if err != nil {
		return nil, err
	}
	err = s.eachSite(ctx, func(i int) { s.sites[i] = s.newSite(i, g) })
	if err != nil {
		return nil, err
	}
	s.today, err = s.worldUnder(ctx, today)
	return s, err
}

// span lays a grid around the thresholds, high enough for every site's urchins.
func (s *study) span() grid {
	median := func(of func(draw int) float64) float64 {
		values := make([]float64, s.model.draws())
		for draw := range values {
			values[draw] = of(draw)
		}
		return estimate(values).Estimate
	}
	low := median(func(draw int) float64 {
		recovery, _ := s.model.thresholds(draw)
		return math.Log(recovery * gridFloor)
	})
	high := median(func(draw int) float64 {
		_, collapse := s.model.thresholds(draw)
		return math.Log(collapse * gridCeiling)
	})
	for site := range s.Sites {
		high = max(high, median(func(draw int) float64 { return s.model.start(draw, site).LogUrchins })+math.Ln2)
	}
	return grid{first: low, step: (high - low) / float64(s.nodes-1), nodes: s.nodes}
}

// worldUnder reuses today's transitions where nothing differs.
func (s *study) worldUnder(ctx context.Context, presses []reeffit.Press) (world, error) {
	w := world{presses, make([]chain, len(s.sites))}
	return w, s.eachSite(ctx, func(i int) {
		if s.today.chains != nil && presses[i] == s.today.presses[i] {
			w.chains[i] = s.today.chains[i]
		} else {
			w.chains[i] = s.chainOf(s.sites[i], presses[i], 0, s.draws)
		}
	})
}

func (s *study) eachSite(ctx context.Context, job func(i int)) error {
	return s.pool.Each(ctx, "", len(s.Sites), func(i int) error {
		job(i)
		return nil
	})
}

func pricesOf(c config.Controls) findings.ControlPrices {
	prices := findings.ControlPrices{ForestValue: c.ForestValue.Amount, SearchCost: c.Cull.SearchCost.Amount, RemovalCost: c.Cull.CostPerUrchin.Amount, RemovalUnit: "urchin"}
	if c.Cull.CostPerUrchin.Per == "kg" {
		prices.RemovalUnit = "kg"
	}
	if c.Enhance != nil {
		prices.EnhanceCost, prices.EnhanceSuccess = c.Enhance.Cost.Amount, c.Enhance.Success
	}
	for _, h := range costHypotheses(c) {
		prices.RestorationFactor += h.Probability * h.Factor
	}
	return prices
}

// assessment is the findings as they are filled in, with the programme that they advise.
type assessment struct {
	*study
	found *findings.Controls
	// contest holds the plans of the sites where prevention is set against restoration.
	contest findings.ByPlan[trial]
	// advised plans within the budget, first is its work in the coming year,
	// and outcome is how it fares.
	advised *strategy
	first   []move
	outcome outcome
}

func (s *study) assess(ctx context.Context, progress func(task string, done, total int)) (*findings.Controls, error) {
	a := &assessment{study: s, found: &findings.Controls{
		Currency: s.Settings.ForestValue.Currency, FirstYear: s.AsOf + 1, Horizon: s.Settings.Horizon,
		DiscountRate: s.Settings.DiscountRate, UrchinUnit: s.UrchinUnit, Prices: s.prices,
	}}
	parts := []func(context.Context) error{
		a.valuePlans, a.shareBudget, a.valueProgramme, a.varyBudget,
		a.valueResearch, a.valueMonitoring, a.breakEven, a.pressAndPulse, a.workPublishedExample,
	}
	// The parts are counted off one after another; each spreads its own work over the pool.
	steps := work.Pool{Workers: 1, Progress: progress}
	if err := steps.Each(ctx, "Valuing work on the reef", len(parts), func(i int) error { return parts[i](ctx) }); err != nil {
		return nil, err
	}
	return a.found, nil
}
