package harvest

import (
	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/prose"
	"github.com/holdfast/holdfast/reports/findings"
)

// policies turns a trial's tallies into findings, ready for Judge.
func (w *world) policies(t *trial) []findings.Policy {
	stocks := make([]config.Stock, len(w.Stocks))
	for i, stock := range w.Stocks {
		stocks[i] = *stock.Config
	}
	baseline := t.tallies[0]
	policies := make([]findings.Policy, len(w.Settings.Candidates))
	for i := range policies {
		p, tally := &policies[i], t.tallies[i]
		p.Name, p.Description, p.Barred = tally.plan.Name, Describe(tally.plan.Candidate, stocks), tally.plan.barred
		tally.score.fill(p)
		if baseline.yield > 0 {
			p.Yield = new(tally.yield / baseline.yield)
			p.YieldDifference = tally.yieldGain.difference(100 * tally.runs / baseline.yield)
		} else if w.reef == nil {
			// With nothing to be a share of, yield is set against today's catch.
			p.Yield = new(tally.yield / tally.runs / w.todaysYield())
			p.YieldDifference = tally.yieldGain.difference(100 / w.todaysYield())
		}
		for j := range w.fisheries {
			p.Fisheries = append(p.Fisheries, w.fishery(j, tally, baseline))
		}
		for year := range tally.forest {
			f := &tally.forest[year]
			p.Years = append(p.Years, findings.PolicyYear{Year: w.AsOf + year, Forest: f.tossed.about(f.expected / tally.runs), PForestKept: f.kept / tally.runs})
		}
	}
	return policies
}

// todaysYield is the yield of landing today's catch in every year.
func (w *world) todaysYield() float64 {
	yield := 0.0
	for _, f := range w.fisheries {
		for _, discount := range w.discount {
			yield += discount * f.worth * f.today
		}
	}
	return yield
}

func (w *world) fishery(i int, policy, baseline *tally) findings.Fishery {
	f, t := &w.fisheries[i], &policy.fisheries[i]
	meanCatch := t.landed / policy.runs / float64(w.horizon)
	found := findings.Fishery{
		Stock: f.Config.ID, Name: f.Config.Name, Rule: describeRule(policy.plan.rules[i].Rule), Unit: f.Unit,
		CatchVsToday: new(meanCatch / f.today), CatchChange: t.change / policy.runs,
		Reason: f.whyNoAmounts(),
	}
	if found.Reason == "" {
		found.MeanCatch = &meanCatch
	}
	if f.showsRevenue() {
		found.Revenue, found.Currency = new(f.price*t.discounted/policy.runs), f.Config.Price.Currency
	} else if !f.Confidential {
		found.Reason = prose.Sentences(found.Reason, "The stock has no price.")
	}
	if earned := baseline.fisheries[i].discounted; earned > 0 {
		found.RevenueVsBaseline = new(t.discounted / earned)
	}
	w.addYears(&found, f, t, policy)
	return found
}

// addYears adds each year's figures, and those that sum them up.
func (w *world) addYears(found *findings.Fishery, f *fishery, t *fisheryTally, policy *tally) {
	targets := findings.FisheryTargets{FFmsy: t.fFmsy.quantile(0.5)}
	risk, peak := 0.0, t.firstLimit.quantile(0.5)
	for year := range t.years {
		y := &t.years[year]
		landed := y.landed.aboutMedian()
		risk, peak = max(risk, y.depleted/policy.runs), max(peak, landed.Estimate)
		targets.PFUnderFmsy += y.underFmsy
		targets.PBOverHalfBmsy += y.overHalfBmsy
		targets.PHealthy += y.healthy
		if policy.detailed {
			found.Years = append(found.Years, findings.FisheryYear{
				Year: w.AsOf + 1 + year, CatchVsToday: rescaled(landed, f.today, 0),
				BBmsy: y.bBmsy.aboutMedian(), FFmsy: y.fFmsy.aboutMedian(),
				PFUnderFmsy: y.underFmsy / policy.runs, PBOverHalfBmsy: y.overHalfBmsy / policy.runs,
				PHealthy: y.healthy / policy.runs, Risk: y.depleted / policy.runs,
			})
		}
	}
	runYears := policy.runs * float64(w.horizon)
	targets.PFUnderFmsy /= runYears
	targets.PBOverHalfBmsy /= runYears
	targets.PHealthy /= runYears
	found.Targets, found.Risk, found.PeakVsRecord = &targets, &risk, new(peak/f.record)
}

// rescaled returns e/unit + shift.
func rescaled(e findings.Estimate, unit, shift float64) findings.Estimate {
	return findings.Estimate{Estimate: e.Estimate/unit + shift, Low: e.Low/unit + shift, High: e.High/unit + shift}
}

// whyNoAmounts is empty where catches may be given in the stock's unit.
func (f *fishery) whyNoAmounts() string {
	switch {
	case f.Confidential:
		return "The catch is confidential, so it is given only as a change."
	case f.Basis == findings.BasisPriors:
		return "The stock's size rests on priors, so catch is given only as a change."
	}
	return ""
}

func (w *world) pressBySite(t *tally) []Press {
	if w.reef == nil {
		return nil
	}
	var means [zones]Press
	for z, sums := range t.press {
		for year := range w.horizon {
			means[z].Predators = append(means[z].Predators, sums.Predators[year]/t.runs)
			means[z].UrchinMortality = append(means[z].UrchinMortality, sums.UrchinMortality[year]/t.runs)
		}
	}
	bySite := make([]Press, len(t.plan.zones))
	for i, z := range t.plan.zones {
		bySite[i] = means[z]
	}
	return bySite
}
