package harvest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/reports/findings"
)

// precautionaryRisk bounds the stock risk where policies are ranked by yield
// and the project sets no bound, since yield alone would reward depletion.
const precautionaryRisk = 0.05

// Judge applies the limits to the policies, ranks them and recommends one. It
// reads each policy's Score, Parts, Difference, Barred and Fisheries, and fills
// in the rest of what compares it with the others. The first is the baseline.
func Judge(settings *config.Policies, policies []findings.Policy) *findings.Harvest {
	h := &findings.Harvest{
		Horizon: settings.Horizon, Draws: settings.Draws, DiscountRate: settings.DiscountRate,
		Weights: shares(settings.Weights), Limits: findings.HarvestLimits(settings.Limits),
		RankedBy: findings.RankedByScore, Baseline: policies[0].Name,
		Catches: []findings.CatchAdvice{}, Weightings: []findings.Weighting{},
		Stresses: []findings.Trial{}, CrossChecks: []findings.Trial{}, Notes: []string{},
	}
	if policies[0].Score == nil {
		h.RankedBy = findings.RankedByYield
		if h.Limits.StockRiskAtMost == nil {
			h.Limits.StockRiskAtMost = new(precautionaryRisk)
			h.Notes = append(h.Notes, "With no resilience score, policies are ranked by yield, and none may run more than a 5% yearly chance of a stock under 30% of its target size. Set policies.limits.stock_risk_at_most to change that.")
		}
	}
	h.Currency = addYields(policies)
	for i := range policies {
		p := &policies[i]
		p.Breaches = breaches(h.Limits, p.Fisheries)
		p.WithinLimits = len(p.Breaches) == 0 && p.Barred == ""
		p.Fisheries, p.Years = orEmpty(p.Fisheries), orEmpty(p.Years)
		p.Stresses, p.CrossChecks = orEmpty(p.Stresses), orEmpty(p.CrossChecks)
	}
	ranks, leader := standings(policies, merit)
	for i := range policies {
		policies[i].Rank, policies[i].Recommended = ranks[i], i == leader
		policies[i].OnFront = onFront(&policies[i], policies)
	}
	advise(h, policies, leader)
	if h.RankedBy == findings.RankedByScore {
		h.Weightings = namedWeightings(h.Weights, policies)
		addWeightSensitivity(policies)
	}
	return h
}

// orEmpty keeps a list from being null in JSON.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}

func valueOr(x *float64, otherwise float64) float64 {
	if x == nil {
		return otherwise
	}
	return *x
}

// merit is what a policy is ranked by, in points.
func merit(p *findings.Policy) float64 {
	if p.Score != nil {
		return p.Score.Estimate
	}
	return 100 * valueOr(p.Yield, 0)
}

// standings ranks the policies by merit, the earlier first in a tie, and finds
// the first within the limits; that is -1 where there is none.
func standings(policies []findings.Policy, merit func(*findings.Policy) float64) (ranks []int, leader int) {
	merits, order := make([]float64, len(policies)), make([]int, len(policies))
	for i := range policies {
		merits[i], order[i] = merit(&policies[i]), i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(merits[b], merits[a]) })
	ranks, leader = make([]int, len(policies)), -1
	for place, i := range order {
		ranks[i] = place + 1
		if leader < 0 && policies[i].WithinLimits {
			leader = i
		}
	}
	return ranks, leader
}

func breaches(limits findings.HarvestLimits, fisheries []findings.Fishery) []findings.Breach {
	found := []findings.Breach{}
	for _, f := range fisheries {
		for _, check := range []struct {
			limit        string
			value, bound *float64
			sign         float64 // 1 for a ceiling, -1 for a floor
		}{
			{findings.LimitStockRisk, f.Risk, limits.StockRiskAtMost, 1},
			{findings.LimitRevenue, f.RevenueVsBaseline, limits.RevenueAtLeast, -1},
			{findings.LimitCatchChange, &f.CatchChange, limits.CatchChangeAtMost, 1},
			{findings.LimitCatch, f.PeakVsRecord, &limits.CatchAtMost, 1},
		} {
			if check.value != nil && check.bound != nil && check.sign*(*check.value-*check.bound) > 0 {
				found = append(found, findings.Breach{Limit: check.limit, Stock: f.Stock, Value: *check.value, Bound: *check.bound})
			}
		}
	}
	return found
}

