package controls

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/holdfast/holdfast/models/reeffit"
	"github.com/holdfast/holdfast/reports/findings"
)

// planOf solves a site's problem and plays the solution forward.
func (s *study) planOf(site *site, c chain, t terms) findings.ControlPlan {
	p := s.problemOf(site, c, t)
	solved := p.solve()
	plan := s.emptyPlan()
	plan.Value = floats.Dot(site.start, solved.value[0])
	reached := p.follow(solved, site.start, func(year, state int, m move, chance float64) {
		weight := chance * s.worthIn(year)
		culling, planted := s.workOf(site, state, m.row)
		if site.grid.block(state) == forestBlock {
			addCulling(&plan.Forest, culling, weight)
		} else {
			addCulling(&plan.Bare, culling, weight)
		}
		plan.Enhanced += weight * planted
		plan.YearlyBills[year] += chance * t.factorAt(site, state) * m.cost
	})
	for year, chances := range reached {
		plan.YearlyForest[year] = site.grid.forestShare(chances)
		plan.ForestYears += s.worthIn(year+1) * site.AreaHa * plan.YearlyForest[year]
	}
	plan.Bill = s.presentValue(plan.YearlyBills)
	return plan
}

// valueOf is planOf's value alone.
func (s *study) valueOf(site *site, c chain, t terms) float64 {
	return floats.Dot(site.start, s.problemOf(site, c, t).solve().value[0])
}

// worthIn returns today's worth of a unit some years from now.
func (s *study) worthIn(years int) float64 { return math.Pow(s.discount, float64(years)) }

// presentValue discounts sums paid at the start of each year.
func (s *study) presentValue(yearly []float64) float64 {
	total := 0.0
	for year, sum := range yearly {
		total += s.worthIn(year) * sum
	}
	return total
}

func (s *study) emptyPlan() findings.ControlPlan {
	return findings.ControlPlan{YearlyBills: make([]float64, s.Settings.Horizon), YearlyForest: make([]float64, s.Settings.Horizon)}
}

func addCulling(total *findings.Culling, c findings.Culling, weight float64) {
	total.Search += weight * c.Search
	total.Removed += weight * c.Removed
}

// plansOf returns each site's plan on some terms, and their total.
func (s *study) plansOf(ctx context.Context, chains []chain, t terms) ([]findings.ControlPlan, findings.ControlPlan, error) {
	plans, total := make([]findings.ControlPlan, len(s.sites)), s.emptyPlan()
	if err := s.eachSite(ctx, func(i int) { plans[i] = s.planOf(s.sites[i], chains[i], t) }); err != nil {
		return nil, total, err
	}
	for i, plan := range plans {
		total.Value += plan.Value
		total.Bill += plan.Bill
		total.ForestYears += plan.ForestYears
		total.Enhanced += plan.Enhanced
		addCulling(&total.Forest, plan.Forest, 1)
		addCulling(&total.Bare, plan.Bare, 1)
		floats.Add(total.YearlyBills, plan.YearlyBills)
		floats.AddScaled(total.YearlyForest, s.sites[i].AreaHa/s.area, plan.YearlyForest)
	}
	return plans, total, nil
}

func (a *assessment) valuePlans(ctx context.Context) error {
	var sites [4][]findings.ControlPlan
	totals := &a.found.Plans
	for i, plan := range []struct {
		total            *findings.ControlPlan
		inForest, onBare bool
	}{{&totals.Nothing, false, false}, {&totals.Prevent, true, false}, {&totals.Restore, false, true}, {&totals.Best, true, true}} {
		var err error
		if sites[i], *plan.total, err = a.plansOf(ctx, a.chains, a.terms.unlimited(plan.inForest, plan.onBare)); err != nil {
			return err
		}
	}
	for i, site := range a.sites {
		plans := findings.ByPlan[findings.ControlPlan]{Nothing: sites[0][i], Prevent: sites[1][i], Restore: sites[2][i], Best: sites[3][i]}
		a.found.Sites = append(a.found.Sites, findings.ControlSite{
			ID: site.ID, Name: site.Name, AreaHa: site.AreaHa, Forest: site.today.Forest, LastSurvey: site.LastSurvey, Plans: plans,
			Value: findings.ByPlan[float64]{Nothing: plans.Nothing.Value, Prevent: plans.Prevent.Value, Restore: plans.Restore.Value, Best: plans.Best.Value},
		})
	}
	return nil
}

// contestPlans sets prevention against restoration in each of some draws, as if that draw were the truth.
func (a *assessment) contestPlans(ctx context.Context) error {
	leads := make([][]float64, len(a.sites))
	err := a.eachSite(ctx, func(i int) {
		site := a.sites[i]
		for draw := range a.contests {
			c := a.chainOf(site, a.today[i], draw, draw+1)
			leads[i] = append(leads[i], a.valueOf(site, c, a.terms.unlimited(true, false))-a.valueOf(site, c, a.terms.unlimited(false, true)))
		}
	})
	if err != nil {
		return err
	}
	total := make([]float64, a.contests)
	for i, lead := range leads {
		floats.Add(total, lead)
		a.found.Sites[i].PreventionWins, _ = signShares(lead)
	}
	a.found.PreventionWins, a.found.RestorationWins = signShares(total)
	a.found.PreventionLead = estimate(total)
	return nil
}

func signShares(values []float64) (positive, negative float64) {
	for _, value := range values {
		if value > 0 {
			positive++
		} else if value < 0 {
			negative++
		}
	}
	return positive / float64(len(values)), negative / float64(len(values))
}

// pressAndPulse sets the work needed under the advised harvest policy beside that under current fishing.
func (a *assessment) pressAndPulse(ctx context.Context) error {
	if a.Fishing == nil {
		a.found.PressReason = "no harvest policy is advised"
		return nil
	}
	press := &findings.Press{Policy: a.Fishing.Policy}
	var err error
	if press.Current, err = a.billUnder(ctx, a.Fishing.Current); err != nil {
		return err
	}
	press.Advised, err = a.billUnder(ctx, a.Fishing.Advised)
	a.found.Press = press
	return err
}

func (s *study) billUnder(ctx context.Context, presses []reeffit.Press) (findings.PressBill, error) {
	chains, err := s.chainsUnder(ctx, presses)
	if err != nil {
		return findings.PressBill{}, err
	}
	_, best, err := s.plansOf(ctx, chains, s.terms.unlimited(true, true))
	if err != nil {
		return findings.PressBill{}, err
	}
	programme, err := s.sketch(ctx, chains, s.terms)
	return findings.PressBill{Bill: best.Bill, Value: best.Value, ProgrammeBill: s.presentValue(programme.bills), ProgrammeValue: programme.mean()}, err
}
