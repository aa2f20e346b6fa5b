package pipeline

import (
	"context"

	"github.com/holdfast/holdfast/reports/findings"
)

type stocksResult struct {
	outcome
	stocks []findings.Stock
}

// checkStocks finds what would stop assessStocks, before anything is fitted.
func checkStocks(given) error { return nil }

func assessStocks(context.Context, given) (stocksResult, error) {
	return stocksResult{outcome: outcome{skipped: "the project has no stocks"}}, nil
}
