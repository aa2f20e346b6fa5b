package brief

import (
	"fmt"
	"math"

	"github.com/holdfast/holdfast/reports/findings"
)

// Made-up results, with every part filled in. Tests change what they are about.

const asOf = 2024

func about(x, spread float64) findings.Estimate {
	return findings.Estimate{Estimate: x, Low: x / spread, High: x * spread}
}

func share(p float64) findings.Estimate {
	return findings.Estimate{Estimate: p, Low: p * p, High: math.Sqrt(p)}
}

func ratio(x float64) *findings.StockEstimate { return new(findings.StockEstimate(about(x, 1.3))) }

var siteNames = []string{"Tāwharanui", "X̱aayda Gwaay", "Île-à-Vache", "Gull Rock", "North Point", "Seal Cove"}

func edition(sites int) findings.Edition {
	r := &findings.Results{
		Format: findings.Format, Title: "Kelp forests of the Test Coast", AsOf: asOf, Seed: 1, Simulated: true,
		Warnings:    []string{"The catch of 2003 is a lower bound."},
		Assumptions: []findings.Assumption{{Key: "controls.discount_rate", Value: "0.03", Default: true, Note: "yearly discount rate"}},
		Stocks:      []findings.Stock{stock("lobster", "Spiny lobster"), stock("urchin", "Red urchin")},
		Reef:        reef(),
	}
	kelp := findings.Series{Name: "kelp", Unit: "count/m2", Source: "surveys.csv"}
	for i := range sites {
		id, name := fmt.Sprintf("S%03d", i), siteNames[i%len(siteNames)]
		if i >= len(siteNames) {
			name = fmt.Sprintf("%s, outer reef by the old lighthouse %d", name, i)
		}
		r.Sites = append(r.Sites, findings.Site{
			ID: id, Name: name, Group: siteNames[i%3], AreaHa: 10,
			Latitude: new(-36 + 0.1*math.Sin(float64(i))), Longitude: new(174 + 0.4*float64(i%3) + 0.1*math.Cos(float64(i*i))),
		})
		r.Reef.Sites = append(r.Reef.Sites, reefSite(id, i))
		kelp.Points = append(kelp.Points, findings.Point{Site: id, Year: 2000, Value: 1}, findings.Point{Site: id, Year: asOf, Value: 1})
	}
	r.Series = []findings.Series{kelp, {Name: "lobster.catch", Unit: "t", Source: "landings.csv", Confidential: true}}
	r.Policies, r.Harvest = policies()
	r.Controls = controls(r.Sites)
	return findings.Edition{Results: r, Run: findings.Run{ID: "2025-01-02", Period: "2025 Q1", Date: "2025-01-02", Version: "1.2.3"}}
}

func chances(urchins float64) findings.ReefChances {
	loss := 0.04 + 0.9*urchins/(urchins+54)
	return findings.ReefChances{Urchins: urchins, Loss: share(loss), Regrowth: share(0.5 * 6 / (urchins + 6))}
}

func reef() *findings.Reef {
	yes := findings.Verdict{Supported: true, Text: "The surveys support this."}
	r := &findings.Reef{
		UrchinUnit: "count/m2", KelpUnit: "count/m2", PredatorUnit: "count/m2", ForestAtLeast: 0.05,
		Collapse: findings.Estimate{Estimate: 54.321, Low: 38.2, High: 81.7}, Recovery: about(5.876, 1.5),
		TargetLoss: 0.1, TargetRegrowth: 0.3,
		LossTarget: findings.UrchinTarget{Urchins: new(3.9)}, RegrowthTarget: findings.UrchinTarget{Urchins: new(4.0)},
		Record:      findings.ReefRecord{FirstYear: 2000, LastYear: asOf, Surveys: 280, Losses: 21, Regrowths: 17},
		Verdicts:    findings.ReefVerdicts{Collapse: yes, Recovery: yes, Hysteresis: yes, Predators: yes, Skill: yes},
		Convergence: findings.ReefConvergence{Converged: true, RHat: 1.004, ESS: 812},
		Reliability: []findings.ReliabilityBin{{Forecast: 0.1, Observed: 0.13}, {Forecast: 0.85, Observed: 0.8}},
	}
	for u := 0.2; u < 200; u *= 1.2 {
		r.Curves = append(r.Curves, chances(u))
	}
	for ahead := 1; ahead <= 5; ahead++ {
		r.Outlook = append(r.Outlook, findings.ReefOutlook{Year: asOf + ahead, ForestShare: share(0.5 - 0.01*float64(ahead))})
		if score := 0.08 + 0.02*float64(ahead); ahead%2 == 1 {
			r.Hindcast = append(r.Hindcast, findings.Hindcast{
				Horizon: ahead, N: 100, Brier: score, BrierLogistic: score + 0.01, BrierMarkov: score + 0.02, FirstOrigin: 2010, LastOrigin: 2023,
			})
		}
	}
	return r
}

