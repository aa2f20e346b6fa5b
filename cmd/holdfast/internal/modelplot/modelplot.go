// Package modelplot lays out the figures of the model commands. The commands
// add each figure's title and the values behind it.
package modelplot

import (
	"slices"

	"github.com/holdfast/holdfast/internal/figures"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/cascade"
	"github.com/holdfast/holdfast/models/dynamics"
)

func axisOf(v models.Variable) figures.Axis {
	label := v.Symbol + ": " + v.Meaning
	if v.Unit != "" {
		label += " (" + v.Unit + ")"
	}
	return figures.Axis{Label: label, Zero: true}
}

func parameterAxis(model *models.Model, symbol string) figures.Axis {
	axis := axisOf(model.Quantity(symbol))
	axis.Zero = false
	return axis
}

// panel is one of a grid of charts, each of one variable against a common axis.
func panel(v models.Variable, x figures.Axis, marks ...figures.Mark) figures.Chart {
	return figures.Chart{Title: v.Symbol + ": " + v.Meaning, X: x, Y: figures.Axis{Label: v.Unit, Zero: true}, Marks: marks}
}

// regimeInk gives each regime one colour in every figure.
func regimeInk(model *models.Model, regime string) figures.Ink {
	switch regime {
	case model.Desired():
		return figures.Green
	case dynamics.Cycle:
		return figures.Sky
	case dynamics.Unclassed:
		return figures.Grey
	}
	return figures.Orange
}

func column(rows [][]float64, i int) []float64 {
	values := make([]float64, len(rows))
	for k, row := range rows {
		values[k] = row[i]
	}
	return values
}

// Run draws each variable and indicator against time.
func Run(setup models.Setup, run models.Trajectory) figures.Figure {
	model, instance := setup.Model, setup.Instance()
	rows := make([][]float64, len(run.States))
	for k, state := range run.States {
		rows[k] = slices.Concat(state, instance.Indicators(state))
	}
	time := figures.Axis{Label: model.TimeUnit, Years: run.Times[0] > 0}
	var figure figures.Figure
	for i, v := range slices.Concat(model.Variables, model.Indicators) {
		figure.Charts = append(figure.Charts, panel(v, time, figures.Line{X: run.Times, Y: column(rows, i), Ink: figures.Blue}))
	}
	return figure
}

// Ends draws, for each variable, the share of runs that end at or under each value.
func Ends(model *models.Model, ends [][]float64) figures.Figure {
	shares := make([]float64, len(ends)+1)
	for k := range shares {
		shares[k] = float64(k) / float64(len(ends))
	}
	var figure figures.Figure
	for i, v := range model.Variables {
		values := column(ends, i)
		slices.Sort(values)
		figure.Charts = append(figure.Charts, panel(v, figures.Axis{Label: "runs that end no higher", Percent: true, Min: 0, Max: 1},
			figures.Line{X: shares, Y: slices.Insert(values, 0, values[0]), Ink: figures.Blue}))
	}
	return figure
}

// Capital draws expected kelp by round, from each state of a chain.
func Capital(chain cascade.Chain, byRound [][]float64) figures.Figure {
	chart := figures.Chart{X: figures.Axis{Label: "rounds of shocks", Years: true}, Y: figures.Axis{Label: "expected kelp", Zero: true}}
	rounds := make([]float64, len(byRound[0]))
	for i := range rounds {
		rounds[i] = float64(i)
	}
	for i, state := range chain.States {
		chart.Marks = append(chart.Marks, figures.Line{X: rounds, Y: byRound[i], Label: "from " + state.Name, Keyed: true})
	}
	return figures.Figure{Charts: []figures.Chart{chart}}
}
