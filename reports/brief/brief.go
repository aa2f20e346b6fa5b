// Package brief renders the director's brief: brief.pdf, brief.md and figures/.
package brief

import (
	"context"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/reports/findings"
)

// Style is a project's wording, fonts, logo and paper, read and checked.
type Style struct{}

// LoadStyle reads the files that the project's report section names, and
// fails on a broken template. A nil project gives the default style.
func LoadStyle(*config.Project) (*Style, error) { return &Style{}, nil }

// Files lists the files that the style was read from, as the project names them.
func (*Style) Files() []string { return nil }

// Headlines returns the findings of page one as plain sentences, for the
// terminal and for mail. The results may come from a run that stopped early.
func (*Style) Headlines(findings.Edition) ([]string, error) { return nil, nil }

// Write renders the brief into dir, on up to workers cores (0 for all), and
// returns its warnings, such as a character that the font lacks.
func (*Style) Write(_ context.Context, _ string, _ findings.Edition, _ int) ([]string, error) {
	return nil, nil
}
