package modelplot

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/internal/figures"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/dynamics"
)

// Sweep draws each variable's branches, with the up-and-back path behind them.
func Sweep(model *models.Model, diagram dynamics.Diagram, up, back []dynamics.Stop) figures.Figure {
	var figure figures.Figure
	for i, v := range model.Variables {
		var marks []figures.Mark
		if len(up) > 0 {
			marks = append(marks, path(up, i, "stepped up", figures.Blue), path(back, i, "stepped back", figures.Purple))
		}
		marks = append(marks, branches(model, diagram, func(branch, point int) float64 { return diagram.Branches[branch][point].State[i] })...)
		tips := figures.Points{Label: "tipping point", Ink: figures.Black, Shape: figures.Diamond}
		for _, p := range diagram.TippingPoints {
			tips.X, tips.Y = append(tips.X, p.At), append(tips.Y, p.State[i])
			tips.Names = append(tips.Names, fmt.Sprintf("%.4g", p.At))
		}
		if len(tips.X) > 0 {
			marks = append(marks, tips)
		}
		chart := panel(v, along(model, diagram.Axis), marks...)
		chart.Y.Max = ceiling(diagram, i)
		figure.Charts = append(figure.Charts, chart)
	}
	return figure
}

// ceiling keeps an unstable branch that soars from flattening the stable ones.
// It returns 0 where the chart may span everything.
func ceiling(diagram dynamics.Diagram, variable int) float64 {
	var stable, all float64
	for _, branch := range diagram.Branches {
		for _, p := range branch {
			if all = max(all, p.State[variable]); p.Stable {
				stable = max(stable, p.State[variable])
			}
		}
	}
	if all > 3*stable {
		return 3 * stable
	}
	return 0
}

func along(model *models.Model, axis dynamics.Axis) figures.Axis {
	x := parameterAxis(model, axis.Parameter)
	x.Min, x.Max = axis.Low, axis.High
	return x
}

func path(stops []dynamics.Stop, variable int, label string, ink figures.Ink) figures.Line {
	line := figures.Line{Label: label, Ink: ink, Thin: true, Keyed: true}
	for _, stop := range stops {
		line.X, line.Y = append(line.X, stop.At), append(line.Y, stop.State[variable])
	}
	return line
}

// branches draws a quantity along every branch: dashed where it is unstable, and
// elsewhere in the colour of its regime.
func branches(model *models.Model, diagram dynamics.Diagram, value func(branch, point int) float64) []figures.Mark {
	line := func(style figures.Line, belongs func(dynamics.Point) bool) figures.Line {
		for b, points := range diagram.Branches {
			for k, p := range points {
				y := math.NaN()
				if belongs(p) {
					y = value(b, k)
				}
				style.X, style.Y = append(style.X, p.At), append(style.Y, y)
			}
			style.X, style.Y = append(style.X, math.NaN()), append(style.Y, math.NaN())
		}
		return style
	}
	lines := []figures.Line{line(figures.Line{Label: "unstable", Ink: figures.Grey, Dashed: true, Thin: true, Keyed: true},
		func(p dynamics.Point) bool { return !p.Stable })}
	for _, regime := range model.Regimes {
		lines = append(lines, line(figures.Line{Label: "stable " + regime.Name, Ink: regimeInk(model, regime.Name), Keyed: true},
			func(p dynamics.Point) bool { return p.Stable && p.Regime == regime.Name }))
	}
	var marks []figures.Mark
	for _, l := range lines {
		if slices.ContainsFunc(l.Y, func(y float64) bool { return !math.IsNaN(y) }) {
			marks = append(marks, l)
		}
	}
	return marks
}

// Yield draws a fishery's equilibrium yield against its pressure.
func Yield(model *models.Model, fishery models.Fishery, curve dynamics.YieldCurve) figures.Figure {
	marks := branches(model, curve.Diagram, func(branch, point int) float64 { return curve.Yields[branch][point] })
	if best := curve.Best; best != nil {
		marks = append(marks, figures.Points{X: []float64{best.Pressure}, Y: []float64{best.Yield}, Ink: figures.Black,
			Names: []string{fmt.Sprintf("MSY at %s %.4g", fishery.Pressure, best.Pressure)}})
	}
	return figures.Figure{Charts: []figures.Chart{{X: along(model, curve.Axis), Y: axisOf(model.Quantity(fishery.Yield)), Marks: marks}}}
}

// RegimeMap colours each cell by the regimes that can last in it.
func RegimeMap(model *models.Model, m dynamics.RegimeMap, x, y string) figures.Figure {
	heat := figures.Heat{X: m.X, Y: m.Y}
	mixed := []figures.Ink{figures.Sand, figures.Purple, figures.Blue, figures.Black}
	for _, cells := range m.Regimes {
		var row []float64
		for _, regimes := range cells {
			label := strings.Join(regimes, " or ")
			class := slices.IndexFunc(heat.Classes, func(c figures.Class) bool { return c.Label == label })
			if class < 0 {
				ink := regimeInk(model, label)
				if len(regimes) > 1 {
					ink, mixed = mixed[0], append(mixed[1:], mixed[0])
				}
				class, heat.Classes = len(heat.Classes), append(heat.Classes, figures.Class{Label: label, Ink: ink})
			}
			row = append(row, float64(class))
		}
		heat.Values = append(heat.Values, row)
	}
	return figures.Figure{Charts: []figures.Chart{{X: parameterAxis(model, x), Y: parameterAxis(model, y), Marks: []figures.Mark{heat}}}, Height: 120}
}
