package scenario

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/policy/harvest"
	"github.com/holdfast/holdfast/reports/findings"
)

// Compare scores and ranks the project's candidates in the model, with their
// harvest rules run on the project's stocks.
func (r *Reef) Compare(ctx context.Context, stocks []harvest.Stock, workers int) (*harvest.Result, error) {
	settings := r.project.Policies
	loop := &ruleLoop{project: r.project, problem: harvest.Problem{AsOf: r.data.AsOf, Stocks: stocks}, workers: workers}
	if err := loop.runRules(ctx); err != nil {
		return nil, err
	}
	compared, err := r.runTrials(ctx, work.New(ctx, workers), random.Seed(r.project.Seed).Named("scenario policies"), loop.effects)
	if err != nil {
		return nil, err
	}
	policies := make([]findings.Policy, len(settings.Candidates))
	for i, trial := range compared.Trials {
		policies[i] = loop.policy(i, trial)
		keepToBasis(&policies[i], trial, stocks)
		var baseline []findings.ScoreParts
		if i > 0 {
			baseline = compared.Trials[0].Futures
		}
		harvest.Score(&policies[i], settings.Weights, trial.Futures, baseline)
	}
	h := harvest.Judge(settings, policies)
	h.Model, h.Scenario, h.Labels, h.Draws = r.setup.Model.Name, r.zone == nil || r.zone.fit == nil, compared.Labels, len(compared.Trials[0].Futures)
	h.Notes = append(compared.Notes, h.Notes...)

	catchesUnder := func(i int) (catches []findings.CatchAdvice, err error) {
		switch {
		case i < 0:
		case loop.policies != nil:
			catches, err = loop.catchesUnder(ctx, settings.Candidates[i])
		default:
			catches = compared.Trials[i].Catches
		}
		return r.withUnadvised(catches, i >= 0), err
	}
	h.Catches, err = catchesUnder(slices.IndexFunc(policies, func(p findings.Policy) bool { return p.Recommended }))
	if err == nil && h.Verdict == findings.VerdictIndistinct && policies[0].WithinLimits {
		h.BaselineCatches, err = catchesUnder(0)
	}
	return &harvest.Result{Policies: policies, Harvest: h}, err
}

// keepToBasis holds a scenario to the stocks' own assessments: no amounts for
// a stock whose size the data do not fix, and no change for a withheld one.
func keepToBasis(p *findings.Policy, trial policyRuns, stocks []harvest.Stock) {
	for _, stock := range stocks {
		withheld, id := stock.Basis == findings.BasisWithheld, stock.Config.ID
		if withheld && slices.Contains(trial.Changes, id) {
			p.Barred = fmt.Sprintf("It changes the fishing of %s, whose advice is withheld.", stock.Config.Name)
		}
		i := slices.IndexFunc(trial.Catches, func(a findings.CatchAdvice) bool { return a.Stock == id })
		switch {
		case i < 0:
		case withheld:
			advice := &trial.Catches[i]
			*advice = findings.CatchAdvice{Stock: id, Name: advice.Name, Year: advice.Year, Reason: "No catch is advised, because its advice is withheld."}
		case stock.Basis == findings.BasisPriors:
			advice := &trial.Catches[i]
			advice.Catch, advice.Unit, advice.Reason = nil, "", "The stock's size rests on priors, so catch is given only as a change."
		}
	}
}

// ruleLoop is the project's stocks run under each candidate's harvest rules,
// with no reef. Its lists are nil where there is nothing to run.
type ruleLoop struct {
	project  *config.Project
	workers  int
	problem  harvest.Problem
	policies []findings.Policy
	effects  [][]effect
	// barred holds, for each candidate, why its rules cannot be run.
	barred []string
}

