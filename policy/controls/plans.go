package controls

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/holdfast/holdfast/models/reeffit"
	"github.com/holdfast/holdfast/reports/findings"
)

// trial is a plan played, exactly, in each draw of the posterior.
//
// A plan is chosen on transitions averaged over the draws, but they would
// misstate its value: they forget from year to year which draw is the truth,
// so that a reef which may not suit kelp at all seems sure to regrow in time.
type trial struct {
	findings.ControlPlan
	byDraw []float64
}

// tryPlans solves a site's problem on each of some terms, and tries the solutions.
func (s *study) tryPlans(site *site, w world, all ...terms) []trial {
	trials, problems, solutions := make([]trial, len(all)), make([]problem, len(all)), make([]solution, len(all))
	// visits[plan][year][state] is the chance of starting the year there.
	visits := make([][][]float64, len(all))
	for i, t := range all {
		problems[i] = s.problemOf(site, w.chains[site.index], t)
		solutions[i], trials[i], visits[i] = problems[i].solve(), s.newTrial(), newChain(s.Settings.Horizon, len(site.start))
	}
	weight, start := 1/float64(s.draws), make([]float64, len(site.start))
	for draw := range s.draws {
		c := s.chainOf(site, w.presses[site.index], draw, draw+1)
		clear(start)
		start[s.startIn(site, draw)] = 1
		for i, p := range problems {
			p.chain = c
			value := 0.0
			reached := p.follow(solutions[i], start, func(year, state int, cost, chance float64) {
				visits[i][year][state] += weight * chance
				value -= s.worth[year] * chance * cost
			})
			for year, chances := range reached {
				forest := site.grid.forestShare(chances)
				trials[i].YearlyForest[year] += weight * forest
				value += s.worth[year+1] * forest * site.AreaHa * all[i].forestValue
			}
			trials[i].byDraw[draw] = value
		}
	}
	for i, t := range all {
		s.tally(&trials[i], site, t, solutions[i], visits[i])
	}
	return trials
}

// tally adds up a plan's work and worth from the states that it visits.
func (s *study) tally(plan *trial, site *site, t terms, solved solution, visits [][]float64) {
	for year, chances := range visits {
		for state, chance := range chances {
			m := site.moves[state][solved.choice[year][state]]
			culling, planted := s.workOf(site, state, m.row)
			if site.grid.block(state) == forestBlock {
				addCulling(&plan.Forest, culling, chance*s.worth[year])
			} else {
				addCulling(&plan.Bare, culling, chance*s.worth[year])
			}
			plan.Enhanced += chance * s.worth[year] * planted
			plan.YearlyBills[year] += chance * t.factorAt(site, state) * m.cost
		}
		plan.ForestYears += s.worth[year+1] * site.AreaHa * plan.YearlyForest[year]
	}
	plan.Bill = s.presentValue(plan.YearlyBills)
	plan.Value = t.forestValue*plan.ForestYears - plan.Bill
}

// presentValue discounts sums paid at the start of each year.
func (s *study) presentValue(yearly []float64) float64 {
	return floats.Dot(yearly, s.worth[:len(yearly)])
}

func (s *study) newTrial() trial {
	years := s.Settings.Horizon
	return trial{findings.ControlPlan{YearlyBills: make([]float64, years), YearlyForest: make([]float64, years)}, make([]float64, s.draws)}
}

func addCulling(total *findings.Culling, c findings.Culling, weight float64) {
	total.Search += weight * c.Search
	total.Removed += weight * c.Removed
}

// totalOf adds up one plan of each site.
func (s *study) totalOf(planAt func(site int) trial) trial {
	total := s.newTrial()
	for i, site := range s.sites {
		plan := planAt(i)
		total.Value += plan.Value
		total.Bill += plan.Bill
		total.ForestYears += plan.ForestYears
		total.Enhanced += plan.Enhanced
		addCulling(&total.Forest, plan.Forest, 1)
		addCulling(&total.Bare, plan.Bare, 1)
		floats.Add(total.YearlyBills, plan.YearlyBills)
		floats.AddScaled(total.YearlyForest, site.AreaHa/s.area, plan.YearlyForest)
		floats.Add(total.byDraw, plan.byDraw)
	}
	return total
}

// better returns the first of the trials that is worth most.
func better(trials ...trial) trial {
	return slices.MaxFunc(trials, func(a, b trial) int { return cmp.Compare(a.Value, b.Value) })
}

