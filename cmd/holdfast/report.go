package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/pipeline"
	"github.com/holdfast/holdfast/pipeline/archive"
	"github.com/holdfast/holdfast/templates"
)

func newReportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report RUN",
		Short: "Render a run's reports again, without refitting",
		Long: `Render a run's reports again from its results.json, in the project's house style
as it now stands. RUN is a run's folder, its id, or "latest". Reports that the
new ones differ from are kept under superseded/ in the run's folder.`,
	}
	wording := cmd.Flags().Bool("wording", false, "print the brief's built-in templates, to copy from, and exit")
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if *wording {
			return cobra.NoArgs(cmd, args)
		}
		return cobra.ExactArgs(1)(cmd, args)
	}
	flags, options, asJSON := addProjectFlags(cmd), addRunFlags(cmd), jsonFlag(cmd)
	cmd.Flags().StringVar(&options.Out, "out", "", "write into `DIR` and leave the run's folder as it is")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *wording {
			_, err := io.WriteString(cmd.OutOrStdout(), templates.Brief())
			return err
		}
		run, err := archive.Of(flags.file).Find(args[0])
		if err != nil {
			return err
		}
		var project *config.Project
		if cmd.Flags().Changed("config") || cmd.Flags().Changed("set") {
			if !cmd.Flags().Changed("config") && run.Damage == nil {
				flags.file = run.Manifest.ProjectFile
			}
			if project, err = flags.load(cmd); err != nil {
				return err
			}
		}
		summary, err := pipeline.Report(cmd.Context(), run, project, *options)
		if err != nil {
			return err
		}
		return printSummary(cmd, summary, *asJSON)
	}
	return cmd
}
