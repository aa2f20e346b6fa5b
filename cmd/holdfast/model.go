package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/catalog"
)

func newModelCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "model",
		Short: "Explore how a published reef model tips",
		Example: `  holdfast model list
  holdfast model sweep rocky-reef --over F_L=0:1 --set sigma=0.95 --plot sweep.png`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			var known []string
			for _, sub := range cmd.Commands() {
				known = append(known, sub.Name())
			}
			return fault.Usage("model has no command %q; %s", args[0], fault.Suggest(args[0], known))
		},
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newModelListCommand(), newModelShowCommand(), newModelSimulateCommand(), newModelEquilibriaCommand(),
		newModelSweepCommand(), newModelMapCommand(), newModelPhaseCommand(), newModelYieldCommand(),
		newModelBasinCommand(), newModelResilienceCommand(), newModelChainCommand(), newModelSensitivityCommand())
	return cmd
}

func newModelListCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the models", Args: cobra.NoArgs}
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		type entry struct {
			Name   string `json:"name"`
			Title  string `json:"title"`
			Source string `json:"source"`
		}
		var entries []entry
		rows := [][]string{{"Name", "Models", "Source"}}
		for _, model := range catalog.All() {
			entries = append(entries, entry{model.Name, model.Title, model.Source})
			authors, _, _ := strings.Cut(model.Source, "), ")
			rows = append(rows, []string{model.Name, model.Title, authors + ")"})
		}
		if *asJSON {
			return printJSON(cmd, map[string][]entry{"models": entries})
		}
		printGrid(cmd.OutOrStdout(), rows)
		return nil
	}
	return cmd
}

func newModelShowCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "show NAME", Short: "Describe a model's variables, parameters, starts and presets"}
	choice, outputs := modelFlags(cmd), addModelOutputs(cmd, "the parameters", "")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		setup, err := choice.setup(args[0])
		if err != nil {
			return err
		}
		type description struct {
			*models.Model
			Parameters []models.Parameter `json:"parameters"`
			Reduced    *description       `json:"reduced,omitempty"`
		}
		result := description{Model: setup.Model, Parameters: setup.Model.Parameters()}
		table := [][]string{{"parameter", "value", "unit", "allowed", "origin", "meaning"}}
		for i := range result.Parameters {
			p, origin := &result.Parameters[i], "published"
			if p.Value != setup.Values[i] {
				p.Value, p.Assumed, origin = setup.Values[i], false, "set"
			} else if p.Assumed {
				origin = "assumed"
			}
			table = append(table, []string{p.Symbol, exactly(p.Value), p.Unit, p.Allowed.String(), origin, p.Meaning})
		}
		if reduced := setup.Model.Reduced; reduced != nil {
			result.Reduced = &description{Model: reduced, Parameters: reduced.Parameters()}
		}
		return showModel(cmd, outputs, result, modelViews{
			text: func(out io.Writer) { describeModel(out, setup.Model, table) },
			csv:  func() [][]string { return table },
		})
	}
	return cmd
}

func describeModel(out io.Writer, model *models.Model, parameters [][]string) {
	fmt.Fprintf(out, "%s: %s\n%s\nTime is in %ss, and a run lasts %g.\n", model.Name, model.Title, model.Source, model.TimeUnit, model.Duration)
	section := func(rows [][]string) {
		if len(rows) > 1 {
			fmt.Fprintln(out)
			printGrid(out, rows)
		}
	}
	for i, variables := range [][]models.Variable{model.Variables, model.Indicators} {
		rows := [][]string{{[]string{"variable", "indicator"}[i], "unit", "meaning"}}
		for _, v := range variables {
			rows = append(rows, []string{v.Symbol, v.Unit, v.Meaning})
		}
		section(rows)
	}
	section(parameters)
	regimes, starts, presets := [][]string{{"regime", "meaning"}}, [][]string{{"start", "meaning", "state"}}, [][]string{{"preset", "meaning", "sets"}}
	for _, regime := range model.Regimes {
		regimes = append(regimes, []string{regime.Name, regime.Meaning})
	}
	for _, start := range model.Starts {
		starts = append(starts, []string{start.Name, start.Meaning, stateInWords(model, start.State)})
	}
	for _, preset := range model.Presets {
		var changes []string
		for _, symbol := range slices.Sorted(maps.Keys(preset.Values)) {
			changes = append(changes, symbol+" "+exactly(preset.Values[symbol]))
		}
		presets = append(presets, []string{preset.Name, preset.Meaning, strings.Join(changes, ", ")})
	}
	section(regimes)
	section(starts)
	section(presets)
	fmt.Fprintln(out, "\nNotes")
	for _, note := range model.Notes {
		fmt.Fprintln(out, bullet(note))
	}
	if model.Reduced != nil {
		fmt.Fprintln(out, bullet(model.Reduced.Notes[0]))
	}
}
