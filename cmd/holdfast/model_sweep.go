package main

import (
	"fmt"
	"io"
	"math"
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

type sweepJSON struct {
	modelHeader
	Over          dynamics.Axis      `json:"over"`
	TippingPoints []tippingPointJSON `json:"tipping_points"`
	// UnstablePoints are the bifurcations of states that no reef would show.
	UnstablePoints  []tippingPointJSON `json:"unstable_points"`
	Stretches       []dynamics.Stretch `json:"stretches"`
	HysteresisWidth float64            `json:"hysteresis_width"`
	Branches        [][]sweptJSON      `json:"branches"`
	Up              []sweptJSON        `json:"up"`
	Back            []sweptJSON        `json:"back"`
}

type tippingPointJSON struct {
	At         float64 `json:"at"`
	Kind       string  `json:"kind"`
	RegimeLost *string `json:"regime_lost"`
	// Meaning words the point, and so says why no regime is lost where none is.
	Meaning string             `json:"meaning"`
	State   map[string]float64 `json:"state"`
}

type sweptJSON struct {
	At     float64            `json:"at"`
	State  map[string]float64 `json:"state"`
	Stable *bool              `json:"stable,omitempty"`
	Regime string             `json:"regime,omitempty"`
}

// sweep is a diagram with the path of the papers beside it.
type sweep struct {
	model *models.Model
	dynamics.Diagram
	up, back []dynamics.Stop
}

func newModelSweepCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sweep NAME",
		Short: "Follow the equilibria along a parameter, and locate the tipping points",
		Long: `Follow every equilibrium, stable or not, along a parameter, and locate its folds,
transcritical points and Hopf points. The parameter is also stepped up and back,
as in the papers; that path lags the true tipping points.`,
		Example: "  holdfast model sweep rocky-reef --over F_L=0:1 --plot sweep.png",
	}
	choice, outputs := modelFlags(cmd), addModelOutputs(cmd, "the branches and the path", "the branches and the path")
	over := cmd.Flags().String("over", "", "the parameter and its range, as `NAME=LOW:HIGH` (default: the model's main driver)")
	steps := countFlag(cmd, "steps", 100, 2, 100_000, "step up and back through `N` values")
	dwell := timeFlag(cmd, "stay at each value for `T`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		setup, err := choice.setupWithRates(cmd, args[0])
		if err != nil {
			return err
		}
		axis, err := axisOrDriver(setup.Model, *over)
		if err != nil {
			return err
		}
		s := sweep{model: setup.Model}
		if s.Diagram, err = dynamics.Continue(cmd.Context(), setup, axis); err != nil {
			return err
		}
		if s.up, s.back, err = dynamics.UpAndBack(cmd.Context(), setup, axis, *steps, dwell(setup.Model)); fault.Is(err) {
			printWarnings(cmd, []string{"the up-and-back path is left out: " + err.Error()})
		} else if err != nil {
			return err
		}
		result := s.json(headerOf(setup, axis.Parameter))
		return showModel(cmd, outputs, result, modelViews{
			text: func(out io.Writer) { s.print(out, result) },
			csv:  s.table,
			plot: func() figures.Figure {
				return result.titled("Equilibria along "+axis.Parameter, modelplot.Sweep(s.model, s.Diagram, s.up, s.back))
			},
		})
	}
	return cmd
}

func (s sweep) json(header modelHeader) sweepJSON {
	variables := s.model.Variables
	result := sweepJSON{
		modelHeader: header, Over: s.Axis, Stretches: s.Stretches, HysteresisWidth: resilience.HysteresisOf(s.Diagram).Width,
		TippingPoints:  s.pointsJSON(s.TippingPoints, "a stable state changes, but every regime lasts"),
		UnstablePoints: s.pointsJSON(s.Hidden, "only unstable states change"),
		Branches:       [][]sweptJSON{}, Up: []sweptJSON{}, Back: []sweptJSON{},
	}
	for _, branch := range s.Branches {
		var points []sweptJSON
		for _, p := range branch {
			points = append(points, sweptJSON{p.At, bySymbol(variables, p.State), &p.Stable, p.Regime})
		}
		result.Branches = append(result.Branches, points)
	}
	for i := range s.up {
		result.Up = append(result.Up, sweptJSON{At: s.up[i].At, State: bySymbol(variables, s.up[i].State)})
		result.Back = append(result.Back, sweptJSON{At: s.back[i].At, State: bySymbol(variables, s.back[i].State)})
	}
	return result
}

