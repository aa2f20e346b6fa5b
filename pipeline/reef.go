package pipeline

import (
	"context"

	"github.com/holdfast/holdfast/models/reeffit"
	"github.com/holdfast/holdfast/reports/findings"
)

type reefResult struct {
	outcome
	reef *findings.Reef
	// posterior is nil when the stage is skipped. Its sites are those of reef.Sites, in order.
	posterior *reeffit.Posterior
}

// checkReef finds what would stop fitReef, before anything is fitted.
func checkReef(given) error { return nil }

func fitReef(context.Context, given) (reefResult, error) {
	return reefResult{outcome: outcome{skipped: "the project has no kelp and urchin surveys"}}, nil
}
