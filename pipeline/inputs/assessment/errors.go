package assessment

import (
	"context"
	"fmt"
	"slices"

	"github.com/holdfast/holdfast/internal/table"
)

// ReadErrors adds standard errors to the indices from a table of their own, as
// JABBA keeps them: a year column, and under each index's name the standard
// error of its logarithm.
func (s *Stock) ReadErrors(ctx context.Context, path, decimal string) error {
	years := []string{"year", "yr"}
	t, err := readSheet(ctx, path, table.Options{Decimal: decimal}, slices.Concat(years, s.IndexNames)...)
	if err != nil {
		return err
	}
	if t.Find(years...) < 0 || t.Find(s.IndexNames...) < 0 {
		return t.HeaderFault("the table of standard errors has no year column, or none named after an index to be fitted", "head its columns as in the table of indices")
	}
	rows := t.byYear(t.Rows, t.Find(years...))
	for _, series := range s.Series {
		for n, name := range s.IndexNames {
			if series.Name != fmt.Sprint("index.", n+1) {
				continue
			}
			column, lacking := t.Find(name), 0
			for i, p := range series.Points {
				se, ok := t.amount(rows[p.Year], column)
				if series.Points[i].SE = se * p.Value; !ok {
					lacking++
				}
			}
			if lacking > 0 {
				s.warn("Index %s has no standard error for %d of its values, which are given only the noise that the fit finds.", name, lacking)
			}
		}
	}
	return t.faults.Err()
}
