package harvest

import (
	"fmt"
	"slices"

	"github.com/holdfast/holdfast/internal/prose"
	"github.com/holdfast/holdfast/reports/findings"
)

// catchAdvice gives next year's catch of every stock under the recommended
// policy, which is nil where there is none.
func (w *world) catchAdvice(recommended *tally) []findings.CatchAdvice {
	catches := make([]findings.CatchAdvice, len(w.Stocks))
	for i := range w.Stocks {
		stock, advice := &w.Stocks[i], &catches[i]
		*advice = findings.CatchAdvice{Stock: stock.Config.ID, Name: stock.Config.Name, Year: w.AsOf + 1}
		j := slices.IndexFunc(w.fisheries, func(f fishery) bool { return f.Stock == stock })
		switch {
		case j < 0:
			advice.Reason = "No catch is advised, because " + stock.NoDraws + "."
		case recommended == nil:
			advice.Reason = "No catch is advised, because no policy can be recommended."
		default:
			f, limit := &w.fisheries[j], recommended.fisheries[j].firstLimit.aboutMedian()
			advice.Rule, advice.Reason = describeRule(recommended.plan.rules[j].Rule), f.whyNoAmounts()
			advice.Change, advice.Today = new(rescaled(limit, f.today, -1)), f.todayLabel
			advice.Idle = f.recentCatch() == 0
			advice.Caution = f.caution(limit.Estimate)
			if advice.Reason == "" {
				advice.Catch, advice.Unit = &limit, f.Unit
			}
		}
	}
	return catches
}

// caution warns of an advised catch that is well above the last one, where the
// assessment or the record gives reason to doubt it.
func (f *fishery) caution(advised float64) string {
	const (
		steep = 1.25
		trend = 5 // years
	)
	last := f.lastCatch()
	if advised <= steep*last {
		return ""
	}
	var text string
	// The course of a confidential catch is confidential too.
	if !f.Confidential && last > 0 {
		year := max(len(f.legal)-1-trend, 0)
		if earlier := f.legal[year]; last < earlier/2 {
			text = fmt.Sprintf("The catch of %s fell by %.0f%% from %d to %d, and this advice is %.1f times the %d catch. Find out why it fell before raising it.",
				f.Config.Name, 100*(1-last/earlier), f.FirstYear+year, f.lastYear(), advised/last, f.lastYear())
		}
	}
	if f.Basis == findings.BasisPriors && (text != "" || advised > steep*f.today) {
		text = prose.Sentences(text, fmt.Sprintf("The room for a rise in the catch of %s rests on assumptions, not on data, so take it in steps.", f.Config.Name))
	}
	return text
}
