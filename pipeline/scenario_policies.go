package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/policy/harvest"
	"github.com/holdfast/holdfast/policy/scenario"
	"github.com/holdfast/holdfast/reports/findings"
)

// scoreScenarioPolicies is the policies stage of a project whose model is a published one.
func scoreScenarioPolicies(ctx context.Context, g given, stocks stocksResult, reef scenarioResult) (policiesResult, error) {
	settings := g.project.Policies
	if settings == nil {
		return policiesResult{outcome: outcome{skipped: "the project has no policies"}}, nil
	}
	loop, err := runRules(ctx, g, stocks)
	if err != nil {
		return policiesResult{}, err
	}
	compared, err := reef.model.Compare(ctx, g.pool, g.seed.Named("scenario policies"), loop.effects)
	if err != nil {
		return policiesResult{}, err
	}
	policies := make([]findings.Policy, len(settings.Candidates))
	for i, trial := range compared.Trials {
		policies[i] = loop.policy(g, i, trial)
		keepToBasis(&policies[i], trial, stocks)
		var baseline []findings.ScoreParts
		if i > 0 {
			baseline = compared.Trials[0].Futures
		}
		harvest.Score(&policies[i], settings.Weights, trial.Futures, baseline)
	}
	h := harvest.Judge(settings, policies)
	h.Model, h.Scenario, h.Labels, h.Draws = reef.scenario.Model, !reef.scenario.Fitted, compared.Labels, len(compared.Trials[0].Futures)
	h.Notes = append(compared.Notes, h.Notes...)
	result := policiesResult{policies: policies, harvest: h}
	best := slices.IndexFunc(policies, func(p findings.Policy) bool { return p.Recommended })
	switch {
	case best < 0:
		result.warnings = []string{"No harvest policy is recommended. " + h.Reason}
	case loop.policies != nil:
		h.Catches, err = loop.catchesUnder(ctx, g, settings.Candidates[best])
	default:
		h.Catches = append(h.Catches, compared.Trials[best].Catches...)
	}
	h.Catches = withUnadvised(h.Catches, g, best >= 0)
	return result, err
}

// keepToBasis holds a scenario to the stocks' own assessments: no amounts for
// a stock whose size the data do not fix, and no change for a withheld one.
func keepToBasis(p *findings.Policy, trial scenario.Trial, stocks stocksResult) {
	for _, stock := range stocks.fisheries {
		withheld, id := stock.basis == findings.BasisWithheld, stock.stock.ID
		if withheld && slices.Contains(trial.Changes, id) {
			p.Barred = fmt.Sprintf("It changes the fishing of %s, whose advice is withheld.", stock.stock.Name)
		}
		i := slices.IndexFunc(trial.Catches, func(a findings.CatchAdvice) bool { return a.Stock == id })
		switch {
		case i < 0:
		case withheld:
			advice := &trial.Catches[i]
			*advice = findings.CatchAdvice{Stock: id, Name: advice.Name, Year: advice.Year, Reason: "No catch is advised, because its advice is withheld."}
		case stock.basis == findings.BasisPriors:
			advice := &trial.Catches[i]
			advice.Catch, advice.Unit, advice.Reason = nil, "", "The stock's size rests on priors, so catch is given only as a change."
		}
	}
}

// ruleLoop is the project's stocks run under each candidate's harvest rules,
// with no reef. Its fields are nil where there is nothing to run.
type ruleLoop struct {
	problem  harvest.Problem
	policies []findings.Policy
	effects  [][]scenario.Effect
	// barred holds, for each candidate, why its rules cannot be run.
	barred []string
}

// runRules leaves the invasion model to fish its own stocks.
func runRules(ctx context.Context, g given, stocks stocksResult) (ruleLoop, error) {
	candidates := g.project.Policies.Candidates
	loop := ruleLoop{barred: make([]string, len(candidates)), problem: harvest.Problem{AsOf: g.data.AsOf, Stocks: harvestStocks(stocks)}}
	if g.project.Reef.Invasion != nil || !slices.ContainsFunc(candidates, func(c config.Candidate) bool { return len(c.Harvest) > 0 }) {
		return loop, nil
	}
	if !slices.ContainsFunc(loop.problem.Stocks, func(s harvest.Stock) bool { return len(s.Draws) > 0 }) {
		for i, candidate := range candidates {
			if len(candidate.Harvest) > 0 {
				loop.barred[i] = "It changes the fishing of a stock that cannot be projected."
			}
		}
		return loop, nil
	}
	run, err := loop.run(ctx, g, append(slices.Clip(candidates), config.Candidate{}))
	if err != nil {
		return loop, err
	}
	loop.policies = run.Policies
	current := run.Policies[len(candidates)]
	for i, policy := range run.Policies[:len(candidates)] {
		loop.barred[i] = policy.Barred
		loop.effects = append(loop.effects, effectsOf(stocks.fisheries, policy, current))
	}
	return loop, nil
}

