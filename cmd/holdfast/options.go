package main

import "github.com/spf13/cobra"

func newOptionsCommand() *cobra.Command {
	return &cobra.Command{Use: "options"}
}
