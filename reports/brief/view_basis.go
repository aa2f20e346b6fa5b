package brief

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/holdfast/holdfast/reports/findings"
)

const (
	listedWarnings = 10
	listedShifts   = 3 // of each kind, on page one
)

// Cautions returns the run's first warnings, but for those that only repeat
// what stands beside the advice.
func (v *view) Cautions() excerpt[string] {
	var said []string
	if v.Reef != nil {
		said = slices.Clone(v.Reef.IndicativeReasons)
	}
	if v.Advice != nil && v.Advice.Chosen != nil {
		said = append(said, each(v.Advice.Catches, func(c findings.CatchAdvice) string { return c.Caution })...)
	}
	return firstOf(where(v.Warnings, func(warning string) bool {
		return !slices.ContainsFunc(said, func(s string) bool { return s != "" && strings.Contains(warning, s) })
	}), listedWarnings)
}

// assumedView is an assumption, with no stock's number in its key.
type assumedView struct {
	findings.Assumption
	// Stocks names the stocks that share it.
	Stocks []string
}

var (
	stockKey = regexp.MustCompile(`^stocks\[(\d+)\]`)
	// namePrefix starts each item of a list, as in "name cheap, factor 0.5".
	namePrefix = regexp.MustCompile(`(^|; )name `)
)

// Assumed returns the assumptions, once each where several stocks share one.
func (v *view) Assumed() []assumedView {
	var all []assumedView
	for _, a := range v.Assumptions {
		var stocks []string
		a.Value = strings.ReplaceAll(namePrefix.ReplaceAllString(a.Value, "$1"), "_", " ")
		if found := stockKey.FindStringSubmatch(a.Key); found != nil {
			if n, _ := strconv.Atoi(found[1]); n < len(v.StockViews) {
				a.Key, stocks = "stocks"+a.Key[len(found[0]):], []string{v.StockViews[n].Name}
			}
		}
		if i := slices.IndexFunc(all, func(other assumedView) bool { return other.Assumption == a }); i >= 0 {
			all[i].Stocks = append(all[i].Stocks, stocks...)
		} else {
			all = append(all, assumedView{a, stocks})
		}
	}
	return all
}

// sourceView sums up one series.
type sourceView struct {
	findings.Series
	// Stock is the stock's name, and Kind the rest of the series' name, such as "index 1".
	Stock, Kind        string
	First, Last, Sites int
	// Gaps counts the years missing within the record, over all its sites.
	Gaps int
	// Partial lists the years whose value is only a lower bound.
	Partial []int
}

func (v *view) sources() []sourceView {
	return each(v.Series, func(series findings.Series) sourceView {
		s := sourceView{Series: series, Kind: strings.ReplaceAll(series.Name, "_", " ")}
		for _, stock := range v.Stocks {
			if kind, ok := strings.CutPrefix(series.Name, stock.ID+"."); ok {
				s.Stock, s.Kind = v.StockName(stock.ID), strings.ReplaceAll(kind, ".", " ")
			}
		}
		for i, point := range series.Points {
			s.First, s.Last = min(cmp.Or(s.First, point.Year), point.Year), max(s.Last, point.Year)
			if i > 0 && series.Points[i-1].Site == point.Site {
				s.Gaps += max(point.Year-series.Points[i-1].Year-1, 0)
			} else if point.Site != "" {
				s.Sites++
			}
			if point.LowerBound {
				s.Partial = append(s.Partial, point.Year)
			}
		}
		slices.Sort(s.Partial)
		s.Partial = slices.Compact(s.Partial)
		return s
	})
}

type changesView struct {
	*findings.Changes
	// When is the earlier run's period, and empty where that is this run's period too.
	When string
	// Lost and Regrown name the sites that changed between forest and bare, and
	// Worse and Better those that changed class in any other way.
	Lost, Regrown, Worse, Better []string
	// Inferred names the sites that changed class with no change in their own surveys.
	Inferred []string
	// Policy is nil where the recommendation stands.
	Policy *findings.Shift
	Bases  excerpt[findings.Shift]
	// Actions names the sites whose advised work changed.
	Actions []string
	Moved   excerpt[findings.EstimateShift]
	// Quiet holds where no finding changed.
	Quiet bool
}

func (v *view) changes(changes *findings.Changes) *changesView {
	if changes == nil {
		return nil
	}
	c := &changesView{Changes: changes, When: changes.SincePeriod}
	if c.When == v.Run.Period {
		c.When = ""
	}
	for _, shift := range changes.Sites {
		before, after := slices.Index(reefClasses, shift.Before), slices.Index(reefClasses, shift.After)
		firstBare, kind := slices.Index(reefClasses, findings.RecoverableReef), &c.Better
		switch {
		case before < 0 || after < 0:
			continue // a new or dropped site, or a scenario's; Others has it
		case shift.Inferred:
			kind = &c.Inferred
		case before < firstBare && after >= firstBare:
			kind = &c.Lost
		case before >= firstBare && after < firstBare:
			kind = &c.Regrown
		case after > before:
			kind = &c.Worse
		}
		*kind = append(*kind, cmp.Or(shift.Name, v.SiteName(shift.ID)))
	}
	var bases []findings.Shift
	for i, shift := range changes.Advice {
		switch shift.Kind {
		case findings.ShiftPolicy:
			c.Policy = &changes.Advice[i]
		case findings.ShiftBasis:
			bases = append(bases, shift)
		case findings.ShiftAction:
			c.Actions = append(c.Actions, cmp.Or(shift.Name, v.SiteName(shift.ID)))
		}
	}
	c.Bases = firstOf(bases, listedShifts)
	// A move that rounding hides is no news.
	c.Moved = firstOf(where(changes.Estimates, func(f findings.EstimateShift) bool { return best(f.Before) != best(f.After) }), listedShifts)
	c.Quiet = len(changes.Sites)+len(changes.Advice)+len(c.Moved.Shown) == 0
	return c
}

// Others names the sites whose change is not one between two classes of reef.
func (c *changesView) Others() []string {
	others := where(c.Sites, func(s findings.Shift) bool {
		return !slices.Contains(reefClasses, s.Before) || !slices.Contains(reefClasses, s.After)
	})
	return each(others, func(s findings.Shift) string { return cmp.Or(s.Name, s.ID) })
}
