package pipeline

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/reports/findings"
)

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

// stockCatch adds up the sectors of the project's i-th stock. A sector may
// begin after the others, but not end before them: that would more often be
// data not yet in than a closure, and would make the status look better than it is.
func stockCatch(g given, i int) (record catchRecord, warnings []string, err error) {
	stock := &g.project.Stocks[i]
	var found []*findings.Series
	var keys []string
	add := func(name, key string, sector sectorCatch) {
		if series := g.data.Find(name); series != nil && len(series.Points) > 0 {
			found, keys, record.sectors = append(found, series), append(keys, key), append(record.sectors, sector)
		}
	}
	key := fmt.Sprintf("stocks[%d]", i)
	add(stock.ID+".catch", key+".catch", sectorCatch{})
	for n, sector := range stock.Sectors {
		add(stock.ID+".catch."+sector.Name, fmt.Sprintf("%s.sectors[%d]", key, n), sectorCatch{name: sector.Name, illegal: sector.Illegal})
	}
	if len(found) == 0 {
		return record, nil, g.project.Fault(key, fmt.Sprintf("the stock has no catch up to %d", g.data.AsOf), "run as of a later year, or remove the stock")
	}
	first, last := found[0].Points[0].Year, 0
	for _, series := range found {
		first, last = min(first, series.Points[0].Year), max(last, series.Points[len(series.Points)-1].Year)
	}
	record.firstYear, record.unit = first, found[0].Unit
	record.catch, record.illegal = make([]float64, last-first+1), make([]float64, last-first+1)
	for n, series := range found {
		sector, begins := &record.sectors[n], series.Points[0].Year
		what := strings.TrimSpace(sector.name + " catch")
		catch, absent := fillCatch(series.Points, last, stock.MissingCatch == "interpolate")
		if len(absent) > 0 && stock.MissingCatch == "" {
			return record, nil, g.project.Fault(keys[n], fmt.Sprintf("there is no %s for %s", what, fault.Years(absent)),
				"write it in, with 0 for a closure; or set missing_catch to interpolate or zero; or start or end the series clear of it with years")
		}
		if len(absent) > 0 {
			warnings = append(warnings, fmt.Sprintf("The %s of %s is missing, and was filled in (missing_catch: %s).", what, fault.Years(absent), stock.MissingCatch))
		}
		if begins > first {
			warnings = append(warnings, fmt.Sprintf("The %s begins in %d, and is taken as zero before then.", what, begins))
		}
		sector.catch = append(make([]float64, begins-first), catch...)
		floats.Add(record.catch, sector.catch)
		if sector.illegal {
			floats.Add(record.illegal, sector.catch)
		}
		record.confidential = record.confidential || series.Confidential
	}
	return record, warnings, nil
}

// fillCatch returns a catch for each year from the first point's to last, and the
// years that had none. Those get 0, or the straight line between their
// neighbours, which is level after the last.
func fillCatch(points []findings.Point, last int, interpolate bool) (catch []float64, absent []int) {
	before := points[0]
	for year := before.Year; year <= last; year++ {
		if len(points) > 0 && points[0].Year == year {
			before, points = points[0], points[1:]
			catch = append(catch, before.Value)
			continue
		}
		value := 0.0
		if interpolate {
			value = before.Value
		}
		if interpolate && len(points) > 0 {
			value += (points[0].Value - before.Value) * float64(year-before.Year) / float64(points[0].Year-before.Year)
		}
		catch, absent = append(catch, value), append(absent, year)
	}
	return catch, absent
}
