package schedule

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/pipeline/archive"
)

func (s *watch) delivers() bool { return s.owes(delivery{}) }

// owe enters a run for delivery.
func (s *watch) owe(next delivery) {
	const remembered = 40 // periods
	var kept []delivery
	for i, d := range s.state.Deliveries {
		switch {
		case s.owes(d):
			kept = append(kept, d)
		case len(s.state.Deliveries)-i < remembered:
			// Closed now, or a mail server added later would send them all.
			kept = append(kept, delivery{Run: d.Run, Copied: true, Mailed: true})
		}
	}
	kept = append(kept, next)
	s.state.Deliveries = kept
}

func (s *watch) owes(d delivery) bool {
	return s.state.Schedule.CopyTo != "" && !d.Copied || s.state.Schedule.Mail != nil && !d.Mailed
}

// deliver works from the stored runs, so that trying again refits nothing. A
// failure of one kind of delivery does not hold up the other.
func (s *watch) deliver(ctx context.Context) error {
	s.state.Deliveries = slices.DeleteFunc(s.state.Deliveries, func(d delivery) bool {
		_, err := os.Stat(filepath.Join(s.runs.Dir, d.Run))
		return errors.Is(err, fs.ErrNotExist)
	})
	var failures []error
	for i := range s.state.Deliveries {
		d := &s.state.Deliveries[i]
		if !s.owes(*d) || ctx.Err() != nil {
			continue
		}
		run, settings := archive.Open(filepath.Join(s.runs.Dir, d.Run)), s.state.Schedule
		// The confidential series, outside the folder, are no part of what is sent.
		if flaws := slices.DeleteFunc(run.Verify(), func(f archive.Flaw) bool { return !filepath.IsLocal(f.Path) }); len(flaws) > 0 {
			mend := "move its folder out of " + s.runs.Dir + " to have the period run again"
			if flaws[0].Path == archive.BriefFile || flaws[0].Path == archive.WorkbookFile {
				mend = "render the reports again with holdfast report " + d.Run
			}
			failures = append(failures, fmt.Errorf("%s was not delivered, since its %s is %s; restore it from a backup, or %s", d.Run, flaws[0].Path, flaws[0].Problem, mend))
			continue
		}
		if settings.CopyTo != "" && !d.Copied {
			if err := run.CopyTo(s.path(settings.CopyTo)); err != nil {
				failures = append(failures, fmt.Errorf("copying %s to %s: %w", d.Run, settings.CopyTo, err))
			} else {
				d.Copied = true
				s.Log.Info("copied", "run", d.Run, "to", settings.CopyTo)
			}
		}
		if settings.Mail != nil && !d.Mailed {
			if err := s.mailRun(ctx, run, d); err != nil {
				failures = append(failures, fmt.Errorf("mailing %s through %s: %w", d.Run, settings.Mail.Host, err))
			} else {
				d.Mailed, d.Reached = true, nil
				s.Log.Info("mailed", "run", d.Run, "to", settings.Mail.To)
			}
		}
	}
	return errors.Join(failures...)
}

// path resolves a path of the project file, even while that cannot be read.
func (s *watch) path(written string) string {
	return (&config.Project{Origin: config.Origin{File: s.File}}).Path(written)
}
