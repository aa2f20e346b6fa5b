package pipeline

import (
	"context"
	"errors"

	"github.com/holdfast/holdfast/policy/scenario"
	"github.com/holdfast/holdfast/reports/findings"
)

type scenarioResult struct {
	outcome
	scenario *findings.Scenario
	model    *scenario.Reef
}

// checkScenario finds what would stop runScenario or scoreScenarioPolicies.
func checkScenario(g given) error {
	var err error
	if checkStocks(g) == nil {
		_, _, err = prepareScenario(g)
	} else {
		// The stocks' faults are reported already, and would only cause more here.
		_, err = newScenario(g)
	}
	return errors.Join(err, checkPolicies(g))
}

func newScenario(g given) (*scenario.Reef, error) {
	return scenario.New(g.project, scenario.Data{AsOf: g.data.AsOf, Sites: g.data.Sites, Series: g.data.Series})
}

func prepareScenario(g given) (model *scenario.Reef, warnings []string, err error) {
	model, err = newScenario(g)
	if err != nil || g.project.Reef.Invasion == nil {
		return model, nil, err
	}
	zone, err := gatherZone(g)
	if err != nil {
		return nil, nil, err
	}
	return model, zone.warnings, model.Use(zone.Fisheries)
}

// runScenario is the reef stage of a project whose model is a published one.
func runScenario(ctx context.Context, g given) (scenarioResult, error) {
	model, warnings, err := prepareScenario(g)
	if err != nil {
		return scenarioResult{}, err
	}
	fitWarnings, err := model.Solve(ctx, g.workers)
	if err != nil {
		return scenarioResult{}, err
	}
	found, err := model.Describe(ctx, g.workers)
	return scenarioResult{outcome{warnings: append(warnings, fitWarnings...)}, found, model}, err
}

// scoreScenarioPolicies is the policies stage of such a project.
func scoreScenarioPolicies(ctx context.Context, g given, stocks stocksResult, reef scenarioResult) (policiesResult, error) {
	if g.project.Policies == nil {
		return policiesResult{outcome: outcome{skipped: noPolicies}}, nil
	}
	return policiesFrom(reef.model.Compare(ctx, harvestStocks(stocks), g.workers))
}