// reefSite gives the even sites a forest, which every fourth one lacked until 2022.
func reefSite(id string, i int) findings.ReefSite {
	urchins := math.Exp(2.5 + 2*math.Sin(float64(i)*1.7))
	at := chances(urchins)
	s := findings.ReefSite{ID: id, Forest: i%2 == 0, LastSurvey: asOf, Urchins: new(about(urchins, 1.4)), Loss: at.Loss, Regrowth: at.Regrowth}
	s.Status, s.Target.Urchins = reefClasses[3*(i%2)+i/2%3], new(3.5)
	for year := 2000; year <= asOf; year++ {
		past := findings.ReefYear{Year: year, Surveyed: findings.SurveyedBare}
		if s.Forest && (i%4 != 0 || year >= 2022) || year < 2000+i%9 {
			past.Surveyed, past.PForest = findings.SurveyedForest, 1
		}
		s.History = append(s.History, past)
	}
	s.Forecast = []findings.Forecast{{Year: asOf + 5, PForest: 0.7 - at.Loss.Estimate/2}}
	return s
}

func stock(id, name string) findings.Stock {
	s := findings.Stock{
		ID: id, Name: name, Basis: findings.BasisData, Method: "bayes", Year: asOf, Unit: "t",
		MSY: ratio(412), BBmsy: ratio(1.234), FFmsy: ratio(0.712),
		Kobe: &findings.Kobe{Healthy: 0.8, Overfishing: 0.05, Overfished: 0.1, Both: 0.05},
		Checks: []findings.StockCheck{
			{Name: "convergence", Label: "Convergence", Passed: true},
			{Name: "runs", Label: "Residual runs", Meaning: "The index lies on one side of the fit for long stretches.", Mend: "Look for a change in the survey."},
		},
		Indices: []findings.StockIndex{{Name: id + ".index.1", Unit: "count/m2"}},
	}
	for year := 2000; year <= asOf; year++ {
		size := 1.234 + 0.4*math.Sin(float64(asOf-year)/5)
		s.Years = append(s.Years, findings.StockYear{Year: year, Catch: new(400 / size), BBmsy: ratio(size), FFmsy: ratio(0.712 * 1.234 / size)})
		s.Indices[0].Points = append(s.Indices[0].Points, findings.IndexPoint{Year: year, Observed: size + 0.1*math.Cos(float64(year*year)), Fitted: ratio(size)})
	}
	return s
}

