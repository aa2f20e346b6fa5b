// Package draft writes a first project file for a user's own tables. It marks
// each guess, and leaves open what the files cannot tell.
package draft

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/pipeline/inputs/assessment"
)

// project is a draft as it grows, file by file.
type project struct {
	sites   *entry
	surveys map[string]*entry
	stocks  []stock
	// unplaced are the files of which nothing could be made, with what they hold.
	unplaced []string
	warnings []string
}

// Project drafts a project file, to be kept in dir, for the files given.
// Warnings name the files for which it found no use.
func Project(ctx context.Context, dir string, files []string) (text []byte, warnings []string, err error) {
	p := &project{surveys: map[string]*entry{}}
	var faults []error
	for i, file := range files {
		if !slices.Contains(files[:i], file) {
			faults = append(faults, p.add(ctx, file, relative(dir, file)))
		}
	}
	if err := errors.Join(faults...); err != nil {
		return nil, nil, err
	}
	return p.text(), p.warnings, nil
}

// relative returns a file's path from the project's folder or, if they share no folder but the root, its full path.
func relative(dir, file string) string {
	from, dirErr := filepath.Abs(dir)
	to, fileErr := filepath.Abs(file)
	if errors.Join(dirErr, fileErr) != nil {
		return filepath.ToSlash(file)
	}
	path, err := filepath.Rel(from, to)
	if err != nil || strings.HasSuffix(path, ".."+to) {
		path = to
	}
	return filepath.ToSlash(path)
}

func (p *project) add(ctx context.Context, path, written string) error {
	_, refusal := assessment.Read(ctx, assessment.Source{File: path})
	if refusal == nil {
		p.addAssessment(written, nil)
		return nil
	}
	tables, err := lookAt(ctx, path, written)
	if err != nil {
		return err
	}
	if !errors.Is(refusal, assessment.ErrUnknown) && tables[0].Find("fishstock", "StockKeyLabel", "stockid") >= 0 {
		p.addAssessment(written, refusal) // it holds several stocks
		return nil
	}
	used := false
	for _, t := range tables {
		used = p.place(t) || used
	}
	if !used {
		p.warnings = append(p.warnings, fmt.Sprintf("No use was found for %s; the draft lists its columns.", path))
		p.unplaced = append(p.unplaced, fmt.Sprintf("%s has the columns %s", written, some(tables[0].Names(), 30)))
	}
	return nil
}

// place reports whether it found a use for a table.
func (p *project) place(t *look) bool {
	switch {
	case !t.hasYears():
		return p.addSites(t)
	case t.isCatch():
		return p.addStocks(t)
	case t.site >= 0:
		return p.addSurveys(t)
	}
	return false
}

func (p *project) text() []byte {
	var w writer
	w.comment(0, `Drafted by holdfast init. Confirm each line marked "guess:". A line marked "open:" is`)
	w.comment(0, "something that the files do not show. Then run holdfast check.")
	w.line(0, "version: 1", "")
	w.line(0, "title: Reef and fishery assessment", "open: the title of the brief")
	if p.sites != nil {
		w.line(0, "\nsites:", "")
		w.entry(1, "", p.sites)
		w.comment(1, "default_area: 10 ha # open: the area of reef that a site stands for")
	}
	if len(p.surveys) > 0 {
		w.line(0, "\nsurveys:", "")
		for _, name := range config.SurveyNames() {
			if e := p.surveys[name]; e != nil {
				w.line(1, name+":", "")
				w.entry(2, "", e)
			}
		}
	}
	if p.surveys["kelp"] != nil && p.surveys["urchin"] != nil {
		w.line(0, "", "")
		w.comment(0, "open: to fit the reef model, uncomment these lines and give the kelp, in its survey's")
		w.comment(0, "unit, from which a site counts as a forest.")
		w.comment(0, "reef:")
		w.comment(0, "  forest_at_least: 0.05")
	} else if p.surveys["coral"] != nil && p.surveys["algae"] != nil {
		w.line(0, "\nreef:", "")
		w.line(1, "model: coral-reef", "guess: from the surveys of coral and algae; it runs as a scenario")
	}
	if len(p.stocks) > 0 {
		w.line(0, "\nstocks:", "")
		for _, s := range p.stocks {
			s.write(&w, p.surveys)
		}
	}
	for _, text := range p.unplaced {
		w.line(0, "", "")
		w.comment(0, "open: "+text)
	}
	w.line(0, "", "")
	w.comment(0, "open: harvest policies, the costs of culling and restoring, and a schedule. The project")
	w.comment(0, "that holdfast init --template kelp writes shows each of them.")
	return w.Bytes()
}
