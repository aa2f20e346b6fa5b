package brief

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/reports/findings"
)

// likely is the chance from which the brief calls a stock's state.
const likely = 0.66

// The states of a stock, as the wording spells them.
const (
	stockWithheld = "withheld"
	stockHealthy  = "healthy"
	stockLow      = "low"      // under its target size
	stockStrained = "strained" // fished too hard
	stockBoth     = "both"
	stockUnclear  = "unclear"
	stockFlat     = "flat" // its index says nothing of its level
	// stockReported has figures, and no chances to go with them.
	stockReported = "reported"
)

type stockView struct {
	findings.Stock
	State string
	// Chance is that of the State, or for an unclear one that of being healthy.
	Chance float64
	// Figure names the stock's figure.
	Figure string
	// Amounts holds where the basis allows tonnes to be quoted.
	Amounts bool
	Passed  int
	Failed  []findings.StockCheck
	// Dated holds where the status is from well before the rest of the data.
	Dated bool
}

// stockTally names the stocks of each kind.
type stockTally struct {
	// Troubled are likely too small or fished too hard or, where no chance is
	// known, are so by their best estimates. Reported are the rest with no chance.
	Healthy, Troubled, Unclear, Reported, Withheld []string
	// Assumed rest mostly on priors, and Cautioned failed a check that does not withhold advice.
	Assumed, Cautioned []string
	// Contradicted have indices that move against each other.
	Contradicted []string
	// Old have no status, or no index, from the last three years. Oldest is the earliest year in which one ends.
	Old    []string
	Oldest int
}

var notInFileName = regexp.MustCompile(`[^a-z0-9]+`)

func newStockView(stock findings.Stock, number int) stockView {
	s := stockView{Stock: stock, Amounts: stock.Basis == findings.BasisData || stock.Basis == findings.BasisImported}
	if s.Name == "" {
		s.Name = s.ID
	}
	slug := notInFileName.ReplaceAllString(strings.ToLower(s.ID), "-")
	s.Figure = strings.TrimRight(fmt.Sprintf("stock-%d-%.40s", number, slug), "-")
	s.Failed = where(s.Checks, func(c findings.StockCheck) bool { return !c.Passed })
	s.Passed = len(s.Checks) - len(s.Failed)
	switch k := s.Kobe; {
	case s.Basis == findings.BasisWithheld:
		s.State = stockWithheld
	case k == nil:
		s.State = stockReported
	case s.failed(findings.CheckIndexContrast):
		s.State = stockFlat
	case k.Healthy >= likely:
		s.State, s.Chance = stockHealthy, k.Healthy
	case k.Both >= likely:
		s.State, s.Chance = stockBoth, k.Both
	case k.Both+k.Overfished >= likely && k.Overfished >= k.Overfishing:
		s.State, s.Chance = stockLow, k.Both+k.Overfished
	case k.Both+k.Overfishing >= likely:
		s.State, s.Chance = stockStrained, k.Both+k.Overfishing
	default:
		s.State, s.Chance = stockUnclear, k.Healthy
	}
	return s
}

func (v *view) stocks() ([]stockView, stockTally) {
	var views []stockView
	var t stockTally
	kinds := map[string]*[]string{
		stockHealthy: &t.Healthy, stockLow: &t.Troubled, stockStrained: &t.Troubled, stockBoth: &t.Troubled,
		stockUnclear: &t.Unclear, stockFlat: &t.Unclear, stockReported: &t.Reported, stockWithheld: &t.Withheld,
	}
	for i, stock := range v.Stocks {
		s := newStockView(stock, i+1)
		s.Dated = s.Year > 0 && s.Year <= v.AsOf-staleYears
		views = append(views, s)
		kind := kinds[s.State]
		if s.State == stockReported && s.offTarget() {
			kind = &t.Troubled
		}
		*kind = append(*kind, s.Name)
		if s.Basis == findings.BasisPriors {
			t.Assumed = append(t.Assumed, s.Name)
		}
		if s.State == stockWithheld {
			continue
		}
		if len(s.Failed) > 0 {
			t.Cautioned = append(t.Cautioned, s.Name)
		}
		if s.failed(findings.CheckIndicesAgree) {
			t.Contradicted = append(t.Contradicted, s.Name)
		}
		if year := s.lastObserved(); year > 0 && year <= v.AsOf-staleYears {
			t.Old, t.Oldest = append(t.Old, s.Name), min(cmp.Or(t.Oldest, year), year)
		}
	}
	return views, t
}

func (s stockView) failed(check string) bool {
	return slices.ContainsFunc(s.Failed, func(c findings.StockCheck) bool { return c.Name == check })
}

// lastObserved is the last year of any index or, where none is shown, of the status.
func (s stockView) lastObserved() int {
	year := 0
	for _, index := range s.Indices {
		year = max(year, last(index.Points).Year)
	}
	return cmp.Or(year, s.Year)
}

// ShownIndices are those in the stock's figure: the longest or, where indices
// contradict each other, up to four.
func (s stockView) ShownIndices() []findings.StockIndex {
	most := 1
	if s.failed(findings.CheckIndicesAgree) {
		most = 4
	}
	return descending(s.Indices, func(i findings.StockIndex) float64 { return float64(len(i.Points)) })[:min(most, len(s.Indices))]
}

// Trigger returns the stock's size over the level at which ICES advises less
// fishing; nil for any other source.
func (s stockView) Trigger() *findings.StockEstimate {
	if i := slices.IndexFunc(s.Quantities, func(q findings.StockQuantity) bool { return q.Name == "b_btrigger" }); i >= 0 {
		return &s.Quantities[i].Value
	}
	return nil
}

func (s stockView) offTarget() bool {
	size := cmp.Or(s.BBmsy, s.Trigger())
	return size != nil && size.Estimate < 1 || s.FFmsy != nil && s.FFmsy.Estimate > 1
}

// Says reports whether the stock's Reason already holds a sentence.
func (s stockView) Says(sentence string) bool {
	return sentence != "" && strings.Contains(s.Reason, sentence)
}

// PassedLabels names the checks that the fit passed.
func (s stockView) PassedLabels() []string {
	passed := where(s.Checks, func(c findings.StockCheck) bool { return c.Passed })
	return each(passed, func(c findings.StockCheck) string { return lower(c.Label) })
}

// Imported reports whether any stock is another program's assessment.
func (v *view) Imported() bool {
	return slices.ContainsFunc(v.Stocks, func(s findings.Stock) bool { return s.Basis == findings.BasisImported })
}

// Fitted reports whether any stock's advice comes from a fit of Holdfast's own.
func (v *view) Fitted() bool {
	return slices.ContainsFunc(v.Stocks, func(s findings.Stock) bool {
		return s.Basis == findings.BasisData || s.Basis == findings.BasisPriors
	})
}