func policies() ([]findings.Policy, *findings.Harvest) {
	var all []findings.Policy
	for i, name := range []string{"Current fishing", "Lobster fishing down a quarter", "Lobster fishery closed"} {
		step := float64(i)
		p := findings.Policy{
			Name: name, Description: "fishes less for lobster", Score: new(about(50+3.2*step, 1.2)), Parts: &findings.ScoreParts{},
			Rank: 3 - i, WithinLimits: i < 2, Recommended: i == 1, OnFront: true,
			Yield: new(1 - 0.08*step*step), Revenue: new(100e6 * (1 - 0.08*step*step)), Weighting: &findings.WeightSensitivity{Leads: 0.9},
		}
		if i > 0 {
			p.Difference = &findings.Difference{Points: about(3.2*step, 2), PBetter: 0.97, Verdict: findings.VerdictBetter}
		}
		if i == 2 {
			p.Breaches = []findings.Breach{{Limit: findings.LimitRevenue, Stock: "lobster"}}
		}
		fishery := findings.Fishery{Stock: "lobster", Name: "Spiny lobster", Risk: new(0.04 / (1 + step)), Targets: &findings.FisheryTargets{PHealthy: 0.8}}
		for year := range 31 {
			p.Years = append(p.Years, findings.PolicyYear{Year: asOf + year, Forest: share(0.5 + step*float64(year)/600), PForestKept: 0.5 + step/10})
			fishery.Years = append(fishery.Years, findings.FisheryYear{Year: asOf + 1 + year, PFUnderFmsy: 0.8 + step/10, PBOverHalfBmsy: 0.95, PHealthy: 0.6 + step/9})
		}
		p.Fisheries = []findings.Fishery{fishery}
		all = append(all, p)
	}
	return all, &findings.Harvest{
		Horizon: 30, Draws: 1000, Currency: "USD", RankedBy: findings.RankedByScore,
		Labels:   findings.HarvestLabels{Capital: "Forest", Margin: "Margin", Resistance: "Resistance", Recovery: "Recovery", Forest: "Share of reef in forest"},
		Weights:  findings.ScoreParts{Capital: 0.25, Margin: 0.25, Resistance: 0.25, Recovery: 0.25},
		Limits:   findings.HarvestLimits{RevenueAtLeast: new(0.8), CatchAtMost: 1.25},
		Baseline: all[0].Name, Recommended: all[1].Name, Verdict: findings.VerdictBetter,
		Catches: []findings.CatchAdvice{
			{Name: "Spiny lobster", Year: asOf + 1, Rule: "three quarters of today's rate", Catch: new(about(243, 1.2)), Unit: "t", Change: &findings.Estimate{Estimate: -0.25, Low: -0.3, High: -0.2}, Today: "the 2024 catch"},
		},
		CrossChecks: []findings.Trial{{Name: "rocky-reef", Leader: all[1].Name, Agrees: true}},
	}
}

func controls(sites []findings.Site) *findings.Controls {
	plan := func(value, gain float64) findings.ControlPlan {
		p := findings.ControlPlan{Value: value, Bill: gain * 3e7}
		for year := range 20 {
			p.YearlyBills, p.YearlyForest = append(p.YearlyBills, gain*1e7), append(p.YearlyForest, 0.5+gain*(1-math.Exp(-float64(year+1)/4)))
		}
		return p
	}
	c := &findings.Controls{
		OptionValue: 71234, Spent: 987654, Budget: new(1e6), Currency: "USD", FirstYear: asOf + 1, Horizon: 20, DiscountRate: 0.03, UrchinUnit: "count/m2",
		Prices: findings.ControlPrices{ForestValue: 29900, RestorationFactor: 1.75},
		Plans:  findings.ByPlan[findings.ControlPlan]{Nothing: plan(70e6, 0), Prevent: plan(101e6, 0.3), Restore: plan(95e6, 0.25), Best: plan(110e6, 0.4)},
		Contest: findings.Contest{
			Forests: 6, PreventionWins: 0.81, RestorationWins: 0.19, PreventionLead: findings.Estimate{Estimate: 6e6, Low: -2.04e6, High: 13e6},
		},
		Programme: findings.Programme{Value: 94e6, Gain: 24e6, GainSE: 1e5, Bill: 14e6, YearlyForest: plan(0, 0.2).YearlyForest},
		Research:  findings.Learning{Verdict: findings.LearningPays, Worth: 121234, Cost: 50000, OptionValue: 71234},
		BreakEven: findings.BreakEven{ForestValue: findings.Crossing{At: new(3100.0)}, RestorationFactor: findings.Crossing{At: new(0.6)}},
	}
	for i, site := range sites {
		s := findings.ControlSite{ID: site.ID, Action: findings.ActionNothing, Forest: i%2 == 0, Urchins: new(12.3), PForest: 0.9, PForestUntreated: 0.7}
		if i%4 == 0 {
			s.Action, s.Cost, s.Gain, s.Target = findings.ActionCull, 123456, 4e5/float64(i+1), new(2.0)
		}
		c.Sites = append(c.Sites, s)
	}
	return c
}
