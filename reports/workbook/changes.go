package workbook

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/reports/findings"
)

func changesSheet(c *findings.Changes) *sheet {
	if c == nil {
		return nil
	}
	s := newSheet("Changes", fmt.Sprintf("What changed since %s, and why", cmp.Or(c.SincePeriod, c.Since)))
	add := func(what, of, before, after string) *row {
		row := s.add()
		row.text("What changed", what)
		row.text("Of", of)
		row.text("Was", before)
		row.text("Is", after)
		return row
	}
	note := func(what, text string) { add(what, "", "", "").text("Note", text) }
	kinds := map[string]string{
		findings.ShiftStatus: "Site status", findings.ShiftPolicy: "Recommended policy", findings.ShiftBasis: "Basis of advice",
		findings.ShiftAction: "Action", findings.ShiftVersion: "Holdfast version", findings.ShiftCollapse: "Collapse threshold",
		findings.ShiftRecovery: "Recovery threshold", findings.ShiftBBmsy: "B/B_MSY", findings.ShiftFFmsy: "F/F_MSY",
	}
	shifts := slices.Concat(c.Advice, c.Sites)
	if c.Causes.Version != nil {
		shifts = append(shifts, *c.Causes.Version)
	}
	for _, shift := range c.Estimates {
		row := add(cmp.Or(kinds[shift.Kind], shift.Kind), cmp.Or(shift.Name, shift.ID), "", "")
		row.estimate("Before", mixed, &shift.Before, "")
		row.estimate("After", mixed, &shift.After, "")
	}
	for _, shift := range shifts {
		add(cmp.Or(kinds[shift.Kind], shift.Kind), cmp.Or(shift.Name, shift.ID), cmp.Or(shift.Before, "none"), cmp.Or(shift.After, "none"))
	}
	if c.Causes.NewValues > 0 {
		note("New data", fmt.Sprintf("New values: %d, in %s.", c.Causes.NewValues, strings.Join(c.Causes.NewSeries, ", ")))
	}
	if c.Causes.WaitingValues > 0 {
		note("Data not yet used", fmt.Sprintf("New values after the year of the assessment: %d.", c.Causes.WaitingValues))
	}
	if c.Causes.RevisedValues > 0 {
		note("Revised data", fmt.Sprintf("Values changed or withdrawn: %d, in %s.", c.Causes.RevisedValues, strings.Join(c.Causes.RevisedSeries, ", ")))
	}
	for _, key := range c.Causes.Settings {
		add("Setting", key, "", "")
	}
	if c.Causes.None() {
		note("Inputs", "The data, settings and version are the same as before.")
	}
	if f := c.Forecasts; f != nil {
		note("Earlier forecasts", fmt.Sprintf("Of %d new surveys, %d found the state that was forecast. The Brier score is %.3f, against %.3f for saying that nothing changes; lower is better.", f.N, f.Right, f.Brier, f.BrierNoChange))
	}
	note("Compared with", c.Since)
	for _, row := range s.rows[len(c.Estimates):] {
		if len(c.Estimates) > 0 {
			row.explain("Before, After", "not a number")
		}
	}
	return s
}
