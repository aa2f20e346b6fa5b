package pipeline

import (
	"context"

	"github.com/holdfast/holdfast/reports/findings"
)

type scenarioResult struct {
	outcome
	scenario *findings.Scenario
}

// checkScenario finds what would stop runScenario or scoreScenarioPolicies.
func checkScenario(given) error { return nil }

// runScenario is the reef stage of a project whose model is not fitted.
func runScenario(context.Context, given) (scenarioResult, error) {
	return scenarioResult{outcome: outcome{skipped: "the project has no scenario"}}, nil
}

// scoreScenarioPolicies is the policies stage of such a project.
func scoreScenarioPolicies(context.Context, given, stocksResult, scenarioResult) (policiesResult, error) {
	return policiesResult{outcome: outcome{skipped: "the project has no policies"}}, nil
}