func (s sweep) pointsJSON(points []dynamics.TippingPoint, whenNoneIsLost string) []tippingPointJSON {
	list := []tippingPointJSON{}
	for _, p := range points {
		entry := tippingPointJSON{At: p.At, Kind: p.Kind, Meaning: whenNoneIsLost, State: bySymbol(s.model.Variables, p.State)}
		if p.RegimeLost != "" {
			side := "under"
			if p.Rising {
				side = "over"
			}
			entry.RegimeLost, entry.Meaning = &p.RegimeLost, fmt.Sprintf("the %s regime is lost %s this value", p.RegimeLost, side)
		}
		list = append(list, entry)
	}
	return list
}

func (s sweep) print(out io.Writer, result sweepJSON) {
	symbol := s.Axis.Parameter
	fmt.Fprintf(out, "%s\n\n", result.caption())
	rows := [][]string{{symbol, "kind", "what happens"}}
	for _, p := range result.TippingPoints {
		rows = append(rows, []string{briefly(p.At), p.Kind, p.Meaning})
	}
	if len(rows) > 1 {
		printGrid(out, rows)
	} else {
		fmt.Fprintf(out, "There is no tipping point for %s from %g to %g.\n", symbol, s.Axis.Low, s.Axis.High)
	}
	fmt.Fprintln(out)
	rows = [][]string{{symbol + " from", "to", "regimes that can last"}}
	for _, stretch := range s.Stretches {
		rows = append(rows, []string{briefly(stretch.Low), briefly(stretch.High), strings.Join(stretch.Regimes, ", ")})
	}
	printGrid(out, rows)
	fmt.Fprintf(out, "\nWidth of hysteresis: %s\n", hysteresisInWords(resilience.HysteresisOf(s.Diagram)))
	if len(s.up) > 0 {
		habitat := slices.Index(s.model.Symbols(), s.model.Habitat)
		fmt.Fprintf(out, "Stepped up and back, %s changes most at %s %.4g on the way up and %.4g on the way back.\n",
			s.model.Habitat, symbol, leap(s.up, habitat), leap(s.back, habitat))
	}
}

func hysteresisInWords(h resilience.Hysteresis) string {
	switch {
	case h.Width == 0:
		return "none"
	case h.Cut:
		return "at least " + briefly(h.Width) + ", since it reaches an end of the range"
	}
	return briefly(h.Width)
}

func (s sweep) table() [][]string {
	rows := [][]string{slices.Concat([]string{"curve", s.Axis.Parameter}, s.model.Symbols(), []string{"stable", "regime"})}
	for i, branch := range s.Branches {
		for _, p := range branch {
			cells := cellsOf(exactly, p.State, "branch "+strconv.Itoa(i+1), exactly(p.At))
			rows = append(rows, append(cells, strconv.FormatBool(p.Stable), p.Regime))
		}
	}
	for i, path := range [][]dynamics.Stop{s.up, s.back} {
		for _, stop := range path {
			rows = append(rows, append(cellsOf(exactly, stop.State, []string{"up", "back"}[i], exactly(stop.At)), "", ""))
		}
	}
	return rows
}

// leap returns the value on a path at which a variable has just changed the most.
func leap(path []dynamics.Stop, variable int) float64 {
	at, greatest := path[0].At, 0.0
	for i := 1; i < len(path); i++ {
		if change := math.Abs(path[i].State[variable] - path[i-1].State[variable]); change > greatest {
			at, greatest = path[i].At, change
		}
	}
	return at
}
