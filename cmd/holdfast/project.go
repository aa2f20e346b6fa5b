package main

import (
	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/config"
)

// projectFlags name a project file and the changes to make to it.
type projectFlags struct {
	file      string
	overrides []string
}

// addProjectFlags adds -c and --set to a command.
func addProjectFlags(cmd *cobra.Command) *projectFlags {
	flags := &projectFlags{}
	cmd.Flags().StringVarP(&flags.file, "config", "c", config.FileName, "the project `FILE`")
	cmd.Flags().StringArrayVar(&flags.overrides, "set", nil, "override a key of the project, as `KEY=VALUE`; may be repeated")
	return flags
}

// load reads the project, and prints its warnings.
func (f *projectFlags) load(cmd *cobra.Command) (*config.Project, error) {
	project, err := config.Load(f.file, f.overrides)
	if err == nil {
		printWarnings(cmd, project.Origin.Warnings)
	}
	return project, err
}
