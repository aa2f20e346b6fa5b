package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/pipeline"
	"github.com/holdfast/holdfast/pipeline/archive"
)

func newRunsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "runs",
		Short: "List, compare, verify and repeat past runs",
		Long: `The archive of past runs lies in runs/ beside the project file. A RUN is an id,
the start of one, "latest", or the path of any run's folder.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	file := cmd.PersistentFlags().StringP("config", "c", config.FileName, "the project `FILE`")
	cmd.AddCommand(newRunsListCommand(file), newRunsDiffCommand(file), newRunsVerifyCommand(file), newRunsRepeatCommand(file))
	return cmd
}

// namedRuns returns the runs named or, with none named, all in the archive. The
// project file is not read, so that a broken one locks nobody out.
func namedRuns(file string, names []string) ([]archive.Run, error) {
	if len(names) == 0 {
		runs, err := archive.Of(file).List()
		if _, statErr := os.Stat(file); err == nil && len(runs) == 0 && statErr != nil {
			err = &fault.Error{File: file, Problem: "there is no such project file", Mend: "name yours with -c"}
		}
		return runs, err
	}
	runs, failures := make([]archive.Run, len(names)), make([]error, len(names))
	for i, name := range names {
		runs[i], failures[i] = archive.Of(file).Find(name)
	}
	return runs, errors.Join(failures...)
}

func newRunsListCommand(file *string) *cobra.Command {
	type entry struct {
		ID      string    `json:"id"`
		Dir     string    `json:"dir"`
		Started time.Time `json:"started,omitzero"`
		Period  string    `json:"period,omitempty"`
		AsOf    int       `json:"as_of,omitempty"`
		Version string    `json:"version,omitempty"`
		Until   string    `json:"until,omitempty"`
		Trial   bool      `json:"trial"`
		Damage  string    `json:"damage,omitempty"`
	}
	cmd := &cobra.Command{Use: "list", Short: "List the runs, oldest first", Args: cobra.NoArgs}
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		runs, err := namedRuns(*file, nil)
		if err != nil {
			return err
		}
		entries := []entry{}
		table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "Run\tPeriod\tData to\tVersion\tStages")
		for _, run := range runs {
			m, stages := run.Manifest, "all"
			e := entry{ID: filepath.Base(run.Dir), Dir: run.Dir, Started: m.Started, Period: m.Period, AsOf: m.AsOf, Version: m.Version, Until: m.Until, Trial: m.Trial()}
			if m.Until != "" {
				stages = "until " + m.Until
			}
			if e.Trial {
				stages += " (a trial)"
			}
			if run.Damage != nil {
				e.Damage = run.Damage.Error()
				fmt.Fprintf(table, "%s\t\t\t\tunreadable; see holdfast runs verify\n", e.ID)
			} else {
				fmt.Fprintf(table, "%s\t%s\t%d\t%s\t%s\n", e.ID, e.Period, e.AsOf, e.Version, stages)
			}
			entries = append(entries, e)
		}
		if *asJSON {
			return printJSON(cmd, map[string][]entry{"runs": entries})
		}
		return table.Flush()
	}
	return cmd
}

func newRunsVerifyCommand(file *string) *cobra.Command {
	type verdict struct {
		ID    string         `json:"id"`
		Sound bool           `json:"sound"`
		Flaws []archive.Flaw `json:"flaws"`
	}
	cmd := &cobra.Command{Use: "verify [RUN...]", Short: "Find changed or missing files, in every run by default"}
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		runs, err := namedRuns(*file, args)
		if err != nil {
			return err
		}
		verdicts, flawed, mend := []verdict{}, 0, "restore the files named from a backup"
		for _, run := range runs {
			flaws := run.Verify()
			verdicts = append(verdicts, verdict{filepath.Base(run.Dir), len(flaws) == 0, flaws})
			flawed += min(len(flaws), 1)
			if len(flaws) > 0 && flaws[0].Problem == archive.TooNew {
				mend = "upgrade Holdfast, and verify again"
			}
		}
		if flawed > 0 {
			err = fmt.Errorf("%d of %d runs did not verify; %s", flawed, len(runs), mend)
		}
		if *asJSON {
			return errors.Join(err, printJSON(cmd, map[string][]verdict{"runs": verdicts}))
		}
		if len(runs) == 0 {
			fmt.Fprintln(cmd.OutOrStdout(), "There are no runs yet.")
		}
		for _, v := range verdicts {
			if v.Sound {
				fmt.Fprintf(cmd.OutOrStdout(), "%s: ok\n", v.ID)
			}
			for _, flaw := range v.Flaws {
				fmt.Fprintf(cmd.OutOrStdout(), "%s: %s is %s\n", v.ID, flaw.Path, flaw.Problem)
			}
		}
		return err
	}
	return cmd
}

func newRunsRepeatCommand(file *string) *cobra.Command {
	cmd := &cobra.Command{Use: "repeat [RUN]", Short: "Compute a run again from what it kept, the latest by default", Args: cobra.MaximumNArgs(1)}
	options, asJSON := addRunFlags(cmd), jsonFlag(cmd)
	cmd.Flags().StringVar(&options.Out, "out", "", "also write the new results.json into `DIR`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		run, err := archive.Of(*file).Find(append(args, "latest")[0])
		if err != nil {
			return err
		}
		same, err := pipeline.Repeat(cmd.Context(), run, *options)
		if err != nil {
			return err
		}
		id := filepath.Base(run.Dir)
		if !same {
			err = fmt.Errorf("%s: results.json came out differently; %s", id, whyDifferent(run))
		}
		if *asJSON {
			return errors.Join(err, printJSON(cmd, struct {
				ID   string `json:"id"`
				Same bool   `json:"same"`
			}{id, same}))
		}
		if same {
			fmt.Fprintf(cmd.OutOrStdout(), "%s: results.json came out the same, byte for byte\n", id)
		}
		return err
	}
	return cmd
}

func whyDifferent(run archive.Run) string {
	if flaws := run.Verify(); len(flaws) > 0 {
		return fmt.Sprintf("the run's %s is %s", flaws[0].Path, flaws[0].Problem)
	}
	return fmt.Sprintf("it was made by Holdfast %s on %s, and this is %s. Use --out to see the new one", run.Manifest.Version, run.Manifest.Platform, programVersion())
}
