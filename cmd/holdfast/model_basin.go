package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/cmd/holdfast/internal/modelplot"
	"github.com/holdfast/holdfast/internal/figures"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/dynamics"
	"github.com/holdfast/holdfast/policy/resilience"
)

type basinJSON struct {
	modelHeader
	// Regime, Cycles and End describe the attractor that the start leads to.
	Regime string             `json:"regime"`
	Cycles bool               `json:"cycles"`
	End    map[string]float64 `json:"end"`
	// Extent holds the upper end, and unit of distance, of each variable that was varied.
	Extent map[string]float64 `json:"extent"`
	Starts int                `json:"starts"`
	// Share and Distance are those of the Desired regime.
	Desired        string             `json:"desired"`
	Share          float64            `json:"share"`
	Shares         map[string]float64 `json:"shares"`
	Distance       *float64           `json:"distance"`
	DistanceReason string             `json:"distance_reason,omitempty"`
}

// basinStudy is a reef with its basin measured.
type basinStudy struct {
	setup models.Setup
	reef  *resilience.Reef
	basin resilience.Basin
}

// basinFlags adds the flags of a basin, and returns what measures it.
func basinFlags(cmd *cobra.Command) (func(name string) (basinStudy, error), *int) {
	choice, workers := modelFlags(cmd), workersFlag(cmd)
	variables := cmd.Flags().StringSlice("variables", nil, "vary the starts of these variables, as `A,C` (default: the model's own)")
	side := countFlag(cmd, "grid", 40, 2, 1000, "class `N` by N starts")
	return func(name string) (s basinStudy, err error) {
		if s.setup, err = choice.setupWithRates(cmd, name); err != nil {
			return s, err
		}
		if s.reef, err = resilience.Settle(cmd.Context(), s.setup, *variables...); err != nil {
			return s, err
		}
		s.basin, err = s.reef.Basin(cmd.Context(), *side, *workers)
		return s, err
	}, workers
}

func newModelBasinCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "basin NAME",
		Short: "Measure the share of starts that end in the desired regime, and the distance to its edge",
		Example: `  holdfast model basin coral-reef --set priceH=3 --plot basin.png
  holdfast model basin rocky-reef --set F_L=0.65 --variables Ul,L`,
	}
	measure, _ := basinFlags(cmd)
	outputs := addModelOutputs(cmd, "every start and its regime", "the basins")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := measure(args[0])
		if err != nil {
			return err
		}
		result := s.json()
		return showModel(cmd, outputs, result, modelViews{
			text: func(out io.Writer) {
				fmt.Fprintf(out, "%s\n\n", result.caption())
				printGrid(out, s.rows(result))
			},
			csv: func() [][]string {
				rows := [][]string{append(s.setup.Model.Symbols(), "regime")}
				for k, start := range s.basin.Starts {
					rows = append(rows, append(cellsOf(exactly, start), s.basin.Regimes[k]))
				}
				return rows
			},
			plot: func() figures.Figure { return s.figure(result.modelHeader) },
		})
	}
	return cmd
}

func (s basinStudy) figure(header modelHeader) figures.Figure {
	return header.titled("Where each start ends", modelplot.Basin(s.setup.Model, s.reef, s.basin))
}

func (s basinStudy) json() basinJSON {
	model, fate := s.setup.Model, s.reef.Fate
	result := basinJSON{
		modelHeader: headerOf(s.setup), Regime: fate.Regime, Cycles: fate.Cycles, End: bySymbol(model.Variables, fate.State),
		Extent: map[string]float64{}, Starts: len(s.basin.Starts),
		Desired: model.Desired(), Share: s.basin.Share, Shares: map[string]float64{}, Distance: s.basin.Distance,
	}
	for _, i := range s.basin.Variables {
		result.Extent[model.Variables[i].Symbol] = s.reef.Extent[i]
	}
	for _, regime := range dynamics.RegimeNames(model) {
		result.Shares[regime] = s.basin.ShareOf(regime)
	}
	switch {
	case fate.Regime == dynamics.Unclassed:
		result.DistanceReason = unclassedStart
	case result.Distance == nil:
		result.DistanceReason = "no boundary: no start ends in another regime"
	}
	return result
}

func (s basinStudy) rows(result basinJSON) [][]string {
	model := s.setup.Model
	end := result.Regime + ", at "
	if result.Cycles {
		end = result.Regime + ", swinging about "
	}
	var ranges []string
	for _, i := range s.basin.Variables {
		ranges = append(ranges, fmt.Sprintf("%s to %.4g", model.Variables[i].Symbol, s.reef.Extent[i]))
	}
	rows := [][]string{
		{"The start ends in", end + stateInWords(model, s.reef.Fate.State)},
		{"Starts tried", fmt.Sprintf("%d, from zero: %s", result.Starts, strings.Join(ranges, ", "))},
	}
	for _, regime := range dynamics.RegimeNames(model) {
		if share := result.Shares[regime]; share > 0 || regime == result.Desired {
			rows = append(rows, []string{"Basin share of " + regime, fmt.Sprintf("%.3f", share)})
		}
	}
	distance := result.DistanceReason
	if result.Distance != nil {
		distance = fmt.Sprintf("%.3f, taking each range as 1", *result.Distance)
		if result.Regime != result.Desired {
			distance = "0, since the start ends outside it"
		}
	}
	return append(rows, []string{"Distance to the edge of " + result.Desired, distance})
}
