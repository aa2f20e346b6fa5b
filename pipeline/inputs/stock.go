package inputs

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/table"
	"github.com/holdfast/holdfast/reports/findings"
)

// ReadStock reads a table of year, catch and any number of indices, with no
// project. The first series is "catch", with no point for a blank year; the
// others are the indices, named by their columns. A unit that neither the entry
// nor the file gives is empty.
func ReadStock(ctx context.Context, entry config.Table) (*Data, error) {
	catches := newCollector(request{Table: entry, role: catch, name: "catch", title: "The catch"}, &siteNames{})
	options := tableOptions(entry.Sheet, entry.Spelling)
	options.Wanted = catches.wanted()
	t, err := table.Open(ctx, entry.File, options)
	if err != nil {
		return nil, err
	}
	t.Close() // its header and first rows say which series there are
	if err := catches.bind(t); err != nil {
		return nil, err
	}
	columns := findIndices(t.Layout, catches)
	l := &loader{sites: &siteNames{}, data: Data{Warnings: columns.warnings}}
	l.series = []*collector{newCollector(catches.request, l.sites)}
	for _, x := range columns.indices {
		r := request{Table: entry, role: index, name: x.name, title: "The index " + x.name}
		r.Unit, r.SourceUnit, r.Columns = "", "", config.Columns{Year: entry.Columns.Year, Date: entry.Columns.Date, Value: []string{x.name}, SE: x.spread}
		l.series = append(l.series, newCollector(r, l.sites))
	}
	p := &pass{file: entry.File, path: entry.File, options: tableOptions(entry.Sheet, entry.Spelling)}
	for _, c := range l.series {
		p.readers = append(p.readers, c)
	}
	l.fail(p.run(ctx))
	l.addFile(p.digest)
	l.data.Warnings = append(l.data.Warnings, p.warnings...)
	l.finishStock(columns.indices)
	if err := errors.Join(l.faults...); err != nil {
		return nil, err
	}
	return &l.data, nil
}

// indexColumn is a column of a stock's table that holds an index, or effort.
type indexColumn struct {
	name     string
	spread   string // the column of its standard error or CV
	isCV     bool
	isEffort bool
}

type stockColumns struct {
	indices  []indexColumn
	warnings []string
}

var (
	spreadName = regexp.MustCompile(`(?i)^(?:(.+?)[ _.]+)?(se|cv|sd|stderr)$|^(se|cv|sd)[ _.]+(.+)$`)
	effortName = regexp.MustCompile(`(?i)effort|^(days|hooks|traps|trips|vessels|boats|hours)\b`)
	perEffort  = regexp.MustCompile(`(?i)[ _]per[ _]`)
	indexWord  = regexp.MustCompile(`(?i)index|[cl]pue|survey|abundance`)
	otherName  = regexp.MustCompile(`(?i)^(id|no|row|x|n|year|date|season|month|quarter|tac|quota|price|revenue|value|discards?|landings|catch(es)?|lower|upper|lci|uci)\b|_(lo|hi|low|high|lower|upper|lci|uci)$`)
)

// findIndices takes for an index every column of numbers that is nothing else.
func findIndices(t *table.Layout, catches *collector) (found stockColumns) {
	var efforts []indexColumn
	var spreads, unused []string
	for i, column := range t.Columns {
		name := column.Name
		switch {
		case name == "" || catches.wide || catches.isLabel(i) || catches.filter.uses(i) || slices.Contains(catches.values, i) || i == catches.flag || i == catches.rowUnit:
		case spreadName.MatchString(name):
			spreads = append(spreads, name)
		case indexWord.MatchString(name) && !otherName.MatchString(name) || perEffort.MatchString(name):
			if t.HoldsNumbers(i) {
				found.indices = append(found.indices, indexColumn{name: name})
			}
		case !mostlyNumbers(t, i):
		case effortName.MatchString(name):
			efforts = append(efforts, indexColumn{name: name, isEffort: true})
		case otherName.MatchString(strings.ReplaceAll(name, "_", " ")) || otherName.MatchString(name) || countsRows(t, i):
			unused = append(unused, name)
		default:
			found.indices = append(found.indices, indexColumn{name: name})
		}
	}
	if len(found.indices) == 0 && len(efforts) == 1 {
		found.indices = efforts
		found.warnings = append(found.warnings, fmt.Sprintf("The table has no index, so the catch over %s is used as one.", table.Quote(efforts[0].name)))
	}
	for _, name := range spreads {
		parts := spreadName.FindStringSubmatch(name)
		of, kind := table.Letters(parts[1]+parts[4]), strings.ToLower(parts[2]+parts[3])
		i := slices.IndexFunc(found.indices, func(x indexColumn) bool {
			return table.Letters(x.name) == of || of == "" && len(found.indices) == 1
		})
		if i < 0 || found.indices[i].spread != "" || found.indices[i].isEffort {
			unused = append(unused, name)
			continue
		}
		found.indices[i].spread, found.indices[i].isCV = name, kind == "cv"
	}
	if len(unused) > 0 {
		found.warnings = append(found.warnings, fmt.Sprintf("Not taken for an index: %s.", fault.Names(quoted(unused))))
	}
	return found
}

// mostlyNumbers tells an index with a slip in it from a column of remarks.
func mostlyNumbers(t *table.Layout, column int) bool {
	numbers, words := 0, 0
	for _, row := range t.Sample() {
		if len(table.Numbers(row.Text(column))) > 0 {
			numbers++
		} else if _, err := t.Number(row, column); err != nil {
			words++
		}
	}
	return numbers > words
}

// countsRows reports whether a column is 1, 2, 3 and so on.
func countsRows(t *table.Layout, column int) bool {
	for i, row := range t.Sample() {
		if !slices.Contains(table.Numbers(row.Text(column)), float64(i+1)) {
			return false
		}
	}
	return true
}

func (l *loader) finishStock(indices []indexColumn) {
	for _, c := range l.series {
		c.finish()
	}
	catches := l.series[0].series.Points
	if len(catches) > 0 {
		l.data.AsOf = catches[len(catches)-1].Year
	}
	for i, c := range l.series {
		if i > 0 && c.done {
			indices[i-1].derive(&c.series, catches)
		}
		c.review(l.data.AsOf)
		l.fail(c.err())
		l.data.Series, l.data.Warnings = append(l.data.Series, c.series), append(l.data.Warnings, c.warnings...)
	}
	var outside []int
	for _, b := range l.series[0].blanks {
		if len(catches) > 0 && (b.year < catches[0].Year || b.year > l.data.AsOf) {
			outside = append(outside, b.year)
		}
	}
	if len(outside) > 0 {
		l.warn("The catch is blank in %s, before its first year or after its last, so that is left out.", yearList(outside))
	}
}

// derive turns a CV into a standard error, and effort into catch over effort.
func (x indexColumn) derive(series *findings.Series, catches []findings.Point) {
	points := series.Points[:0]
	for _, p := range series.Points {
		if x.isCV {
			p.SE *= p.Value
		}
		if x.isEffort {
			i := slices.IndexFunc(catches, func(c findings.Point) bool { return c.Year == p.Year })
			if i < 0 || p.Value == 0 {
				continue
			}
			p.Value = catches[i].Value / p.Value
		}
		points = append(points, p)
	}
	if series.Points = points; x.isEffort {
		series.Name, series.Unit = "catch over "+x.name, ""
	}
}