// runRules leaves the invasion model to fish its own stocks.
func (l *ruleLoop) runRules(ctx context.Context) error {
	candidates := l.project.Policies.Candidates
	l.barred = make([]string, len(candidates))
	if l.project.Reef.Invasion != nil || !slices.ContainsFunc(candidates, func(c config.Candidate) bool { return len(c.Harvest) > 0 }) {
		return nil
	}
	if !slices.ContainsFunc(l.problem.Stocks, func(s harvest.Stock) bool { return len(s.Draws) > 0 }) {
		for i, candidate := range candidates {
			if len(candidate.Harvest) > 0 {
				l.barred[i] = "It changes the fishing of a stock that cannot be projected."
			}
		}
		return nil
	}
	run, err := l.run(ctx, append(slices.Clip(candidates), config.Candidate{}))
	if err != nil {
		return err
	}
	l.policies = run.Policies
	current := run.Policies[len(candidates)]
	for i, policy := range run.Policies[:len(candidates)] {
		l.barred[i] = policy.Barred
		l.effects = append(l.effects, effectsOf(l.problem.Stocks, policy, current))
	}
	return nil
}

func (l ruleLoop) run(ctx context.Context, candidates []config.Candidate) (*harvest.Result, error) {
	settings := *l.project.Policies
	// The limits are applied once the scores are in.
	settings.Candidates, settings.Limits = candidates, config.Limits{StockRiskAtMost: new(1.0), CatchAtMost: 1e300}
	l.problem.Settings = &settings
	return harvest.Run(ctx, l.problem, int64(random.Seed(l.project.Seed).Named("policies")), l.workers)
}

func (l ruleLoop) catchesUnder(ctx context.Context, candidate config.Candidate) ([]findings.CatchAdvice, error) {
	run, err := l.run(ctx, []config.Candidate{candidate})
	if err != nil {
		return nil, err
	}
	return run.Harvest.Catches, nil
}

func effectsOf(stocks []harvest.Stock, policy, current findings.Policy) []effect {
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
	var effects []effect
	for j, f := range policy.Fisheries {
		now := current.Fisheries[j]
		fished := stocks[slices.IndexFunc(stocks, func(s harvest.Stock) bool { return s.Config.ID == f.Stock })]
		fmsy := 0.0
		for _, draw := range fished.Draws {
			fmsy += draw.FMSY() / float64(len(fished.Draws))
		}
		effects = append(effects, effect{
			Role: fished.Config.Role, Fishing: ratio(f.Targets.FFmsy, now.Targets.FFmsy), Biomass: ratio(biomass(f), biomass(now)),
			UrchinDeaths: fished.Config.ReefShare * fmsy * (f.Targets.FFmsy - now.Targets.FFmsy),
		})
	}
	return effects
}

// policy joins a candidate's trial to its rules. The project's own stocks, where
// they were run, take the place of the model's fisheries.
func (l ruleLoop) policy(i int, trial policyRuns) findings.Policy {
	candidate := l.project.Policies.Candidates[i]
	p := findings.Policy{Name: candidate.Name, Description: trial.Description, Barred: l.barred[i], Years: trial.Years, Fisheries: trial.Fisheries}
	if l.project.Reef.Invasion == nil && len(candidate.Harvest) > 0 {
		p.Description = strings.TrimSpace(fmt.Sprint(harvest.Describe(candidate, l.project.Stocks), " ", p.Description))
	}
	p.Description = cmp.Or(p.Description, harvest.Describe(config.Candidate{}, nil))
	if l.policies != nil {
		p.Fisheries, p.Yield, p.YieldDifference = l.policies[i].Fisheries, l.policies[i].Yield, l.policies[i].YieldDifference
	}
	return p
}

// withUnadvised gives every stock an entry, in the project's order.
func (r *Reef) withUnadvised(advised []findings.CatchAdvice, recommended bool) []findings.CatchAdvice {
	reason := "No catch is advised, because no policy can be recommended."
	if recommended {
		reason = "No catch is advised, because no policy sets this stock's catch."
	}
	catches := []findings.CatchAdvice{}
	for _, stock := range r.project.Stocks {
		advice := findings.CatchAdvice{Stock: stock.ID, Name: stock.Name, Year: r.data.AsOf + 1, Reason: reason}
		if i := slices.IndexFunc(advised, func(a findings.CatchAdvice) bool { return a.Stock == stock.ID }); i >= 0 {
			advice = advised[i]
		}
		catches = append(catches, advice)
	}
	return catches
}
