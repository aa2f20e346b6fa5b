package main

import "github.com/spf13/cobra"

func newStockCommand() *cobra.Command {
	return &cobra.Command{Use: "stock"}
}
