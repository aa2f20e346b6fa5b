package pipeline

import (
	"context"

	"github.com/holdfast/holdfast/reports/findings"
)

type reefResult struct {
	outcome
	reef *findings.Reef
}

// checkReef finds what would stop fitReef, before anything is fitted.
func checkReef(given) error { return nil }

func fitReef(context.Context, given) (reefResult, error) {
	return reefResult{outcome: outcome{skipped: "the project has no kelp and urchin surveys"}}, nil
}
