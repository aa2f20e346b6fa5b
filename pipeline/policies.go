package pipeline

import (
	"context"
	"slices"

	"github.com/holdfast/holdfast/policy/harvest"
	"github.com/holdfast/holdfast/reports/findings"
)

type policiesResult struct {
	outcome
	policies []findings.Policy
	harvest  *findings.Harvest
	// advised and current are what the recommended policy and current fishing
	// do to each of the reef posterior's sites. Either may be nil.
	advised, current []harvest.Press
}

const noPolicies = "the project has no policies"

func scorePolicies(ctx context.Context, g given, stocks stocksResult, reef reefResult) (policiesResult, error) {
	if g.project.Policies == nil {
		return policiesResult{outcome: outcome{skipped: noPolicies}}, nil
	}
	problem := harvest.Problem{Settings: g.project.Policies, AsOf: g.data.AsOf, Stocks: harvestStocks(stocks), Reef: harvestReef(g, reef)}
	if problem.Reef == nil && !slices.ContainsFunc(problem.Stocks, func(s harvest.Stock) bool { return len(s.Draws) > 0 }) {
		return policiesResult{outcome: outcome{skipped: "there is no fitted reef and no stock that can be projected, so no policy can be tried"}}, nil
	}
	return policiesFrom(harvest.Run(ctx, problem, g.seed("policies"), g.workers))
}

func policiesFrom(compared *harvest.Result, err error) (policiesResult, error) {
	if err != nil {
		return policiesResult{}, err
	}
	result := policiesResult{policies: compared.Policies, harvest: compared.Harvest, advised: compared.Advised, current: compared.Current}
	if compared.Harvest.Verdict == findings.VerdictNone {
		result.warnings = []string{"No harvest policy is recommended. " + compared.Harvest.Reason}
	}
	for _, advice := range compared.Harvest.Catches {
		if advice.Caution != "" {
			result.warnings = append(result.warnings, advice.Caution)
		}
	}
	return result, nil
}

func harvestStocks(stocks stocksResult) []harvest.Stock {
	list := make([]harvest.Stock, len(stocks.fisheries))
	for i, f := range stocks.fisheries {
		list[i] = harvest.Stock{
			Config: f.stock, Draws: f.draws, NoDraws: f.noDraws,
			Catch: f.catch, Illegal: f.illegal, FirstYear: f.firstYear, Unit: f.unit,
			Basis: f.basis, Confidential: f.confidential,
		}
	}
	return list
}

// harvestReef returns nil where no reef was fitted.
func harvestReef(g given, fitted reefResult) *harvest.Reef {
	if fitted.posterior == nil {
		return nil
	}
	reef := &harvest.Reef{Posterior: fitted.posterior, PredationShown: fitted.reef.Verdicts.Predators.Supported}
	for _, id := range fitted.posterior.Sites {
		i := slices.IndexFunc(g.data.Sites, func(s findings.Site) bool { return s.ID == id })
		reef.Sites = append(reef.Sites, g.data.Sites[i])
	}
	if survey := g.data.Find("predator"); survey != nil && fitted.reef.PredatorUnit != "" {
		reef.Predators = survey.Points
	}
	return reef
}
