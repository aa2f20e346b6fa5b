package main

import (
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/cmd/holdfast/internal/modelplot"
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/figures"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/dynamics"
	"github.com/holdfast/holdfast/policy/resilience"
)

type yieldJSON struct {
	modelHeader
	Fishery models.Fishery `json:"fishery"`
	FMSY    *float64       `json:"f_msy"`
	MSY     *float64       `json:"msy"`
	// Reason says why the two are null, or why they are no true peak.
	Reason string           `json:"reason,omitempty"`
	Curve  []yieldPointJSON `json:"curve"`
}

type yieldPointJSON struct {
	Branch int     `json:"branch"`
	At     float64 `json:"at"`
	Yield  float64 `json:"yield"`
	Stable bool    `json:"stable"`
	Regime string  `json:"regime"`
}

func newModelYieldCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "yield NAME",
		Short:   "Give a fishery's equilibrium yield against fishing pressure, and F_MSY",
		Example: "  holdfast model yield rocky-reef --fishery lobster --set F_U=0",
	}
	choice, outputs := modelFlags(cmd), addModelOutputs(cmd, "the curve", "the curve")
	name := cmd.Flags().String("fishery", "", "the `FISHERY` (default: the model's first)")
	most := cmd.Flags().Float64("up-to", 0, "search fishing pressure up to `VALUE` (default: the fishery's own range)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		setup, err := choice.setupWithRates(cmd, args[0])
		if err != nil {
			return err
		}
		fishery, err := findFishery(setup.Model, *name)
		if err != nil {
			return err
		}
		if cmd.Flags().Changed("up-to") {
			fishery.Range.High = *most
		}
		curve, err := dynamics.Yield(cmd.Context(), setup, fishery)
		if err != nil {
			return err
		}
		result := newYieldJSON(setup, fishery, curve)
		return showModel(cmd, outputs, result, modelViews{
			text: func(out io.Writer) { printYield(out, setup.Model, result, curve) },
			csv: func() [][]string {
				rows := [][]string{{"branch", fishery.Pressure, fishery.Yield, "stable", "regime"}}
				for _, p := range result.Curve {
					rows = append(rows, []string{strconv.Itoa(p.Branch), exactly(p.At), exactly(p.Yield), strconv.FormatBool(p.Stable), p.Regime})
				}
				return rows
			},
			plot: func() figures.Figure {
				return result.titled("Equilibrium yield of the "+fishery.Name+" fishery", modelplot.Yield(setup.Model, fishery, curve))
			},
		})
	}
	return cmd
}

func findFishery(model *models.Model, name string) (models.Fishery, error) {
	if len(model.Fisheries) == 0 {
		return models.Fishery{}, fault.Usage("%s has no fishery at equilibrium, and so no yield curve; use sweep to see what %s does", model.Name, model.Driver)
	}
	var known []string
	for _, fishery := range model.Fisheries {
		if name == "" || name == fishery.Name {
			return fishery, nil
		}
		known = append(known, fishery.Name)
	}
	return models.Fishery{}, fault.Usage("%s has no fishery %q; %s", model.Name, name, fault.Suggest(name, known))
}

func newYieldJSON(setup models.Setup, fishery models.Fishery, curve dynamics.YieldCurve) yieldJSON {
	desired := setup.Model.Desired()
	result := yieldJSON{modelHeader: headerOf(setup, fishery.Pressure), Fishery: fishery, Curve: []yieldPointJSON{}}
	if best := curve.Best; best == nil {
		result.Reason = "no stable equilibrium in the " + desired + " regime yields a catch"
	} else if result.FMSY, result.MSY = &best.Pressure, &best.Yield; best.AtEdge {
		result.Reason = "this is no peak: yield still rises where the range, or the stable " + desired + " state, ends"
	}
	for i, branch := range curve.Branches {
		for k, p := range branch {
			result.Curve = append(result.Curve, yieldPointJSON{i + 1, p.At, curve.Yields[i][k], p.Stable, p.Regime})
		}
	}
	return result
}

func printYield(out io.Writer, model *models.Model, result yieldJSON, curve dynamics.YieldCurve) {
	fishery := result.Fishery
	fmt.Fprintf(out, "%s\nThe %s fishery, with %s from %g to %g, in the %s regime.\n\n",
		result.caption(), fishery.Name, fishery.Pressure, fishery.Range.Low, fishery.Range.High, model.Desired())
	var rows [][]string
	if best := curve.Best; best != nil {
		rows = [][]string{
			{"F_MSY", fishery.Pressure + " " + briefly(best.Pressure)},
			{"MSY", briefly(best.Yield) + " " + model.Quantity(fishery.Yield).Unit},
			{"State at MSY", stateInWords(model, best.State)},
		}
		if margin := resilience.MarginOf(curve.Diagram, model.Desired(), best.Pressure); margin != nil {
			rows = append(rows, []string{"Regime lost at", fishery.Pressure + " " + briefly(margin.At)})
		}
	}
	if result.Reason != "" {
		rows = append(rows, []string{"Note", result.Reason})
	}
	printGrid(out, rows)
}
