package inputs

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/internal/table"
)

// noLabel is the number of a label that is blank, or that a series does not have.
const noLabel = -1

// labels numbers the distinct labels in some columns, cleaning each only once.
type labels struct {
	numbers     map[string]int32
	cells, last []byte
	lastNumber  int32
}

// number returns the number that assign gives to the current row's label.
func (l *labels) number(r *table.Reader, columns []int, assign func(parts []string) int32) (int32, error) {
	l.cells = l.cells[:0]
	for _, column := range columns {
		l.cells = append(append(l.cells, r.Cell(column)...), 0)
	}
	if bytes.Equal(l.cells, l.last) {
		return l.lastNumber, nil
	}
	number, known := l.numbers[string(l.cells)]
	if !known {
		parts := make([]string, len(columns))
		for i, column := range columns {
			var err error
			if len(r.Cell(column)) > longestLabel {
				return noLabel, r.Fault(r.Row.Line, column, fmt.Sprintf("the label passes the limit of %d bytes", longestLabel), "shorten it, or look for a stray quote")
			}
			if parts[i], err = r.Label(r.Row.Line, column, r.Cell(column)); err != nil {
				return noLabel, err
			}
		}
		if l.numbers == nil {
			l.numbers = map[string]int32{}
		}
		if number = assign(parts); len(l.numbers) < rememberedCells {
			l.numbers[string(l.cells)] = number
		}
	}
	l.last, l.lastNumber = append(l.last[:0], l.cells...), number
	return number, nil
}

// keyOfRow finds the sum to which the current row belongs.
func (c *collector) keyOfRow(year int, hasValue bool) (key sumKey, ok bool) {
	key = sumKey{site: noLabel, year: int32(year), group: noLabel}
	if c.full {
		return key, false
	}
	var err error
	if len(c.site) > 0 {
		if key.site, err = c.siteOf.number(c.rows, c.site, c.names.number); err == nil && key.site == noLabel {
			if !hasValue {
				return key, false
			}
			err = c.blankLabel(c.site[0], "site")
		}
	}
	if len(c.sumOver) > 0 && err == nil {
		key.group, err = c.groupOf.number(c.rows, c.sumOver, c.groupNumber)
	}
	if err != nil {
		c.fail("label", err)
	}
	return key, err == nil
}

func (c *collector) groupNumber(parts []string) int32 {
	for i, part := range parts {
		parts[i] = table.Fold(wholeNumber(part))
	}
	name := strings.Join(parts, ", ")
	number, known := c.groupNo[name]
	if !known && len(c.groups) < maxSums {
		number = int32(len(c.groups))
		c.groupNo[name], c.groups = number, append(c.groups, name)
	}
	return number
}

var trailingZeros = regexp.MustCompile(`^(\d+)[.,]0{1,2}$`)

// wholeNumber undoes the 12.0 that some programs make of the code 12.
func wholeNumber(label string) string { return trailingZeros.ReplaceAllString(label, "$1") }

// findTotalColumns lists where a label can mark a total. A column that where
// chooses from cannot, since it is asked for, nor remarks, nor one that says so throughout.
func (c *collector) findTotalColumns() {
	sample := c.rows.Sample()
	for column := range c.rows.Columns {
		marked := 0
		for _, row := range sample {
			if table.TotalLabel([]byte(row.Text(column))) != table.NoTotal {
				marked++
			}
		}
		if !c.filter.uses(column) && (c.isLabel(column) || marked < len(sample) && !remarkName.MatchString(c.rows.Columns[column].Name)) {
			c.mayTotal = append(c.mayTotal, column)
		}
	}
}

// isTotal reports whether the current row adds up others, and if so counts it.
func (c *collector) isTotal() bool {
	r := c.rows
	for _, column := range c.mayTotal {
		cell := r.Raw(column)
		if len(cell) == 0 && c.isLabel(column) {
			cell = r.Cell(column)
		}
		totality := table.TotalLabel(cell)
		if totality == table.NoTotal && c.isLabel(column) && c.isSummaryLabel(column, cell) {
			totality = table.MaybeTotal
		}
		if totality == table.NoTotal || totality == table.MaybeTotal && !c.isLabel(column) && !c.lacksLabel() {
			continue
		}
		name := table.Quote(r.Columns[column].Name)
		switch {
		case totality == table.MaybeTotal && c.isLabel(column) && column != c.year && c.totals.Count < 3:
			c.warn("rows with %s in column %s were left out as totals; if that is a name, list it under where with the others", table.Quote(table.Clean(cell)), name)
		case c.role != catch && !c.isLabel(column) && !c.lacksLabel() && !replicateName.MatchString(name):
			c.warn("rows marked as totals in column %s were left out, and its other rows pooled as replicates; if they are parts, add them with columns.sum_over", name)
		}
		if !c.wide && column != c.year {
			if year, err := r.YearOf(r.Row.Line, c.year, r.Cell(c.year), c.calendar); err == nil && c.keepsYear(year) {
				c.totalYears[year] = true
			}
		}
		c.totals.Add(r.Row.Line)
		return true
	}
	return false
}

var replicateName = regexp.MustCompile(`(?i)transect|quadrat|replicate|\brep\b|swath|plot|dive|sample|season|month|date|depth|zone`)

var remarkName = regexp.MustCompile(`(?i)note|comment|remark|descr`)

// lacksLabel reports whether the row itself leaves its site, year or group blank.
func (c *collector) lacksLabel() bool {
	return slices.ContainsFunc(slices.Concat(c.site, c.sumOver, present(c.year)), func(column int) bool { return table.Blank(c.rows.Raw(column)) })
}

func summaryWords() []string {
	return []string{"all", "sum", "suma", "mean", "average", "avg", "median", "overall", "combined"}
}

// isSummaryLabel reports whether a cell is just such a word. In capitals, a short one may be a site's code.
func (c *collector) isSummaryLabel(column int, cell []byte) bool {
	cell = bytes.TrimSpace(cell)
	if len(cell) > len("combined") || !slices.ContainsFunc(summaryWords(), func(word string) bool { return strings.EqualFold(word, string(cell)) }) {
		return false
	}
	return !slices.Contains(c.site, column) || len(cell) > 4 || !bytes.Equal(cell, bytes.ToUpper(cell)) || c.lacksLabel()
}

// isSummary reports whether a label starts with a word for a sum or a mean of other rows.
func isSummary(label string) bool {
	first, _, _ := strings.Cut(table.Fold(label), " ")
	return slices.Contains(summaryWords(), strings.Trim(first, ":.*"))
}
