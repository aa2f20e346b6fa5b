package main

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/catalog"
	"github.com/holdfast/holdfast/models/dynamics"
)

// modelChoice holds the flags that turn a model's name into a setup.
type modelChoice struct {
	presets, set, start []string
}

// modelFlags makes a command take one model's name, with --preset, --set and --start.
func modelFlags(cmd *cobra.Command) *modelChoice {
	var names []string
	for _, model := range catalog.All() {
		names = append(names, model.Name)
	}
	cmd.ValidArgsFunction = cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp)
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fault.Usage("name one model: %s", strings.Join(names, ", "))
		}
		return nil
	}
	c := new(modelChoice)
	cmd.Flags().StringSliceVar(&c.presets, "preset", nil, "apply a `PRESET` that 'model show' lists")
	cmd.Flags().StringSliceVar(&c.set, "set", nil, "change a parameter, as `NAME=VALUE`; may be repeated")
	cmd.Flags().StringSliceVar(&c.start, "start", nil, "start from a named start, or change its variables, as `NAME=VALUE,...`")
	return c
}

// setup applies the flags to the named model.
func (c *modelChoice) setup(name string) (models.Setup, error) {
	model, err := catalog.Find(name)
	if err != nil {
		return models.Setup{}, err
	}
	return c.apply(model)
}

// setupWithRates is setup for an analysis that needs differential equations. It
// falls back on a model's reduced form, and says so.
func (c *modelChoice) setupWithRates(cmd *cobra.Command, name string) (models.Setup, error) {
	model, err := catalog.Find(name)
	if err != nil {
		return models.Setup{}, err
	}
	if !model.HasRates() && model.Reduced != nil {
		model = model.Reduced
		cmd.PrintErrln("note:", model.Notes[0])
	}
	return c.apply(model)
}

func (c *modelChoice) apply(model *models.Model) (models.Setup, error) {
	setup := model.Defaults()
	var faults []error
	step := func(next models.Setup, err error) { setup, faults = next, append(faults, err) }
	for _, preset := range c.presets {
		step(setup.WithPreset(preset))
	}
	values, setErr := parseAssignments("--set", c.set)
	step(setup.With(values))

	var assignments []string
	for _, item := range c.start {
		if strings.Contains(item, "=") {
			assignments = append(assignments, item)
		} else {
			step(setup.From(strings.TrimSpace(item)))
		}
	}
	values, startErr := parseAssignments("--start", assignments)
	step(setup.FromValues(values))
	return setup, errors.Join(append(faults, setErr, startErr)...)
}

// parseAssignments reads the NAME=VALUE items of a flag. The last value for a name holds.
func parseAssignments(flag string, items []string) (map[string]float64, error) {
	values := map[string]float64{}
	var faults []error
	for _, item := range items {
		name, text, found := strings.Cut(item, "=")
		if value, ok := parseFinite(text); found && ok {
			values[strings.TrimSpace(name)] = value
		} else {
			faults = append(faults, fault.Usage("%s %q is not a name and a number; write it as NAME=0.5", flag, item))
		}
	}
	return values, errors.Join(faults...)
}

func parseFinite(text string) (float64, bool) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if value == 0 {
		value = 0 // not -0
	}
	return value, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0)
}

// parseAxis reads NAME=LOW:HIGH.
func parseAxis(flag, text string) (dynamics.Axis, error) {
	name, ends, _ := strings.Cut(text, "=")
	from, to, _ := strings.Cut(ends, ":")
	low, lowOK := parseFinite(from)
	high, highOK := parseFinite(to)
	if !lowOK || !highOK {
		return dynamics.Axis{}, fault.Usage("%s %q is not a name and a range; write it as NAME=LOW:HIGH, such as F_L=0:1", flag, text)
	}
	return dynamics.Axis{Parameter: strings.TrimSpace(name), Span: models.Span{Low: low, High: high}}, nil
}

// axisOrDriver reads --over, which by default is the model's own driver.
func axisOrDriver(model *models.Model, over string) (dynamics.Axis, error) {
	if over == "" {
		return dynamics.Axis{Parameter: model.Driver, Span: model.DriverRange}, nil
	}
	return parseAxis("--over", over)
}

// timeFlag adds --time, and returns what gives the length of a run of a model.
func timeFlag(cmd *cobra.Command, usage string) func(*models.Model) float64 {
	time := cmd.Flags().Float64("time", 0, usage+", in the model's unit (default: as in its source)")
	beforeRun(cmd, func() error {
		if !(*time >= 0 && *time <= 1e12) {
			return fault.Usage("--time %g is out of range; give 0 to 1e12", *time)
		}
		return nil
	})
	return func(model *models.Model) float64 {
		if cmd.Flags().Changed("time") {
			return *time
		}
		return model.Duration
	}
}
