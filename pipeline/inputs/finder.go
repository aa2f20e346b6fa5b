package inputs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/table"
	"github.com/holdfast/holdfast/pipeline/inputs/internal/usual"
)

// finder finds the columns of one entry of the project, and gathers the faults.
type finder struct {
	table  *table.Layout
	key    string // of the entry, such as surveys.kelp
	used   []string
	faults []error
}

// keyOf returns the full name of one of the entry's keys.
func keyOf(entry, key string) string { return strings.TrimPrefix(entry+"."+key, ".") }

// find returns the columns given under columns.<what>, or else the one with a usual name.
func (f *finder) find(what string, u usual.Names, given ...string) []int {
	key := keyOf(f.key, "columns."+what)
	var columns []int
	for _, name := range given {
		if name == "" {
			continue
		}
		u = ""
		column, err := f.table.Locate(name, key)
		switch {
		case err != nil:
			f.faults = append(f.faults, err)
		case slices.Contains(columns, column):
			f.faults = append(f.faults, f.table.HeaderFault(fmt.Sprintf("%s names the column %s twice", key, table.Quote(name)), "name it once"))
		default:
			columns = append(columns, column)
		}
	}
	if u != "" {
		if columns = u.Columns(f.table); len(columns) > 1 {
			f.faults = append(f.faults, f.table.HeaderFault(fmt.Sprintf("the %s could be any of the columns %s", what, fault.Names(quoted(columnNames(f.table, columns)))), "name one with "+key))
		}
	}
	f.use(what, columns...)
	return columns
}

// one is find for a single column. It returns -1 if there is none.
func (f *finder) one(what string, u usual.Names, given string) int {
	if columns := f.find(what, u, given); len(columns) > 0 {
		return columns[0]
	}
	return -1
}

// need is find for what the entry cannot do without.
func (f *finder) need(what string, u usual.Names, given ...string) []int {
	before := len(f.faults)
	columns := f.find(what, u, given...)
	if len(columns) == 0 && len(f.faults) == before {
		f.lack(what)
	}
	return columns
}

func (f *finder) lack(what string) {
	f.faults = append(f.faults, f.table.HeaderFault(fmt.Sprintf("no column has a usual name for the %s", what),
		fmt.Sprintf("name it with %s; the columns are %s", keyOf(f.key, "columns."+what), fault.Names(quoted(f.table.Names())))))
}

func (f *finder) use(what string, columns ...int) {
	if len(columns) > 0 {
		f.used = append(f.used, what+" = "+strings.Join(columnNames(f.table, columns), " + "))
	}
}

func columnNames(t *table.Layout, columns []int) []string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = t.Columns[column].Name
	}
	return names
}
