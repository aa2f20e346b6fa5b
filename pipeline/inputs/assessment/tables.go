package assessment

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/table"
	"github.com/holdfast/holdfast/reports/findings"
)

// readTable tells the kind of table by the names in its first rows.
func readTable(ctx context.Context, source Source) (*Stock, error) {
	options := source.options()
	options.NoHeader, options.Wanted = true, slices.Concat(icesStock, []string{"stockid", "year", "catch"})
	r, err := table.Open(ctx, source.File, options)
	if err != nil {
		return nil, err
	}
	rows := r.Sample()
	r.Close()
	labels := map[string]bool{}
	for _, row := range rows[:min(len(rows), table.MaxHeaderRow)] {
		var cells []string
		for i := range row.Len() {
			cells = append(cells, table.Letters(row.Text(i)))
		}
		has := func(names ...string) bool {
			return slices.ContainsFunc(names, func(name string) bool { return slices.Contains(cells, table.Letters(name)) })
		}
		switch {
		case has(icesStock...) && has(icesSize...):
			return readICES(ctx, source)
		case has(icesStock...) && has("FMSY", "MSYBtrigger"):
			return nil, &fault.Error{File: source.File, Problem: "this is a table of ICES reference points", Mend: "give the summary table as the assessment, and this as its reference points"}
		case has("stockid") && has(slices.Concat(ramBiomassRatios, ramPressureRatios, ramBiomass, []string{"tsid"})...):
			return readRAM(ctx, source)
		}
		labels[table.Letters(row.Text(0))] = true
	}
	if labels["year"] && labels["catch"] {
		return readOpenMSE(ctx, source)
	}
	return nil, fmt.Errorf("%w; %w", &fault.Error{File: source.File, Problem: "this is not an assessment file"}, ErrUnknown)
}

// sheet is a table read whole, which gathers the faults in its cells.
type sheet struct {
	*table.Table
	faults table.Faults
}

func readSheet(ctx context.Context, path string, options table.Options, wanted ...string) (*sheet, error) {
	options.Wanted = wanted
	t, err := table.Read(ctx, path, options)
	return &sheet{Table: t}, err
}

// number reports false for a cell that has none, or a column that the table lacks.
func (s *sheet) number(row table.Row, column int) (float64, bool) {
	if column < 0 {
		return 0, false
	}
	n, err := s.Number(row, column)
	if err != nil {
		s.faults.Add("number", func() error { return err })
	}
	return n.Value, err == nil && n.Kind == table.Present
}

// amount is number for what cannot be negative.
func (s *sheet) amount(row table.Row, column int) (float64, bool) {
	x, ok := s.number(row, column)
	if x < 0 {
		s.faults.Add("negative", func() error {
			return s.Fault(row.Line, column, "the value is negative", "correct it, or leave the cell empty")
		})
	}
	return x, ok && x >= 0
}

// label returns a cell's text, or "" where it is a mark for no value.
func label(row table.Row, column int) string {
	if text := row.Text(column); !strings.EqualFold(text, "NA") {
		return text
	}
	return ""
}

// rowsOf returns the rows of the stock with that id, or of the only stock if id is empty.
func (s *sheet) rowsOf(column int, id string) ([]table.Row, error) {
	byStock, names := map[string][]table.Row{}, []string{}
	for _, row := range s.Rows {
		name := row.Text(column)
		key := table.Fold(name)
		if name == "" {
			continue
		}
		if byStock[key] == nil {
			names = append(names, name)
		}
		byStock[key] = append(byStock[key], row)
	}
	switch {
	case len(names) == 0:
		return nil, s.HeaderFault("no row names a stock", "export the table again")
	case id == "" && len(names) == 1:
		return byStock[table.Fold(names[0])], nil
	case id == "":
		return nil, s.HeaderFault(fmt.Sprintf("the file holds %d stocks", len(names)), "choose one with --id, or in a project with assessment.id: "+fault.Names(names))
	case byStock[table.Fold(id)] == nil:
		return nil, s.HeaderFault(fmt.Sprintf("the file has no stock %q", id), fault.Suggest(id, names))
	}
	return byStock[table.Fold(id)], nil
}

// byYear refuses a year that comes twice.
func (s *sheet) byYear(rows []table.Row, column int) map[int]table.Row {
	years := map[int]table.Row{}
	for _, row := range rows {
		year, err := s.Year(row, column)
		if first, twice := years[year]; err == nil && twice {
			err = s.Fault(row.Line, column, fmt.Sprintf("the stock has %d in row %d as well", year, first.Line), "keep the rows of one assessment")
		}
		if err != nil {
			s.faults.Add("year", func() error { return err })
			continue
		}
		years[year] = row
	}
	return years
}

// yearly is one quantity by year.
type yearly map[int]float64

func (y yearly) years() []int { return slices.Sorted(maps.Keys(y)) }

func (y yearly) series(name, unit string) findings.Series {
	series := findings.Series{Name: name, Unit: unit}
	for _, year := range y.years() {
		series.Points = append(series.Points, findings.Point{Year: year, Value: y[year]})
	}
	return series
}

func (s *Stock) setCatch(catch yearly, unit string) {
	s.Series = append(s.Series, catch.series("catch", unit))
	s.LastYear = slices.Max(catch.years())
}

// addIndex returns the new series.
func (s *Stock) addIndex(name, unit string, values yearly) *findings.Series {
	s.IndexNames = append(s.IndexNames, name)
	s.Series = append(s.Series, values.series(fmt.Sprint("index.", len(s.IndexNames)), unit))
	return &s.Series[len(s.Series)-1]
}

// lastWith returns the last year that passes the first test that any year passes.
func lastWith(years []findings.StockYear, tests ...func(findings.StockYear) bool) int {
	for _, test := range tests {
		for _, year := range slices.Backward(years) {
			if test(year) {
				return year.Year
			}
		}
	}
	return years[len(years)-1].Year
}

// catchUnit puts the files' words for tonnes into one.
func catchUnit(written string) string {
	switch table.Fold(written) {
	case "mt", "tonnes", "tonne", "metric tons":
		return "t"
	case "thousand tonnes":
		return "1000 t"
	}
	return written
}
