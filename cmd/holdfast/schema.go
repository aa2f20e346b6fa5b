package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/config"
)

func newSchemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "schema",
		Short:   "Print the project file's JSON Schema, for editors",
		Example: "  holdfast schema > holdfast.schema.json",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := io.WriteString(cmd.OutOrStdout(), config.Schema())
			return err
		},
	}
}
