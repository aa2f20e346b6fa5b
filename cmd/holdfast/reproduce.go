package main

import "github.com/spf13/cobra"

func newReproduceCommand() *cobra.Command {
	return &cobra.Command{Use: "reproduce"}
}
