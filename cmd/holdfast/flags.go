package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/work"
)

// countFlag adds a whole number that must lie in a range.
func countFlag(cmd *cobra.Command, name string, value, least, most int, usage string) *int {
	count := cmd.Flags().Int(name, value, usage)
	beforeRun(cmd, func() error {
		if cmd.Flags().Changed(name) && (*count < least || *count > most) {
			return fault.Usage("--%s %d is out of range; give %d to %d", name, *count, least, most)
		}
		return nil
	})
	return count
}

// workersFlag adds --workers, and has the command's long tasks show their progress.
func workersFlag(cmd *cobra.Command) *int {
	beforeRun(cmd, func() error {
		cmd.SetContext(work.WithProgress(cmd.Context(), newProgress(cmd.ErrOrStderr())))
		return nil
	})
	return countFlag(cmd, "workers", 0, 0, 4096, "use `N` cores (default: all); the results are the same for any number")
}

// beforeRun adds a check of the flags to those that a command already has.
func beforeRun(cmd *cobra.Command, check func() error) {
	earlier := cmd.PreRunE
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		if earlier == nil {
			return check()
		}
		return errors.Join(earlier(cmd, args), check())
	}
}
