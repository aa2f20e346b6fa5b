package harvest

import (
	"math"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/models/reeffit"
	"github.com/holdfast/holdfast/reports/findings"
)

// maturing is the years that a new reserve takes to reach its full effect.
const maturing = 10

// run is one policy in one future. It is reused from future to future.
type run struct {
	*world
	plan   *plan
	stress config.Stress
	future *future

	stocks []stockRun
	sites  []siteRun
	// press is what bore on each zone in each year, with predators as a multiple of today's.
	press [][zones]reeffit.Press
	// forest runs from as_of to the horizon.
	forest []forestShare
	parts  findings.ScoreParts
	// loss is the forests' yearly chance of loss, as last seen.
	loss float64
	// yield is the discounted worth of all landings.
	yield float64
}

// stockRun is the course of one stock. Where a policy closes ground, biomass and
// F are those of the ground left open, scaled up to the whole.
type stockRun struct {
	// biomass starts config.MaxLag years before the policies do.
	biomass   []float64
	landed, f []float64
	// firstLimit is what the rule would allow in its first year, were the stock
	// known: the catch to advise.
	firstLimit, lastLimit float64
}

func (w *world) newRun() *run {
	r := &run{
		world: w, stocks: make([]stockRun, len(w.fisheries)), sites: make([]siteRun, len(w.areas)),
		press: make([][zones]reeffit.Press, w.years), forest: make([]forestShare, w.horizon+1),
	}
	for i := range r.stocks {
		r.stocks[i] = stockRun{biomass: make([]float64, config.MaxLag+w.years+1), landed: make([]float64, w.years), f: make([]float64, w.years)}
	}
	return r
}

// play closes the loop, year by year: estimate, rule, catch, stock, reef.
func (r *run) play(p *plan, stress config.Stress, f *future) {
	r.plan, r.stress, r.future = p, stress, f
	r.parts, r.yield, r.loss = findings.ScoreParts{}, 0, 0
	for i := range r.stocks {
		copy(r.stocks[i].biomass, f.stocks[i].past[:])
		r.stocks[i].lastLimit = r.fisheries[i].lastCatch()
	}
	if r.reef != nil {
		r.startReef()
	}
	for year := range r.years {
		now := r.stressIn(year)
		for i := range r.stocks {
			r.fish(i, year, now.Poaching)
		}
		if r.reef != nil {
			r.setPress(year, now)
			r.stepReef(year)
		}
	}
	if r.reef != nil {
		r.finishReef()
	}
}

func (r *run) stressIn(year int) config.Stress {
	since := year + 1 - r.stress.From
	if r.stress.From == 0 || since < 0 || r.stress.Years > 0 && since >= r.stress.Years {
		return config.Stress{UrchinGrowth: 1}
	}
	return r.stress
}

func (r *run) fish(i, year int, poaching float64) {
	stock, s, open := &r.future.stocks[i], &r.stocks[i], r.plan.open
	now, luck := config.MaxLag+year, stock.luck[year]
	seen := evidence{biomass: s.biomass[now-r.Settings.Errors.Lag] * luck.estimate, loss: r.loss, lastLimit: s.lastLimit}
	s.lastLimit = r.plan.rules[i].limit(stock, open, seen)
	if year == 0 {
		seen.biomass = s.biomass[now]
		s.firstLimit = r.plan.rules[i].limit(stock, open, seen)
	}

	legal := 0.0
	if open > 0 {
		legal = s.lastLimit * luck.catch / open
	}
	wanted := legal + (stock.illegalF+poaching*stock.recordedF)*s.biomass[now]
	next, taken := stock.model.Step(s.biomass[now], wanted)
	if taken < wanted {
		legal *= taken / wanted
	}
	s.biomass[now+1], s.landed[year], s.f[year] = next*luck.growth, legal*open, taken/s.biomass[now]
	if year < r.horizon {
		r.yield += r.discount[year] * r.fisheries[i].worth * s.landed[year]
	}
}

// setPress turns the year's stocks into what bears on each zone.
func (r *run) setPress(year int, stress config.Stress) {
	// The shares of the reef's urchins that fishing takes: today, under the
	// policy, and where only poachers fish.
	var takenToday, taken, poached float64
	predators := 1.0
	for i := range r.stocks {
		stock, s, given := &r.future.stocks[i], &r.stocks[i], r.fisheries[i].Config
		switch given.Role {
		case "predator":
			predators += r.predatorShare * (s.biomass[config.MaxLag+year]/stock.today() - 1)
		case "urchin":
			takenToday += given.ReefShare * stock.recordedF
			taken += given.ReefShare * s.f[year]
			poached += given.ReefShare * stock.recordedF * stress.Poaching
		}
	}
	ratio, guarded := r.future.reserveRatio, 1-stress.Poaching
	maturity := min(float64(year+1)/maturing, 1)
	press := &r.press[year]
	press[fished] = reeffit.Press{Predators: predators, UrchinMortality: mortality(taken) - mortality(takenToday)}
	press[reserved] = reeffit.Press{Predators: guarded + stress.Poaching/ratio, UrchinMortality: mortality(poached)}
	press[newlyClosed] = reeffit.Press{
		Predators:       predators + guarded*maturity*max(ratio-predators, 0),
		UrchinMortality: mortality(poached) - mortality(takenToday),
	}
	for z := range press {
		press[z].UrchinGrowth, press[z].KelpLoss = stress.UrchinGrowth-1, stress.KelpLoss
	}
}

// mortality is the instantaneous rate that takes a share in a year. No fishery
// finds every urchin.
func mortality(share float64) float64 {
	const most = 0.95
	return -math.Log1p(-min(share, most))
}
