package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/cascade"
	"github.com/holdfast/holdfast/policy/controls"
	"github.com/holdfast/holdfast/reports/findings"
)

func newOptionsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "options",
		Short: "Value prevention, restoration and learning in the cascade model",
		Long: `Work out the two examples of Wilman (2021) on the cascade model: in Tasmania,
whether to study the cost of restoration before choosing between preventing and
restoring; in Haida Gwaii, whether to monitor the predators before restoring.

--set takes any parameter of 'holdfast model show cascade', and:
  L            services lost in a round with no control (0)
  W            cost of research (0)
  M            cost of monitoring (0)
  S_recovered  predators in Haida Gwaii, should they recover (9)

For an agency's own reefs, see the controls section of a project.`,
		Example: `  holdfast options
  holdfast options --as-printed --set W=0.05 --set L=0.1
  holdfast options --set S=5.5 --set alpha=0.7 --json`,
		Args: cobra.NoArgs,
	}
	sets := cmd.Flags().StringArray("set", nil, "set a parameter, as `NAME=VALUE`; may be repeated")
	asPrinted := cmd.Flags().Bool("as-printed", false, "use the paper's rounded matrix, read as its equations 20 and 21 read it")
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		values, err := parseAssignments("--set", *sets)
		if err != nil {
			return err
		}
		setup, terms, err := optionTerms(values, *asPrinted)
		if err != nil {
			return err
		}
		options, err := controls.Examples(setup, terms)
		if err != nil {
			return err
		}
		if *asJSON {
			return printJSON(cmd, newOptionsReport(options, terms))
		}
		return newOptionsReport(options, terms).print(cmd.OutOrStdout())
	}
	return cmd
}

// optionTerms parts the values of --set between the examples and the model.
func optionTerms(values map[string]float64, asPrinted bool) (models.Setup, controls.Terms, error) {
	terms := controls.Terms{Recovered: 9, AsPrinted: asPrinted}
	own := []models.Field{
		models.Define(&terms.Loss, "L", 0, "", "services lost in a round with no control").Within(0, 1e12),
		models.Define(&terms.ResearchCost, "W", 0, "", "cost of research").Within(0, 1e12),
		models.Define(&terms.MonitoringCost, "M", 0, "", "cost of monitoring").Within(0, 1e12),
		models.Define(&terms.Recovered, "S_recovered", 9, "", "predators, should they recover"),
	}
	var known []string
	var faults []error
	for _, field := range own {
		known = append(known, field.Symbol)
		if value, ok := values[field.Symbol]; ok {
			*field.At, faults = value, append(faults, field.Check(value))
			delete(values, field.Symbol)
		}
	}
	for _, parameter := range cascade.Model().Parameters() {
		known = append(known, parameter.Symbol)
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(known, name) {
			faults = append(faults, fault.Usage("options has no parameter %q; %s", name, fault.Suggest(name, known)))
			delete(values, name)
		} else if asPrinted {
			faults = append(faults, fault.Usage("%s cannot be set with --as-printed, which takes the paper's own matrix; drop one or the other", name))
		}
	}
	setup, err := cascade.Model().Defaults().With(values)
	return setup, terms, errors.Join(append(faults, err)...)
}

type optionsReport struct {
	AsPrinted        bool            `json:"as_printed"`
	PreventionCost   float64         `json:"prevention_cost"`
	PreventionByCost findings.ByCost `json:"prevention_cost_by_curve"`
	RestorationCost  findings.ByCost `json:"restoration_cost"`
	Loss             float64         `json:"loss"`
	ResearchCost     float64         `json:"research_cost"`
	PlanCost         struct {
		Prevent float64 `json:"prevent"`
		Restore float64 `json:"restore"`
		Adapt   float64 `json:"adapt"`
	} `json:"plan_cost"`
	OptionValue  float64 `json:"option_value"`
	ExpectedKelp struct {
		Round1     float64 `json:"round_1"`
		Round2     float64 `json:"round_2"`
		Stationary float64 `json:"stationary"`
	} `json:"expected_kelp"`
	HaidaGwaii controls.Monitoring `json:"haida_gwaii"`
	cascade.Chain
}

func newOptionsReport(o controls.Options, terms controls.Terms) optionsReport {
	t, c := o.Tasmania, o.Chain
	r := optionsReport{
		AsPrinted: terms.AsPrinted, PreventionCost: t.Prevention.Expected, PreventionByCost: t.Prevention, RestorationCost: t.Restoration,
		Loss: t.Loss, ResearchCost: t.ResearchCost, OptionValue: t.OptionValue, HaidaGwaii: o.HaidaGwaii, Chain: c,
	}
	r.PlanCost.Prevent, r.PlanCost.Restore, r.PlanCost.Adapt = t.Prevent, t.Restore, t.Adapt
	r.ExpectedKelp.Round1, r.ExpectedKelp.Round2 = c.ExpectedKelp(c.After(0, 1)), c.ExpectedKelp(c.After(0, 2))
	r.ExpectedKelp.Stationary = c.ExpectedKelp(c.Stationary(0))
	return r
}

func (r optionsReport) print(out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 3, ' ', 0)
	byCost := func(name string, c findings.ByCost) {
		fmt.Fprintf(w, "  %s\t%.4f\t%.4f\t%.4f\n", name, c.Linear, c.Convex, c.Expected)
	}
	fmt.Fprintln(w, "Tasmania: three rounds of shocks, from a forest with few urchins")
	fmt.Fprintf(w, "  With no control, expected kelp goes from %.2f to %.2f in a round, %.2f in two, and %.2f in the long run.\n\n",
		r.States[0].Kelp, r.ExpectedKelp.Round1, r.ExpectedKelp.Round2, r.ExpectedKelp.Stationary)
	fmt.Fprintln(w, "  Cost of one round\tLinear\tConvex\tExpected")
	byCost("Prevention", r.PreventionByCost)
	byCost("Restoration", r.RestorationCost)
	fmt.Fprintf(w, "\n  Plan, with L = %g and W = %g\tExpected cost\n", r.Loss, r.ResearchCost)
	fmt.Fprintf(w, "  Prevent in every round\t%.4f\n  Prevent, wait, then restore\t%.4f\n", r.PlanCost.Prevent, r.PlanCost.Restore)
	fmt.Fprintf(w, "  Prevent and learn, then choose\t%.4f\n  Option value of research\t%.4f\n", r.PlanCost.Adapt, r.OptionValue)

	h := r.HaidaGwaii
	fmt.Fprintln(w, "\nHaida Gwaii: a barren whose predators stay or recover, at even odds (the reading is assumed)")
	fmt.Fprintf(w, "\n  With M = %g\tLinear\tConvex\tExpected\n", h.Cost)
	byCost("Pulse, if they stay", h.Pulse)
	byCost("Pulse, if they recover", h.PulseIfRecovered)
	byCost("Option value of monitoring", h.OptionValue)
	if r.AsPrinted {
		fmt.Fprintln(w, "\nAs printed, restoration is priced on the chances of leaving the forest, where the paper's text calls for those of returning.")
	} else {
		fmt.Fprintln(w, "\nThe paper prints other figures, from a rounded matrix and a slip in its equations 20 and 21; --as-printed gives them.")
	}
	return w.Flush()
}
