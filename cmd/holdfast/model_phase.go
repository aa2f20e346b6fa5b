package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/cmd/holdfast/internal/modelplot"
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/figures"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/dynamics"
	"github.com/holdfast/holdfast/policy/resilience"
)

type phaseJSON struct {
	modelHeader
	Axes         [2]string                   `json:"axes"`
	Held         map[string]float64          `json:"held"`
	Equilibria   []equilibriumJSON           `json:"equilibria"`
	Nullclines   map[string][]dynamics.Curve `json:"nullclines"`
	Separatrices []dynamics.Curve            `json:"separatrices"`
	Trajectories []dynamics.Curve            `json:"trajectories"`
}

func newModelPhaseCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "phase NAME",
		Short: "Draw the phase plane of two variables, with nullclines and separatrix",
		Long: `Draw the phase plane of two variables. The others are held where the start
ends up, unless --hold says otherwise, so stability here is that of the two alone.`,
		Example: "  holdfast model phase coral-reef --hold H=2100 --plot plane.png",
	}
	choice, outputs := modelFlags(cmd), addModelOutputs(cmd, "the curves", "the plane")
	axes := cmd.Flags().StringSlice("variables", nil, "the two variables, as `X,Y` (default: the model's own pair)")
	hold := cmd.Flags().StringSlice("hold", nil, "hold another variable at a value, as `NAME=VALUE`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		setup, err := choice.setupWithRates(cmd, args[0])
		if err != nil {
			return err
		}
		result := phaseJSON{modelHeader: headerOf(setup), Axes: setup.Model.Plane, Held: map[string]float64{}}
		if len(*axes) == 2 {
			result.Axes = [2]string(*axes)
		} else if len(*axes) > 0 {
			return fault.Usage("--variables names %d; give two, such as A,C", len(*axes))
		}
		if setup, err = heldAtRest(cmd.Context(), setup, *hold); err != nil {
			return err
		}
		plane, err := dynamics.Phase(cmd.Context(), setup, result.Axes)
		if err != nil {
			return err
		}
		held := ""
		for i, symbol := range setup.Model.Symbols() {
			if !slices.Contains(result.Axes[:], symbol) {
				result.Held[symbol] = setup.Start.State[i]
				held += fmt.Sprintf(", %s %.4g", symbol, setup.Start.State[i])
			}
		}
		title := "The plane of " + result.Axes[0] + " and " + result.Axes[1] + strings.Replace(held, ", ", ", holding ", 1)
		result.Equilibria = equilibriaJSON(plane.Variables, plane.Equilibria)
		result.Nullclines = map[string][]dynamics.Curve{}
		for i, curves := range plane.Nullclines {
			result.Nullclines[result.Axes[i]] = append([]dynamics.Curve{}, curves...)
		}
		result.Separatrices, result.Trajectories = append([]dynamics.Curve{}, plane.Separatrices...), plane.Trajectories
		return showModel(cmd, outputs, result, modelViews{
			text: func(out io.Writer) {
				fmt.Fprintf(out, "%s\n%s.\n\n", result.caption(), title)
				printGrid(out, equilibriaTable(briefly, plane.Variables, plane.Equilibria))
				fmt.Fprintln(out, "\n--plot, --csv and --json give the nullclines and the separatrix.")
			},
			csv:  func() [][]string { return phaseTable(plane, result.Axes) },
			plot: func() figures.Figure { return result.titled(title, modelplot.Phase(plane)) },
		})
	}
	return cmd
}

// heldAtRest moves the start to its attractor, and then applies --hold.
func heldAtRest(ctx context.Context, setup models.Setup, hold []string) (models.Setup, error) {
	values, err := parseAssignments("--hold", hold)
	if err != nil {
		return setup, err
	}
	reef, err := resilience.Settle(ctx, setup)
	if err != nil {
		return setup, err
	}
	setup.Start.State = reef.Fate.State
	return setup.FromValues(values)
}

func phaseTable(plane dynamics.PhasePlane, axes [2]string) [][]string {
	rows := [][]string{{"kind", "curve", axes[0], axes[1]}}
	kinds := []string{axes[0] + " nullcline", axes[1] + " nullcline", "separatrix", "trajectory"}
	for k, curves := range [][]dynamics.Curve{plane.Nullclines[0], plane.Nullclines[1], plane.Separatrices, plane.Trajectories} {
		for i, curve := range curves {
			for _, at := range curve {
				rows = append(rows, cellsOf(exactly, at[:], kinds[k], strconv.Itoa(i+1)))
			}
		}
	}
	return rows
}
