package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/pipeline/archive"
	"github.com/holdfast/holdfast/reports/findings"
)

func newRunsDiffCommand(file *string) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff [EARLIER [LATER]]",
		Short: "Say what changed between two runs, and why",
		Long:  "Say what changed between two runs, and why. LATER is the latest whole run by\ndefault, and EARLIER the one before it.",
		Args:  cobra.MaximumNArgs(2),
	}
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		runs, err := runsToCompare(*file, args)
		if err != nil {
			return err
		}
		changes, err := archive.Compare(runs[0], runs[1])
		if err != nil {
			return err
		}
		if *asJSON {
			return printJSON(cmd, changes)
		}
		fmt.Fprintf(cmd.OutOrStdout(), "From %s to %s\n", runs[0].Manifest.ID, runs[1].Manifest.ID)
		if changes.SinceTrial {
			fmt.Fprintln(cmd.OutOrStdout(), "The earlier run is a trial, made with --as-of or with overrides.")
		}
		printCauses(cmd.OutOrStdout(), changes.Causes)
		printShifts(cmd.OutOrStdout(), changes)
		return nil
	}
	return cmd
}

func runsToCompare(file string, names []string) ([]archive.Run, error) {
	var named []archive.Run
	if len(names) > 0 {
		var err error
		if named, err = namedRuns(file, names); err != nil || len(named) == 2 {
			return named, err
		}
	}
	all, err := namedRuns(file, nil)
	if err != nil {
		return nil, err
	}
	all = slices.DeleteFunc(all, func(run archive.Run) bool { return !run.Whole() })
	if len(all)+len(named) < 2 {
		return nil, &fault.Error{File: archive.Of(file).Dir, Problem: "there are not two whole runs to compare", Mend: "run the project again, or name two runs"}
	}
	return append(named, all[len(all)-2+len(named):]...), nil
}

func printCauses(out io.Writer, causes findings.Causes) {
	fmt.Fprintln(out, "\nInputs")
	if causes.None() {
		fmt.Fprintln(out, "  No new data were used, and the settings and version are the same.")
	}
	if causes.NewValues > 0 {
		fmt.Fprintf(out, "  New data: %d in %s\n", causes.NewValues, strings.Join(causes.NewSeries, ", "))
	}
	if causes.WaitingValues > 0 {
		fmt.Fprintf(out, "  New, but after the year of the assessment: %d\n", causes.WaitingValues)
	}
	if causes.RevisedValues > 0 {
		fmt.Fprintf(out, "  Revised data: %d in %s\n", causes.RevisedValues, strings.Join(causes.RevisedSeries, ", "))
	}
	if len(causes.Settings) > 0 {
		fmt.Fprintf(out, "  Changed settings: %s\n", strings.Join(causes.Settings, ", "))
	}
	if v := causes.Version; v != nil {
		fmt.Fprintf(out, "  New version: %s -> %s\n", v.Before, v.After)
	}
}

func printShifts(out io.Writer, changes *findings.Changes) {
	fmt.Fprintln(out, "\nFindings")
	if len(changes.Estimates)+len(changes.Sites)+len(changes.Advice) == 0 {
		fmt.Fprintln(out, "  No threshold, status or advice changed.")
	}
	for _, f := range changes.Estimates {
		fmt.Fprintf(out, "  %s: %.4g -> %.4g\n", strings.TrimSpace(cmp.Or(f.Name, f.ID)+" "+f.Kind), f.Before.Estimate, f.After.Estimate)
	}
	for _, s := range slices.Concat(changes.Sites, changes.Advice) {
		fmt.Fprintf(out, "  %s: %s -> %s\n", strings.TrimSpace(cmp.Or(s.Name, s.ID)+" "+s.Kind), cmp.Or(s.Before, "none"), cmp.Or(s.After, "none"))
	}
	if f := changes.Forecasts; f != nil {
		fmt.Fprintf(out, "\nThe earlier forecasts were right in %d of %d new surveys.\nBrier score %.3f, against %.3f for no change (lower is better).\n", f.Right, f.N, f.Brier, f.BrierNoChange)
	}
}