func (l ruleLoop) run(ctx context.Context, g given, candidates []config.Candidate) (*harvest.Result, error) {
	settings := *g.project.Policies
	// The limits are applied once the scores are in.
	settings.Candidates, settings.Limits = candidates, config.Limits{StockRiskAtMost: new(1.0), CatchAtMost: 1e300}
	l.problem.Settings = &settings
	return harvest.Run(ctx, g.pool, g.seed.Named("policies"), l.problem)
}

func (l ruleLoop) catchesUnder(ctx context.Context, g given, candidate config.Candidate) ([]findings.CatchAdvice, error) {
	run, err := l.run(ctx, g, []config.Candidate{candidate})
	if err != nil {
		return nil, err
	}
	return run.Harvest.Catches, nil
}

func effectsOf(stocks []fishery, policy, current findings.Policy) []scenario.Effect {
	biomass := func(f findings.Fishery) (total float64) {
		for _, year := range f.Years {
			total += year.BBmsy.Estimate
		}
		return total
	}
	ratio := func(to, from float64) float64 {
		if from <= 0 {
			return 1
		}
		return to / from
	}
	var effects []scenario.Effect
	for j, f := range policy.Fisheries {
		now := current.Fisheries[j]
		fished := stocks[slices.IndexFunc(stocks, func(s fishery) bool { return s.stock.ID == f.Stock })]
		fmsy := 0.0
		for _, draw := range fished.draws {
			fmsy += draw.FMSY() / float64(len(fished.draws))
		}
		effects = append(effects, scenario.Effect{
			Role: fished.stock.Role, Fishing: ratio(f.Targets.FFmsy, now.Targets.FFmsy), Biomass: ratio(biomass(f), biomass(now)),
			UrchinDeaths: fished.stock.ReefShare * fmsy * (f.Targets.FFmsy - now.Targets.FFmsy),
		})
	}
	return effects
}

// policy joins a candidate's trial to its rules. The project's own stocks, where
// they were run, take the place of the model's fisheries.
func (l ruleLoop) policy(g given, i int, trial scenario.Trial) findings.Policy {
	candidate := g.project.Policies.Candidates[i]
	p := findings.Policy{Name: candidate.Name, Description: trial.Description, Barred: l.barred[i], Years: trial.Years, Fisheries: trial.Fisheries}
	if g.project.Reef.Invasion == nil && len(candidate.Harvest) > 0 {
		p.Description = strings.TrimSpace(fmt.Sprint(harvest.Describe(candidate, g.project.Stocks), " ", p.Description))
	}
	p.Description = cmp.Or(p.Description, harvest.Describe(config.Candidate{}, nil))
	if l.policies != nil {
		p.Fisheries, p.Yield, p.YieldDifference = l.policies[i].Fisheries, l.policies[i].Yield, l.policies[i].YieldDifference
	}
	return p
}

// withUnadvised gives every stock an entry, in the project's order.
func withUnadvised(advised []findings.CatchAdvice, g given, recommended bool) []findings.CatchAdvice {
	reason := "No catch is advised, because no policy can be recommended."
	if recommended {
		reason = "No catch is advised, because no policy sets this stock's catch."
	}
	catches := []findings.CatchAdvice{}
	for _, stock := range g.project.Stocks {
		advice := findings.CatchAdvice{Stock: stock.ID, Name: stock.Name, Year: g.data.AsOf + 1, Reason: reason}
		if i := slices.IndexFunc(advised, func(a findings.CatchAdvice) bool { return a.Stock == stock.ID }); i >= 0 {
			advice = advised[i]
		}
		catches = append(catches, advice)
	}
	return catches
}
