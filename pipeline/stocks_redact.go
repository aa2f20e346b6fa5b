package pipeline

import (
	"fmt"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/reports/findings"
)

// withhold takes the estimates out of a stock whose advice is withheld, so
// that no report can quote them. Its data and checks remain.
func withhold(s *findings.Stock) {
	blank(s, "the advice is withheld", "msy", "b_bmsy", "f_fmsy", "r", "k")
	s.Quantities, s.Priors, s.Intervals = nil, nil, ""
	dropHistory(s)
}

// dropHistory removes all that follows the stock's fitted biomass from year to year.
func dropHistory(s *findings.Stock) {
	s.Peels = nil
	for i, year := range s.Years {
		s.Years[i] = findings.StockYear{Year: year.Year, Catch: year.Catch}
	}
	for _, index := range s.Indices {
		for i := range index.Points {
			index.Points[i].Fitted = nil
		}
	}
}

func blank(s *findings.Stock, reason string, keys ...string) {
	if s.Missing == nil {
		s.Missing = map[string]string{}
	}
	fields := map[string]**findings.StockEstimate{"msy": &s.MSY, "b_bmsy": &s.BBmsy, "f_fmsy": &s.FFmsy, "r": &s.R, "k": &s.K}
	for _, key := range keys {
		if *fields[key] != nil {
			*fields[key], s.Missing[key] = nil, reason
		}
	}
}

// conceal removes confidential series, and all from which they could be read back.
func (j *stockJob) conceal(s *findings.Stock) {
	for n, index := range s.Indices {
		if slices.Contains(j.secret, index.Name) { // q times biomass is close to the index
			s.Quantities = slices.DeleteFunc(s.Quantities, func(q findings.StockQuantity) bool { return q.Name == fmt.Sprint("q.", n+1) })
		}
	}
	s.Indices = slices.DeleteFunc(s.Indices, func(x findings.StockIndex) bool { return slices.Contains(j.secret, x.Name) })
	if !j.record.confidential {
		return
	}
	// Catch is MSY times the two ratios, so nothing may give the stock's size,
	// and the ratios' histories together would give the catch's rises and falls.
	blank(s, "it would disclose a confidential catch", "msy", "k")
	s.Quantities = slices.DeleteFunc(s.Quantities, func(q findings.StockQuantity) bool {
		return q.Name == "biomass" || q.Name == "b_msy" || strings.HasPrefix(q.Name, "q.")
	})
	s.Priors = slices.DeleteFunc(s.Priors, func(p findings.StockPrior) bool { return p.Name == "k" })
	if s.Method == "ml" { // with no shocks, each year's change in biomass gives its catch
		dropHistory(s)
	}
	for i, year := range s.Years {
		s.Years[i] = findings.StockYear{Year: year.Year, BBmsy: year.BBmsy}
	}
}
