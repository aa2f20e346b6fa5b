package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/figures"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/dynamics"
	"github.com/holdfast/holdfast/policy/resilience"
)

// resilienceJSON adds to a basin the measures of the attractor that the start leads to.
type resilienceJSON struct {
	basinJSON
	ReturnTime        optionalJSON  `json:"return_time"`
	SmallestShock     optionalJSON  `json:"smallest_shock"`
	Shocks            []tipJSON     `json:"tipping_shocks"`
	Over              dynamics.Axis `json:"over"`
	TippingPoint      optionalJSON  `json:"tipping_point"`
	DistanceToTipping optionalJSON  `json:"distance_to_tipping_point"`
	HysteresisWidth   optionalJSON  `json:"hysteresis_width"`
	ChanceOfStaying   optionalJSON  `json:"chance_of_staying"`

	rows [][]string // the same in words
}

// optionalJSON is a measure, with the reason why it is null or needs care.
type optionalJSON struct {
	Value  *float64 `json:"value"`
	Reason string   `json:"reason,omitempty"`
}

type tipJSON struct {
	// Variable is the one that changes, or is absent where several do.
	Variable string             `json:"variable,omitempty"`
	Size     float64            `json:"size"`
	State    map[string]float64 `json:"state"`
	Regime   string             `json:"regime"`
}

func newModelResilienceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "resilience NAME",
		Short: "Give every measure of resilience for the state in which a start ends",
		Example: `  holdfast model resilience rocky-reef --set F_L=0.65 --shock L=0:0.5
  holdfast model resilience coralline --over f_H=0:1 --shock H=+0:10,C=+0:20`,
	}
	measure, workers := basinFlags(cmd)
	outputs := addModelOutputs(cmd, "the measures", "the basins")
	over := cmd.Flags().String("over", "", "seek the tipping point along `NAME=LOW:HIGH` (default: the model's main driver)")
	stated := cmd.Flags().StringSlice("shock", nil, "multiply a variable by a factor drawn evenly from `NAME=LOW:HIGH`, or add to it with NAME=+LOW:HIGH")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		shocks, err := parseShocks(*stated)
		if err != nil {
			return err
		}
		s, err := measure(args[0])
		if err != nil {
			return err
		}
		result := resilienceJSON{basinJSON: s.json(), Shocks: []tipJSON{}}
		result.rows = s.rows(result.basinJSON)
		result.addReturnTime(s)
		if err := errors.Join(result.addTips(cmd.Context(), s), result.addMargin(cmd.Context(), s, *over), result.addOutlook(cmd.Context(), *workers, s, shocks)); err != nil {
			return err
		}
		return showModel(cmd, outputs, result, modelViews{
			text: func(out io.Writer) {
				fmt.Fprintf(out, "%s\n\n", result.caption())
				printGrid(out, result.rows)
			},
			csv:  result.table,
			plot: func() figures.Figure { return s.figure(result.modelHeader) },
		})
	}
	return cmd
}

func parseShocks(items []string) ([]resilience.Shock, error) {
	var shocks []resilience.Shock
	for _, item := range items {
		_, amount, _ := strings.Cut(item, "=")
		text := item
		if !strings.Contains(amount, ":") {
			text += ":" + amount
		}
		axis, err := parseAxis("--shock", text)
		if err != nil {
			return nil, fault.Usage("--shock %q is not a variable and an amount; write K=0.1:0.5 to multiply by a factor in that range, or U=+1:3 to add", item)
		}
		shocks = append(shocks, resilience.Shock{Variable: axis.Parameter, Span: axis.Span, Added: strings.HasPrefix(strings.TrimSpace(amount), "+")})
	}
	return shocks, nil
}

// state records a measure in JSON and in words.
func (r *resilienceJSON) state(label string, value float64, words string) optionalJSON {
	r.rows = append(r.rows, []string{label, words})
	return optionalJSON{Value: &value}
}

// withhold records that a measure does not exist.
func (r *resilienceJSON) withhold(label, reason string) optionalJSON {
	r.rows = append(r.rows, []string{label, "none: " + reason})
	return optionalJSON{Reason: reason}
}

const unclassedStart = "the end of the start could not be classed"

func (r *resilienceJSON) addReturnTime(s basinStudy) {
	const label = "Return time"
	if time := s.reef.Fate.ReturnTime; time > 0 {
		r.ReturnTime = r.state(label, time, fmt.Sprintf("%.4g %ss", time, s.setup.Model.TimeUnit))
	} else {
		r.ReturnTime = r.withhold(label, "the run does not come to rest at an isolated stable equilibrium")
	}
}

