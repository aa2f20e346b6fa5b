package table

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/holdfast/holdfast/internal/fault"
)

// Tally counts rows, and remembers the first few.
type Tally struct {
	Count int   `json:"count"`
	Rows  []int `json:"first_rows,omitempty"`
}

// Add counts a row.
func (t *Tally) Add(line int) {
	const remembered = 5
	if t.Count++; len(t.Rows) < remembered {
		t.Rows = append(t.Rows, line)
	}
}

// String lists the rows, as in "rows 4, 9 and 120 more".
func (t Tally) String() string {
	lines := make([]string, len(t.Rows))
	for i, line := range t.Rows {
		lines[i] = strconv.Itoa(line)
	}
	switch {
	case t.Count == 1:
		return "row " + lines[0]
	case t.Count > len(lines):
		return fmt.Sprintf("rows %s and %d more", strings.Join(lines, ", "), t.Count-len(lines))
	}
	return "rows " + strings.Join(lines, ", ")
}

// Faults gathers the faults of a pass. It keeps the first of each kind and
// counts the rest, so that one bad column does not bury the others.
type Faults struct {
	kept  []error
	kinds map[string]*faultKind
	order []*faultKind
}

type faultKind struct {
	count, shown int
	last         error
}

// Add records a fault, which is built only if it will be shown.
func (f *Faults) Add(kind string, build func() error) { f.add(kind, 20, build) }

// AddAlike is Add for faults that share one mend, of which a few say enough.
func (f *Faults) AddAlike(kind string, build func() error) { f.add(kind, 3, build) }

func (f *Faults) add(kind string, shown int, build func() error) {
	if f.kinds[kind] == nil {
		if f.kinds == nil {
			f.kinds = map[string]*faultKind{}
		}
		f.kinds[kind] = &faultKind{shown: shown}
		f.order = append(f.order, f.kinds[kind])
	}
	k := f.kinds[kind]
	if k.count++; k.count <= k.shown {
		k.last = build()
		f.kept = append(f.kept, k.last)
	}
}

// Err joins the faults, or is nil.
func (f *Faults) Err() error {
	all := f.kept[:len(f.kept):len(f.kept)]
	for _, k := range f.order {
		var last *fault.Error
		if k.count > k.shown && errors.As(k.last, &last) {
			all = append(all, &fault.Error{File: last.File, Problem: fmt.Sprintf("%d more faults like that at %s are not listed", k.count-k.shown, last.Place)})
		}
	}
	return errors.Join(all...)
}
