package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/cmd/holdfast/internal/modelplot"
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/figures"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/catalog"
	"github.com/holdfast/holdfast/models/sensitivity"
)

type sensitivityJSON struct {
	modelHeader
	*sensitivity.Result
}

// sensitivityDesign holds the flags that say which runs to make.
type sensitivityDesign struct {
	choice *modelChoice
	file   string
	vary   []string
	only   bool
	runs   *int
	seed   int64
}

func newModelSensitivityCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sensitivity NAME",
		Short: "Rank the parameters by how much they decide the end of a run, and find their break points",
		Long: `Varies all the parameters at once over their plausible ranges. A random forest
ranks them, and a pruned regression tree shows the values at which they matter.
A parameter given by --set, or changed by --preset, stays fixed.`,
		Example: `  holdfast model sensitivity rocky-reef --plot sensitivity.png
  holdfast model sensitivity coralline --response regime --vary mu_H=0.2:0.7`,
	}
	design := sensitivityDesign{choice: modelFlags(cmd)}
	workers, duration := workersFlag(cmd), timeFlag(cmd, "run for `T`")
	outputs := addModelOutputs(cmd, "each parameter's importance", "the importances and the tree")
	flags := cmd.Flags()
	flags.StringVar(&design.file, "draws", "", "make a run for each row of `FILE`, whose headers are parameters")
	flags.StringSliceVar(&design.vary, "vary", nil, "draw a parameter from a range, as `NAME=LOW:HIGH`; may be repeated")
	flags.BoolVar(&design.only, "only", false, "keep fixed every parameter that --vary does not name")
	flags.Int64Var(&design.seed, "seed", 1, "fix the random draws with `N`")
	design.runs = countFlag(cmd, "runs", sensitivity.DefaultRuns, sensitivity.LeastRuns, 200_000, "make `N` runs")
	trees := countFlag(cmd, "trees", sensitivity.DefaultTrees, 10, 100_000, "grow `N` trees in the forest")
	response := flags.String("response", "", "explain a variable, an indicator or regime, by its `NAME` (default: the model's own)")
	for _, drawn := range []string{"vary", "only", "runs"} {
		cmd.MarkFlagsMutuallyExclusive("draws", drawn)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		study, err := design.study(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		if study.Response, study.Trees, study.Duration = *response, *trees, duration(study.Setup.Model); study.Duration == 0 {
			return fault.Usage("--time 0 leaves every run at its start; give a time above 0")
		}
		result, err := sensitivity.Analyse(cmd.Context(), study, design.seed, *workers)
		if err != nil {
			return err
		}
		result.Start = startInWords(study.Setup)
		header := headerOf(study.Setup, result.Varied...)
		return showModel(cmd, outputs, sensitivityJSON{header, result}, sensitivityViews(header, study.Setup.Model, result))
	}
	return cmd
}

func (d *sensitivityDesign) study(ctx context.Context, name string) (study sensitivity.Study, err error) {
	model, err := catalog.Find(name)
	if err != nil {
		return study, err
	}
	if model.ResponseStart != "" {
		d.choice.start = slices.Insert(d.choice.start, 0, model.ResponseStart)
	}
	if study.Setup, err = d.choice.apply(model); err != nil {
		return study, err
	}
	if d.file != "" {
		study.Draws, _, err = readDraws(ctx, d.file, study.Setup)
		return study, err
	}
	ranges, err := d.ranges(study.Setup)
	if err == nil {
		study.Draws, err = sensitivity.Draw(study.Setup, ranges, *d.runs, d.seed)
	}
	return study, err
}

func (d *sensitivityDesign) ranges(setup models.Setup) (map[string]models.Span, error) {
	set, err := parseAssignments("--set", d.choice.set)
	faults := []error{err}
	ranges := sensitivity.Ranges(setup)
	maps.DeleteFunc(ranges, func(symbol string, _ models.Span) bool {
		_, fixed := set[symbol]
		return fixed || d.only
	})
	for _, text := range d.vary {
		axis, err := parseAxis("--vary", text)
		if _, fixed := set[axis.Parameter]; fixed {
			err = fault.Usage("%s is under both --set and --vary; keep one", axis.Parameter)
		}
		ranges[axis.Parameter], faults = axis.Span, append(faults, err)
	}
	return ranges, errors.Join(faults...)
}

func sensitivityViews(header modelHeader, model *models.Model, result *sensitivity.Result) modelViews {
	title := fmt.Sprintf("What decides %s after %g %ss, in %d runs", result.Response, result.Duration, model.TimeUnit, result.Runs)
	if result.Response == sensitivity.Regime {
		title = fmt.Sprintf("What decides whether the state is %s after %g %ss, in %d runs", model.Desired(), result.Duration, model.TimeUnit, result.Runs)
	}
	rest := "What is not varied is as in " + header.caption()
	return modelViews{
		text: func(out io.Writer) {
			fmt.Fprintf(out, "%s from %s.\n%s\n\n", title, result.Start, rest)
			printSensitivity(out, result)
		},
		csv: func() [][]string {
			rows := [][]string{{"parameter", "share", "low", "high"}}
			for _, p := range result.Importance {
				rows = append(rows, cellsOf(exactly, []float64{p.Share, p.Range.Low, p.Range.High}, p.Parameter))
			}
			return rows
		},
		plot: func() figures.Figure {
			figure := modelplot.Sensitivity(result)
			figure.Title, figure.Note = title, strings.TrimSpace(figure.Note+" "+rest)
			return figure
		},
	}
}

func printSensitivity(out io.Writer, result *sensitivity.Result) {
	if result.Reason != "" {
		fmt.Fprintf(out, "Nothing is ranked: %s.\n", result.Reason)
		return
	}
	rows := [][]string{{"parameter", "share", "range", "meaning"}}
	for _, p := range result.Importance {
		rows = append(rows, []string{p.Parameter, fmt.Sprintf("%.3f", p.Share), rangeInWords(p.Range), p.Meaning})
	}
	printGrid(out, rows)
	fmt.Fprintf(out, "\nIn runs they had not seen, the forest explains %.0f%% of the variance and the tree %.0f%%.\n\n",
		100*max(result.ForestExplains, 0), 100*max(result.TreeExplains, 0))
	rows = [][]string{{"break points", "runs", "mean"}}
	var add func(label string, node *sensitivity.Node, depth int)
	add = func(label string, node *sensitivity.Node, depth int) {
		rows = append(rows, []string{strings.Repeat("  ", depth) + label, strconv.Itoa(node.Runs), fmt.Sprintf("%.4g", node.Mean)})
		if split := node.Split; split != nil {
			add(fmt.Sprintf("%s < %.3g", split.Parameter, split.At), split.Below, depth+1)
			add(fmt.Sprintf("%s >= %.3g", split.Parameter, split.At), split.Above, depth+1)
		}
	}
	add("all runs", result.Tree, 0)
	printGrid(out, rows)
}

// rangeInWords rounds the extremes of the draws to about a hundredth of their range.
func rangeInWords(span models.Span) string {
	step := math.Pow(10, math.Round(math.Log10(span.High-span.Low))-2)
	return briefly(math.Round(span.Low/step)*step) + " to " + briefly(math.Round(span.High/step)*step)
}
