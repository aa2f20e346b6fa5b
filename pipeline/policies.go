package pipeline

import (
	"context"

	"github.com/holdfast/holdfast/reports/findings"
)

type policiesResult struct {
	outcome
	policies []findings.Policy
	harvest  *findings.Harvest
}

// checkPolicies finds what would stop scorePolicies, before anything is fitted.
func checkPolicies(given) error { return nil }

func scorePolicies(context.Context, given, stocksResult, reefResult) (policiesResult, error) {
	return policiesResult{outcome: outcome{skipped: "the project has no policies"}}, nil
}
