package assessment

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/internal/table"
	"github.com/holdfast/holdfast/reports/findings"
)

// The RAM Legacy names of each series, the preferred one first.
var (
	ramBiomassRatios  = []string{"BdivBmsypref", "SSBdivSSBmsy", "TBdivTBmsy", "BdivBmsytouse"}
	ramPressureRatios = []string{"UdivUmsypref", "FdivFmsy", "ERdivERmsy", "UdivUmsytouse"}
	ramBiomass        = []string{"TBbest", "TB", "biomass", "SSB"}
	ramCatch          = []string{"TCbest", "TC", "catch", "TL"}
	ramIndex          = []string{"CPUE"}
	ramSeries         = slices.Concat(ramBiomassRatios, ramPressureRatios, ramBiomass, ramCatch, ramIndex)
)

type ramColumn struct {
	name, unit string
	values     yearly
}

// ramStock holds the series that have values, by their folded names.
type ramStock map[string]ramColumn

// first returns the first of the named series that the stock has.
func (r ramStock) first(names []string) ramColumn {
	for _, name := range names {
		if c := r[table.Fold(name)]; len(c.values) > 0 {
			return c
		}
	}
	return ramColumn{}
}

func readRAM(ctx context.Context, source Source) (*Stock, error) {
	s, err := readSheet(ctx, source.File, source.options(), "stockid", "year", "tsyear")
	if err != nil {
		return nil, err
	}
	rows, err := s.rowsOf(s.Find("stockid"), source.ID)
	if err != nil {
		return nil, err
	}
	year := s.Find("year", "tsyear")
	if year < 0 {
		return nil, s.HeaderFault("the extract has no year column", "export it again with year or tsyear")
	}
	series := s.ramSeries(rows, year)
	if err := s.faults.Err(); err != nil {
		return nil, err
	}
	stock := series.status()
	if stock == nil {
		stock = series.toFit()
	}
	id := rows[0].Text(s.Find("stockid"))
	if stock == nil {
		return nil, s.Fault(rows[0].Line, -1, fmt.Sprintf("the extract has neither MSY ratios nor catch for %s", id), "export it with BdivBmsypref and UdivUmsypref, or with catch and biomass")
	}
	stock.ID, stock.Name = id, label(rows[0], s.Find("stocklong"))
	return stock, nil
}

// ramSeries reads a column for each series, or the long form, in which tsid
// names the series and its unit, as in TCbest-MT.
func (s *sheet) ramSeries(rows []table.Row, year int) ramStock {
	series := ramStock{}
	read := func(name, unit string, years map[int]table.Row, column int) {
		c := ramColumn{name, catchUnit(unit), yearly{}}
		for _, n := range slices.Sorted(maps.Keys(years)) {
			if x, ok := s.amount(years[n], column); ok {
				c.values[n] = x
			}
		}
		if len(c.values) > len(series[table.Fold(name)].values) {
			series[table.Fold(name)] = c
		}
	}
	id := s.Find("tsid")
	if id < 0 {
		years := s.byYear(rows, year)
		for _, name := range ramSeries {
			read(name, label(rows[0], s.Find(name+"_units")), years, s.Find(name))
		}
		return series
	}
	byID := map[string][]table.Row{}
	for _, row := range rows {
		byID[row.Text(id)] = append(byID[row.Text(id)], row)
	}
	for _, tsid := range slices.Sorted(maps.Keys(byID)) {
		name, unit, _ := strings.Cut(tsid, "-")
		if slices.ContainsFunc(ramSeries, func(known string) bool { return strings.EqualFold(known, name) }) {
			read(name, unit, s.byYear(byID[tsid], year), s.Find("tsvalue"))
		}
	}
	return series
}

// status returns nil unless the extract holds ratios to MSY levels.
func (r ramStock) status() *Stock {
	b, f := r.first(ramBiomassRatios), r.first(ramPressureRatios)
	if len(b.values)+len(f.values) == 0 {
		return nil
	}
	stock := newImport("RAM Legacy")
	status, catch, biomass := stock.Status, r.first(ramCatch), r.first(ramBiomass)
	status.Unit, status.Intervals = catch.unit, "None: RAM Legacy extracts give no intervals."
	status.Missing["msy"] = "the extract gives no MSY"
	status.Reason = fmt.Sprintf("The status is taken as it stands from RAM Legacy (%s).", strings.Trim(b.name+", "+f.name, ", "))
	in := func(c ramColumn, year int) *findings.StockEstimate {
		if x, ok := c.values[year]; ok {
			return exactly(x)
		}
		return nil
	}
	all := slices.Concat(b.values.years(), f.values.years(), catch.values.years())
	slices.Sort(all)
	for _, n := range slices.Compact(all) {
		year := findings.StockYear{Year: n, BBmsy: in(b, n), FFmsy: in(f, n), Biomass: in(biomass, n)}
		if x, ok := catch.values[n]; ok {
			year.Catch = &x
		}
		status.Years = append(status.Years, year)
	}
	if len(catch.values) > 0 {
		stock.setCatch(catch.values, catch.unit)
	}
	stock.LastYear = lastWith(status.Years,
		func(y findings.StockYear) bool { return y.BBmsy != nil && y.FFmsy != nil },
		func(y findings.StockYear) bool { return y.BBmsy != nil || y.FFmsy != nil })
	if now := in(biomass, stock.LastYear); now != nil {
		status.Quantities = []findings.StockQuantity{{Name: "biomass", Label: "Biomass (" + biomass.name + ")", Unit: biomass.unit, Year: stock.LastYear, Value: *now}}
	}
	return stock
}

// toFit returns nil unless the extract holds catch.
func (r ramStock) toFit() *Stock {
	catch := r.first(ramCatch)
	if len(catch.values) == 0 {
		return nil
	}
	stock := &Stock{}
	stock.setCatch(catch.values, catch.unit)
	index := r.first(ramBiomass)
	if len(index.values) > 0 {
		stock.warn("The index is another assessment's estimate of biomass, not an observation, so the fit looks surer than it is.")
	} else {
		index = r.first(ramIndex)
	}
	if len(index.values) > 0 {
		stock.addIndex(index.name, index.unit, index.values)
	}
	return stock
}