// addYields sets each policy's Revenue and, where it has none yet, its Yield.
// It returns the currency, or "" where revenues cannot be added up.
func addYields(policies []findings.Policy) string {
	currency := commonCurrency(policies)
	for i := range policies {
		p := &policies[i]
		revenue, ratios, compared := 0.0, 0.0, 0.0
		for _, f := range p.Fisheries {
			revenue += valueOr(f.Revenue, 0)
			if f.RevenueVsBaseline != nil {
				ratios += *f.RevenueVsBaseline
				compared++
			}
		}
		if currency != "" {
			p.Revenue = &revenue
		}
		switch {
		case p.Yield != nil:
		case currency != "" && *policies[0].Revenue > 0:
			p.Yield = new(revenue / *policies[0].Revenue)
		case compared > 0:
			p.Yield = new(ratios / compared)
		}
	}
	return currency
}

func commonCurrency(policies []findings.Policy) string {
	currency := ""
	for _, p := range policies {
		for _, f := range p.Fisheries {
			if f.Revenue == nil || currency != "" && f.Currency != currency {
				return ""
			}
			currency = f.Currency
		}
	}
	return currency
}

// greatestRisk is nil where no fishery has a risk.
func greatestRisk(p *findings.Policy) *float64 {
	var greatest *float64
	for _, f := range p.Fisheries {
		if f.Risk != nil && (greatest == nil || *f.Risk > *greatest) {
			greatest = f.Risk
		}
	}
	return greatest
}

// onFront reports whether no policy beats p in one of safety and yield while
// matching it in the other. Safety is the score, or else a low stock risk.
func onFront(p *findings.Policy, policies []findings.Policy) bool {
	place := func(p *findings.Policy) (safety, yield float64) {
		if p.Score == nil {
			return -valueOr(greatestRisk(p), 0), valueOr(p.Yield, 0)
		}
		return p.Score.Estimate, valueOr(p.Yield, 0)
	}
	safety, yield := place(p)
	for i := range policies {
		s, y := place(&policies[i])
		if policies[i].Barred == "" && s >= safety && y >= yield && (s > safety || y > yield) {
			return false
		}
	}
	return p.Barred == ""
}

func advise(h *findings.Harvest, policies []findings.Policy, leader int) {
	if leader < 0 {
		h.Verdict, h.Reason = findings.VerdictNone, whyNone(policies)
		return
	}
	h.Recommended, h.Verdict = policies[leader].Name, findings.VerdictIndistinct
	if leader == 0 {
		h.Verdict = findings.VerdictBaseline
	} else if gain := gainOf(&policies[leader]); gain != nil {
		h.Verdict = gain.Verdict
	}
}

// whyNone says what keeps every policy out and, where that is a stock in
// danger, which policy endangers it least.
func whyNone(policies []findings.Policy) string {
	var safest *findings.Policy
	for i := range policies {
		p := &policies[i]
		if p.Barred != "" {
			continue
		}
		if !slices.ContainsFunc(p.Breaches, func(b findings.Breach) bool { return b.Limit == findings.LimitStockRisk }) {
			return "No policy keeps within the limits."
		}
		if safest == nil || lateRisk(p) < lateRisk(safest) {
			safest = p
		}
	}
	if safest == nil {
		return "Every policy changes fishing in a way that cannot be projected."
	}
	return fmt.Sprintf("No policy keeps the risk to the stocks within its limit. By the end of the horizon that risk is lowest under “%s”, at %.0f%%.", safest.Name, 100*lateRisk(safest))
}

// lateRisk is the greatest stock risk in the last year. A stock that is depleted
// today is at risk next year under any policy, so the first years tell little.
func lateRisk(p *findings.Policy) (greatest float64) {
	for _, f := range p.Fisheries {
		risk := valueOr(f.Risk, 0)
		if n := len(f.Years); n > 0 {
			risk = f.Years[n-1].Risk
		}
		greatest = max(greatest, risk)
	}
	return greatest
}

// gainOf is the paired difference in what a policy is ranked by.
func gainOf(p *findings.Policy) *findings.Difference {
	if p.Score != nil {
		return p.Difference
	}
	return p.YieldDifference
}

func nameOf(policies []findings.Policy, i int) string {
	if i < 0 {
		return ""
	}
	return policies[i].Name
}
