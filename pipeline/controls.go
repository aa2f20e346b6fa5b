package pipeline

import (
	"context"

	"github.com/holdfast/holdfast/reports/findings"
)

type controlsResult struct {
	outcome
	controls *findings.Controls
}

// checkControls finds what would stop valueControls, before anything is fitted.
func checkControls(given) error { return nil }

func valueControls(context.Context, given, reefResult, policiesResult) (controlsResult, error) {
	return controlsResult{outcome: outcome{skipped: "the project has no controls"}}, nil
}
