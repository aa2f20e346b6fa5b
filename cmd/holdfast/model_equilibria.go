package main

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/cmd/holdfast/internal/modelplot"
	"github.com/holdfast/holdfast/internal/figures"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/dynamics"
)

type equilibriumJSON struct {
	State  map[string]float64 `json:"state"`
	Stable bool               `json:"stable"`
	Regime string             `json:"regime"`
	// Kind is stable, saddle, unstable or neutral.
	Kind        string       `json:"kind"`
	ReturnTime  *float64     `json:"return_time"`
	Reason      string       `json:"return_time_reason,omitempty"`
	Eigenvalues [][2]float64 `json:"eigenvalues"` // real and imaginary parts
}

func equilibriaJSON(variables []models.Variable, equilibria []dynamics.Equilibrium) []equilibriumJSON {
	list := []equilibriumJSON{}
	for _, e := range equilibria {
		entry := equilibriumJSON{State: bySymbol(variables, e.State), Stable: e.Stable, Regime: e.Regime, Kind: e.Kind(), Reason: "not stable"}
		if e.Stable {
			entry.ReturnTime, entry.Reason = new(e.ReturnTime()), ""
		}
		for _, value := range e.Eigenvalues {
			entry.Eigenvalues = append(entry.Eigenvalues, [2]float64{real(value), imag(value)})
		}
		list = append(list, entry)
	}
	return list
}

func equilibriaTable(format func(float64) string, variables []models.Variable, equilibria []dynamics.Equilibrium) [][]string {
	rows := [][]string{append(symbolsOf(variables), "kind", "regime", "return_time")}
	for _, e := range equilibria {
		returnTime := ""
		if e.Stable {
			returnTime = format(e.ReturnTime())
		}
		rows = append(rows, append(cellsOf(format, e.State), e.Kind(), e.Regime, returnTime))
	}
	return rows
}

func newModelEquilibriaCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "equilibria NAME",
		Short:   "Find every non-negative equilibrium and its stability",
		Example: "  holdfast model equilibria coralline --set mu_H=0.5",
	}
	choice, outputs := modelFlags(cmd), addModelOutputs(cmd, "the equilibria", "the equilibria")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		setup, err := choice.setupWithRates(cmd, args[0])
		if err != nil {
			return err
		}
		equilibria, err := dynamics.Equilibria(setup)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(equilibria, func(e dynamics.Equilibrium) bool { return e.Growth == 0 }) {
			printWarnings(cmd, []string{"a neutral equilibrium lies at a tipping point or ends a line of equilibria; such lines are not listed"})
		}
		model := setup.Model
		result := struct {
			modelHeader
			Equilibria []equilibriumJSON `json:"equilibria"`
		}{headerOf(setup), equilibriaJSON(model.Variables, equilibria)}
		return showModel(cmd, outputs, result, modelViews{
			text: func(out io.Writer) {
				fmt.Fprintf(out, "%s\n\n", result.caption())
				printGrid(out, equilibriaTable(briefly, model.Variables, equilibria))
				if slices.ContainsFunc(equilibria, func(e dynamics.Equilibrium) bool { return e.Stable }) {
					fmt.Fprintf(out, "\nReturn time, in %ss, is that in which a small disturbance shrinks to 37%% of its size.\n", model.TimeUnit)
				} else {
					fmt.Fprintln(out, "\nNone is stable. 'model resilience' tells where a run goes instead.")
				}
			},
			csv: func() [][]string {
				rows := equilibriaTable(exactly, model.Variables, equilibria)
				rows[0] = append(rows[0], "stable")
				for i, e := range equilibria {
					rows[i+1] = append(rows[i+1], strconv.FormatBool(e.Stable))
				}
				return rows
			},
			plot: func() figures.Figure { return result.titled("Equilibria", modelplot.Equilibria(model, equilibria)) },
		})
	}
	return cmd
}
