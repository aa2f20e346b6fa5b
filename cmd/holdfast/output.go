package main

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/internal/disk"
	"github.com/holdfast/holdfast/internal/prose"
)

// jsonFlag adds --json to a command that reports.
func jsonFlag(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("json", false, "print JSON in place of text")
}

// printJSON writes a command's result to standard output.
func printJSON[T any](cmd *cobra.Command, result T) error {
	text, err := disk.JSON(result)
	if err == nil {
		_, err = cmd.OutOrStdout().Write(text)
	}
	return err
}

// printWarnings writes to standard error, which keeps the result fit for a pipe.
func printWarnings(cmd *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
	}
}

// printGrid aligns rows of cells in columns.
func printGrid(out io.Writer, rows [][]string) {
	var aligned strings.Builder
	grid := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(grid, strings.Join(row, "\t"))
	}
	_ = grid.Flush() // a strings.Builder never fails
	for line := range strings.Lines(aligned.String()) {
		fmt.Fprintln(out, strings.TrimRight(line, " \n"))
	}
}

// fourFigures keeps four significant digits of a fraction, and every digit of a whole.
func fourFigures(x float64) string {
	if size := math.Abs(x); size >= 1000 && size < 1e12 {
		return humanize.Comma(int64(math.Round(x)))
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}

// bullet sets a sentence as an item of a list, within 80 columns. A word too
// long for that, such as a path, stays whole.
func bullet(sentence string) string {
	fits := func(line string) bool { return utf8.RuneCountInString(line) <= 76 || !strings.Contains(line, " ") }
	return "  - " + strings.Join(prose.Wrap(prose.Clean(sentence), fits), "\n    ")
}
