package assessment

import (
	"cmp"
	"context"
	"maps"
	"math"
	"regexp"
	"slices"

	"github.com/holdfast/holdfast/internal/table"
)

// indexLabel matches the rows that follow the whole stock; a recruitment index does not.
var indexLabel = regexp.MustCompile(`^((spawning|vulnerable)?abundanceindex|(index|cpue)\d*)$`)

// readOpenMSE reads a file with a label at the head of each row, and years across.
func readOpenMSE(ctx context.Context, source Source) (*Stock, error) {
	options := source.options()
	options.NoHeader = true
	s, err := readSheet(ctx, source.File, options, "year", "catch")
	if err != nil {
		return nil, err
	}
	rows, indices := map[string]table.Row{}, []string{}
	for _, row := range s.Rows {
		key := table.Letters(row.Text(0))
		if first, twice := rows[key]; twice && (key == "year" || key == "catch" || indexLabel.MatchString(key)) {
			return nil, s.Fault(row.Line, -1, "a second row is labelled "+table.Quote(first.Text(0)), "keep one of the two")
		}
		if rows[key] = row; indexLabel.MatchString(key) {
			indices = append(indices, key)
		}
	}
	years := s.yearsAcross(rows["year"])
	catch := s.across(rows["catch"], years)
	stock := &Stock{Name: cmp.Or(label(rows["commonname"], 1), label(rows["name"], 1))}
	if len(catch) == 0 {
		return nil, cmp.Or(s.faults.Err(), s.Fault(rows["catch"].Line, -1, "the Catch row has no values", "fill it in, since a stock cannot be assessed without catch"))
	}
	stock.setCatch(catch, catchUnit(label(rows["units"], 1)))
	for _, key := range indices {
		values := s.across(rows[key], years)
		if len(values) == 0 {
			continue
		}
		series := stock.addIndex(rows[key].Text(0), "", values)
		// One CV for all years says nothing of their weights, and the fit finds the noise itself.
		cvs := s.across(rows["cv"+key], years)
		if all := slices.Collect(maps.Values(cvs)); len(all) > 1 && slices.Min(all) < slices.Max(all) {
			for i, p := range series.Points {
				series.Points[i].SE = cvs[p.Year] * p.Value
			}
		}
	}
	return stock, s.faults.Err()
}

// yearsAcross maps columns to years. Examples often count their years from 1.
func (s *sheet) yearsAcross(row table.Row) map[int]int {
	years, previous := map[int]int{}, -1.0
	for column := 1; column < row.Len(); column++ {
		year, ok := s.amount(row, column)
		if !ok {
			continue
		}
		if year != math.Trunc(year) || year <= previous || year > 9999 {
			s.faults.Add("year", func() error {
				return s.Fault(row.Line, column, table.Quote(row.Text(column))+" is not a whole year later than the one before", "give one column a year, in order")
			})
			continue
		}
		years[column], previous = int(year), year
	}
	return years
}

func (s *sheet) across(row table.Row, years map[int]int) yearly {
	values := yearly{}
	for column := 1; column < row.Len(); column++ {
		x, ok := s.amount(row, column)
		if year, dated := years[column]; ok && dated {
			values[year] = x
		} else if ok {
			s.faults.Add("undated", func() error {
				return s.Fault(row.Line, column, "this value has no year above it", "extend the Year row, or remove the value")
			})
		}
	}
	return values
}