func (r *resilienceJSON) addTips(ctx context.Context, s basinStudy) error {
	const label = "Smallest tipping shock"
	if r.Regime == dynamics.Unclassed {
		r.SmallestShock = r.withhold(label, unclassedStart)
		return nil
	}
	model := s.setup.Model
	tip, err := s.reef.SmallestTip(ctx, s.basin)
	if err != nil {
		return err
	}
	if tip == nil {
		r.SmallestShock = r.withhold(label, "no shock to those variables was found that leaves the "+r.Regime+" regime")
	} else {
		r.SmallestShock = r.state(label, tip.Size, fmt.Sprintf("%.3f, ending in %s: to %s", tip.Size, tip.Regime, stateInWords(model, tip.State)))
		r.Shocks = append(r.Shocks, tipJSON{"", tip.Size, bySymbol(model.Variables, tip.State), tip.Regime})
	}
	for i, symbol := range model.Symbols() {
		tips, err := s.reef.TipsBy(ctx, i)
		if err != nil {
			return err
		}
		for _, tip := range tips {
			r.Shocks = append(r.Shocks, tipJSON{symbol, tip.Size, bySymbol(model.Variables, tip.State), tip.Regime})
			r.rows = append(r.rows, []string{"  by " + symbol + " alone", fmt.Sprintf("from %.4g to %.4g, ending in %s", s.reef.Fate.Last[i], tip.State[i], tip.Regime)})
		}
	}
	return nil
}

func (r *resilienceJSON) addMargin(ctx context.Context, s basinStudy, over string) error {
	const label = "Distance to the tipping point"
	axis, err := axisOrDriver(s.setup.Model, over)
	if err != nil {
		return err
	}
	present, err := s.setup.Value(axis.Parameter)
	if err != nil {
		return err
	}
	// The margin is measured from the present value, so the axis must reach past it.
	if present < axis.Low || present >= axis.High && over == "" {
		axis.Span = models.Span{Low: min(axis.Low, present), High: max(axis.High, 1.5*present)}
	} else if present > axis.High {
		axis.High = present
	}
	diagram, err := dynamics.Continue(ctx, s.setup, axis)
	if err != nil {
		return err
	}
	r.Over = diagram.Axis
	switch margin := resilience.MarginOf(diagram, r.Regime, present); {
	case r.Regime == dynamics.Unclassed:
		r.DistanceToTipping = r.withhold(label, unclassedStart)
	case margin == nil:
		r.DistanceToTipping = r.withhold(label, fmt.Sprintf("the %s regime lasts for %s from %g to %g", r.Regime, axis.Parameter, axis.Low, axis.High))
	case margin.Distance == 0:
		r.DistanceToTipping = r.withhold(label, "no "+r.Regime+" state was found that lasts here once every species is present")
	default:
		r.DistanceToTipping = r.state(label, margin.Distance,
			fmt.Sprintf("%.4g: %s is %g, and the %s regime is lost at %s", margin.Distance, axis.Parameter, present, r.Regime, briefly(margin.At)))
		r.TippingPoint.Value = &margin.At
	}
	r.TippingPoint.Reason = r.DistanceToTipping.Reason
	hysteresis := resilience.HysteresisOf(diagram)
	r.HysteresisWidth = r.state("Width of hysteresis in "+axis.Parameter, hysteresis.Width, hysteresisInWords(hysteresis))
	if hysteresis.Cut {
		r.HysteresisWidth.Reason = "a lower bound, since it reaches an end of the range"
	}
	return nil
}

func (r *resilienceJSON) addOutlook(ctx context.Context, workers int, s basinStudy, shocks []resilience.Shock) error {
	const label, draws = "Chance of staying under the shock", 1000
	if len(shocks) == 0 {
		r.ChanceOfStaying = r.withhold(label, "no shock was stated with --shock")
		return nil
	}
	outlook, err := s.reef.Withstand(ctx, shocks, draws, workers)
	if r.Regime == dynamics.Unclassed {
		r.ChanceOfStaying = r.withhold(label, unclassedStart)
		return err
	}
	words, reason := fmt.Sprintf("%.3f", outlook.Stay), ""
	if outlook.Unclassed > 0 {
		reason = fmt.Sprintf("a further %.3f could not be classed", outlook.Unclassed)
		words += "; " + reason
	}
	r.ChanceOfStaying = r.state(label, outlook.Stay, words)
	r.ChanceOfStaying.Reason = reason
	return err
}

func (r *resilienceJSON) table() [][]string {
	rows := [][]string{{"measure", "value", "reason"}}
	add := func(name string, measure optionalJSON) {
		value := ""
		if measure.Value != nil {
			value = exactly(*measure.Value)
		}
		rows = append(rows, []string{name, value, measure.Reason})
	}
	add("share", optionalJSON{Value: &r.Share})
	add("distance", optionalJSON{r.Distance, r.DistanceReason})
	add("return_time", r.ReturnTime)
	add("smallest_shock", r.SmallestShock)
	add("tipping_point", r.TippingPoint)
	add("distance_to_tipping_point", r.DistanceToTipping)
	add("hysteresis_width", r.HysteresisWidth)
	add("chance_of_staying", r.ChanceOfStaying)
	return rows
}
