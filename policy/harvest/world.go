package harvest

import (
	"fmt"
	"math"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/units"
	"github.com/holdfast/holdfast/reports/findings"
)

const (
	// testYears is how long the reef has, after the horizon, to withstand a shock or to regrow.
	testYears = 5
	// recentYears is the span over which current fishing is averaged.
	recentYears = 3
)

// world is a Problem, worked into what every future needs. Nothing writes to it
// while futures run.
type world struct {
	Problem
	seed    random.Key
	horizon int
	years   int // the horizon, and with a reef the test years after it
	weights findings.ScoreParts
	// discount is the present value of a unit landed in each year of the horizon.
	discount []float64

	fisheries []fishery // the stocks that have draws
	reef      *Reef
	// areas are the sites' shares of the reef.
	areas   []float64
	reserve reserveEffect
	// predatorShare is one predator stock's part in the predators on the reef.
	predatorShare float64
}

// fishery is a stock that can be projected.
type fishery struct {
	*Stock
	legal []float64 // the catch record, less the illegal part
	// today is the catch from which changes are stated, and todayLabel names it.
	// It spans the same years as current fishing, so one odd year cannot skew it.
	today      float64
	todayLabel string
	record     float64 // the largest catch of any year
	// price is that of one Unit, and worth the weight of one Unit in a policy's yield.
	price, worth float64
	unrecorded   float64 // illegal take outside the record, as a share of current fishing
}

func newWorld(problem Problem, seed random.Key) (*world, error) {
	settings := problem.Settings
	w := &world{Problem: problem, seed: seed, horizon: settings.Horizon, years: settings.Horizon, weights: shares(settings.Weights), reef: problem.Reef}
	for year := range w.horizon {
		w.discount = append(w.discount, math.Pow(1+settings.DiscountRate, -float64(year)))
	}
	predators := 0.0
	for i := range problem.Stocks {
		stock := &problem.Stocks[i]
		if stock.Config.Role == "predator" {
			predators++
		}
		if len(stock.Draws) == 0 {
			continue
		}
		f, err := newFishery(stock, settings.IllegalTake[stock.Config.ID])
		if err != nil {
			return nil, err
		}
		w.fisheries = append(w.fisheries, f)
	}
	w.predatorShare = 1 / max(predators, 1)
	w.weighFisheries()
	if w.reef != nil {
		w.years += testYears
		w.areas = areaShares(w.reef.Sites)
		w.reserve = w.findReserveEffect()
	}
	return w, nil
}

func newFishery(stock *Stock, unrecorded float64) (fishery, error) {
	f := fishery{Stock: stock, unrecorded: unrecorded, legal: make([]float64, len(stock.Catch))}
	for t, catch := range stock.Catch {
		f.legal[t], f.record = catch, max(f.record, catch)
		if stock.Illegal != nil {
			f.legal[t] = max(catch-stock.Illegal[t], 0)
		}
	}
	switch last := f.lastYear(); {
	case f.recentCatch() > 0:
		f.today, f.todayLabel = f.recentCatch(), fmt.Sprintf("the mean catch of %d to %d", max(last-recentYears+1, f.FirstYear), last)
	case f.record > 0:
		f.today, f.todayLabel = f.record, "the largest catch on record"
	default:
		return f, fmt.Errorf("stock %s has draws but no catch", stock.Config.ID)
	}
	if price := stock.Config.Price; price != (config.Money{}) {
		sold, err := units.Convert(1, stock.Unit, price.Per)
		if err != nil {
			return f, fmt.Errorf("the price of stock %s: %w", stock.Config.ID, err)
		}
		f.price = sold * price.Amount
	}
	return f, nil
}

func (f *fishery) lastYear() int      { return f.FirstYear + len(f.Catch) - 1 }
func (f *fishery) lastCatch() float64 { return f.legal[len(f.legal)-1] }

func (f *fishery) recentCatch() float64 {
	recent, sum := f.legal[max(len(f.legal)-recentYears, 0):], 0.0
	for _, catch := range recent {
		sum += catch
	}
	return sum / float64(len(recent))
}

// showsRevenue reports whether the fishery's revenue exists and may be published.
func (f *fishery) showsRevenue() bool {
	return f.Config.Price != (config.Money{}) && !f.Confidential
}

// weighFisheries weighs catches by price where all revenues can be added up,
// and otherwise makes today's catch of each fishery count alike.
func (w *world) weighFisheries() {
	priced := true
	for i := range w.fisheries {
		f := &w.fisheries[i]
		priced = priced && f.showsRevenue() && f.Config.Price.Currency == w.fisheries[0].Config.Price.Currency
	}
	for i := range w.fisheries {
		f := &w.fisheries[i]
		if f.worth = f.price; !priced {
			f.worth = 1 / f.today
		}
	}
}

func areaShares(sites []findings.Site) []float64 {
	total, areas := 0.0, make([]float64, len(sites))
	for _, site := range sites {
		total += site.AreaHa
	}
	for i, site := range sites {
		areas[i] = site.AreaHa / total
	}
	return areas
}
