package pipeline

import (
	"context"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/models/production"
	"github.com/holdfast/holdfast/reports/findings"
)

type stocksResult struct {
	outcome
	stocks []findings.Stock
	// fisheries match stocks and the project's stocks, one for one.
	fisheries []fishery
}

// fishery is what later stages need of a stock, confidential values included.
type fishery struct {
	stock *config.Stock
	basis string
	catchRecord
	// draws are equally likely, and in an order in which any leading part is a fair sample.
	draws []production.Draw
	// noDraws says why there are none, such as "its advice is withheld".
	noDraws string
}

// catchRecord is a stock's catch in every year from firstYear on.
type catchRecord struct {
	firstYear int
	unit      string
	// catch is that of all sectors, and illegal the part of it that obeys no rule.
	catch, illegal []float64
	sectors        []sectorCatch
	// confidential is true if any sector is.
	confidential bool
}

// sectorCatch runs over the same years as its record. The stock's plain catch has the name "".
type sectorCatch struct {
	name    string
	illegal bool
	catch   []float64
}

// checkStocks finds what would stop assessStocks, before anything is fitted.
func checkStocks(given) error { return nil }

func assessStocks(context.Context, given) (stocksResult, error) {
	return stocksResult{outcome: outcome{skipped: "the project has no stocks"}}, nil
}
