package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/cmd/holdfast/internal/modelplot"
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/figures"
	"github.com/holdfast/holdfast/models/dynamics"
)

type mapCellJSON struct {
	X       float64  `json:"x"`
	Y       float64  `json:"y"`
	Regimes []string `json:"regimes"`
}

func newModelMapCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "map NAME --over X=LOW:HIGH --over Y=LOW:HIGH",
		Short:   "Map the regimes that can last over two parameters",
		Example: "  holdfast model map rocky-reef --over F_L=0.4:0.8 --over F_U=0:0.4 --plot map.png",
	}
	choice, workers, outputs := modelFlags(cmd), workersFlag(cmd), addModelOutputs(cmd, "the cells", "the map")
	over := cmd.Flags().StringSlice("over", nil, "a parameter and its range, as `NAME=LOW:HIGH`; give two, the horizontal one first")
	steps := countFlag(cmd, "steps", 41, 2, 1001, "take `N` values of each parameter")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		setup, err := choice.setupWithRates(cmd, args[0])
		if err != nil {
			return err
		}
		if len(*over) != 2 {
			return fault.Usage("a map needs two parameters; give --over NAME=LOW:HIGH twice")
		}
		x, xErr := parseAxis("--over", (*over)[0])
		y, yErr := parseAxis("--over", (*over)[1])
		if err := errors.Join(xErr, yErr); err != nil {
			return err
		}
		m, err := dynamics.MapRegimes(cmd.Context(), setup, x, y, *steps, *workers)
		if err != nil {
			return err
		}
		result := struct {
			modelHeader
			X     dynamics.Axis `json:"x"`
			Y     dynamics.Axis `json:"y"`
			Cells []mapCellJSON `json:"cells"`
		}{modelHeader: headerOf(setup, x.Parameter, y.Parameter), X: x, Y: y}
		table := [][]string{{x.Parameter, y.Parameter, "regimes"}}
		for row := range m.Y {
			for column, regimes := range m.Regimes[row] {
				result.Cells = append(result.Cells, mapCellJSON{m.X[column], m.Y[row], regimes})
				table = append(table, []string{exactly(m.X[column]), exactly(m.Y[row]), strings.Join(regimes, " or ")})
			}
		}
		return showModel(cmd, outputs, result, modelViews{
			text: func(out io.Writer) {
				fmt.Fprintf(out, "%s\n\n", result.caption())
				printRegimeMap(out, m, x, y)
			},
			csv: func() [][]string { return table },
			plot: func() figures.Figure {
				return result.titled("Regimes that can last", modelplot.RegimeMap(setup.Model, m, x.Parameter, y.Parameter))
			},
		})
	}
	return cmd
}

// printRegimeMap draws the map in characters, one for each set of regimes.
func printRegimeMap(out io.Writer, m dynamics.RegimeMap, x, y dynamics.Axis) {
	const marks = "#.+o~x*=%@&:^/v!"
	var kinds []string
	var rows [][]string
	for row, cells := range m.Regimes {
		var line strings.Builder
		for _, regimes := range cells {
			kind := strings.Join(regimes, " or ")
			if !slices.Contains(kinds, kind) {
				kinds = append(kinds, kind)
			}
			line.WriteByte(marks[slices.Index(kinds, kind)%len(marks)])
		}
		rows = append(rows, []string{fmt.Sprintf("%.4g", m.Y[row]), line.String()})
	}
	rows = append(rows, []string{y.Parameter, ""})
	slices.Reverse(rows)
	printGrid(out, append(rows, []string{"", fmt.Sprintf("%s from %g to %g", x.Parameter, x.Low, x.High)}))
	fmt.Fprintln(out)
	for i, kind := range kinds {
		fmt.Fprintf(out, "%c  %s\n", marks[i%len(marks)], kind)
	}
}