func (a *assessment) valuePlans(ctx context.Context) error {
	t, tried := a.terms, make([][]trial, len(a.sites))
	err := a.eachSite(ctx, func(i int) {
		tried[i] = a.tryPlans(a.sites[i], a.today, t.unlimited(false, false), t.unlimited(true, false), t.unlimited(false, true), t.unlimited(true, true))
	})
	if err != nil {
		return err
	}
	plans := make([]findings.ByPlan[trial], len(a.sites))
	for i, site := range a.sites {
		// A plan may always keep to a narrower one, and does where that fares better.
		p := &plans[i]
		p.Nothing = tried[i][0]
		p.Prevent, p.Restore = better(p.Nothing, tried[i][1]), better(p.Nothing, tried[i][2])
		p.Best = better(p.Prevent, p.Restore, tried[i][3])
		wins, _, _ := contest(*p)
		a.found.Sites = append(a.found.Sites, findings.ControlSite{
			ID: site.ID, Name: site.Name, AreaHa: site.AreaHa, Forest: site.today.Forest, LastSurvey: site.LastSurvey, Plans: published(*p), PreventionWins: wins,
			Value: findings.ByPlan[float64]{Nothing: p.Nothing.Value, Prevent: p.Prevent.Value, Restore: p.Restore.Value, Best: p.Best.Value},
		})
	}
	total := findings.ByPlan[trial]{
		Nothing: a.totalOf(func(i int) trial { return plans[i].Nothing }), Prevent: a.totalOf(func(i int) trial { return plans[i].Prevent }),
		Restore: a.totalOf(func(i int) trial { return plans[i].Restore }), Best: a.totalOf(func(i int) trial { return plans[i].Best }),
	}
	a.found.Plans = published(total)
	a.found.PreventionWins, a.found.RestorationWins, a.found.PreventionLead = contest(total)
	return a.calibrate(ctx, total.Nothing.Value, a.totalOf(func(i int) trial { return tried[i][3] }).Value)
}

func published(p findings.ByPlan[trial]) findings.ByPlan[findings.ControlPlan] {
	return findings.ByPlan[findings.ControlPlan]{Nothing: p.Nothing.ControlPlan, Prevent: p.Prevent.ControlPlan, Restore: p.Restore.ControlPlan, Best: p.Best.ControlPlan}
}

// contest returns the shares of draws in which prevention and restoration each win, and prevention's lead.
func contest(p findings.ByPlan[trial]) (prevention, restoration float64, lead findings.Estimate) {
	leads := floats.SubTo(make([]float64, len(p.Prevent.byDraw)), p.Prevent.byDraw, p.Restore.byDraw)
	share := func(sign float64) float64 {
		return float64(floats.Count(func(lead float64) bool { return sign*lead > 0 }, leads)) / float64(len(leads))
	}
	return share(1), share(-1), estimate(leads)
}

// pressAndPulse sets the work needed under the advised harvest policy beside that under current fishing.
func (a *assessment) pressAndPulse(ctx context.Context) (err error) {
	if a.Fishing == nil {
		a.found.PressReason = "no harvest policy is advised"
		return nil
	}
	press := &findings.Press{Policy: a.Fishing.Policy}
	if press.Current, err = a.billUnder(ctx, a.Fishing.Current); err != nil {
		return err
	}
	if press.Advised = press.Current; !slices.Equal(a.Fishing.Advised, a.Fishing.Current) {
		press.Advised, err = a.billUnder(ctx, a.Fishing.Advised)
	}
	a.found.Press = press
	return err
}

func (s *study) billUnder(ctx context.Context, presses []reeffit.Press) (findings.PressBill, error) {
	w, err := s.worldUnder(ctx, presses)
	if err != nil {
		return findings.PressBill{}, err
	}
	plans := make([]trial, len(s.sites))
	if err := s.eachSite(ctx, func(i int) { plans[i] = s.tryPlans(s.sites[i], w, s.terms.unlimited(true, true))[0] }); err != nil {
		return findings.PressBill{}, err
	}
	best := s.totalOf(func(i int) trial { return plans[i] })
	programme, err := s.sketch(ctx, w, s.terms)
	return findings.PressBill{Bill: best.Bill, Value: best.Value, ProgrammeBill: s.presentValue(programme.bills), ProgrammeValue: programme.mean()}, err
}
