package table

import (
	"bytes"
	"context"
	"strings"
)

// clues are what the cells of a column show of how it is written.
type clues struct {
	marks    mark   // decimal marks shown beyond doubt
	wholes   bool   // whole numbers of two digits or more, with no mark
	ruledOut orders // orders in which some date makes no sense
}

func gather(all []clues, row Row) []clues {
	for len(all) < row.Len() {
		all = append(all, clues{})
	}
	for i, cell := range row.cells {
		if cell = trim(cell); row.isTyped(i) || len(cell) > 40 || !hasDigit(cell) {
			continue
		}
		n, ok := plainNumeral(cell)
		if !ok {
			text := Clean(cell)
			if n = parseNumeral(text); n.allows == 0 && strings.ContainsAny(text, "/-.") {
				all[i].ruledOut |= parseDate(text).ruledOut()
			}
		}
		switch {
		case n.allows != eitherMark:
			all[i].marks |= n.allows
		case len(cell) > 1 && !bytes.ContainsAny(cell, ".,"):
			all[i].wholes = true
		}
	}
	return all
}

// cluesOfFile reads a file again. It is needed only where a cell has two
// readings and the first rows do not decide between them.
func cluesOfFile(ctx context.Context, path string, options Options) ([]clues, error) {
	r, err := Open(ctx, path, options)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	var all []clues
	for r.Next() {
		all = gather(all, r.Row)
	}
	return all, ctx.Err() // the first reading reports the faults
}

// consult passes decide the clues of the first rows and, if it is not content, of the whole file.
func (l *Layout) consult(column int, decide func(own clues, all []clues) bool) error {
	if l.clues == nil {
		for _, row := range l.sample {
			l.clues = gather(l.clues, row)
		}
	}
	for {
		var own clues
		if column < len(l.clues) {
			own = l.clues[column]
		}
		if decide(own, l.clues) || l.wholeFile == nil {
			return nil
		}
		all, err := l.wholeFile()
		if err != nil {
			return err
		}
		l.clues, l.wholeFile = all, nil
	}
}

// settleDecimal finds the mark for a cell such as 1,234 or, if dotted, 1.234:
// from its own column, or else from the others. It returns 0 if nothing shows it.
func (l *Layout) settleDecimal(column int, seen mark, dotted bool) (mark, error) {
	var shown mark
	var wholes bool
	// Those who group thousands by points do not separate cells by commas.
	customary := dotted && l.Format.Separator == "comma"
	err := l.consult(column, func(own clues, all []clues) bool {
		if shown, wholes = own.marks|seen, own.wholes; shown != 0 {
			return true
		}
		for _, other := range all {
			shown |= other.marks
		}
		if customary {
			if shown == comma {
				shown = eitherMark
			} else {
				shown = point
			}
			return true
		}
		return shown == point || shown == comma
	})
	switch {
	case err != nil, shown == eitherMark:
		return 0, err
	case shown == 0 && dotted && !wholes && l.Format.Separator != "semicolon":
		l.warn("every number in column %s has three digits after a point, which was read as a decimal mark; set decimal to comma if it groups thousands, or to point", l.columnName(column))
		return point, nil
	}
	return shown, nil
}
