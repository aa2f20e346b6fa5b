package modelplot

import (
	"math"
	"slices"

	"github.com/holdfast/holdfast/internal/figures"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/dynamics"
	"github.com/holdfast/holdfast/policy/resilience"
)

// restPoints marks equilibria at the places that a function gives them.
func restPoints(equilibria []dynamics.Equilibrium, place func(e dynamics.Equilibrium) (x, y float64)) []figures.Mark {
	var marks []figures.Mark
	for _, style := range []figures.Points{{Label: "not stable", Hollow: true}, {Label: "stable", Size: 3.2}} {
		style.Ink = figures.Black
		for _, e := range equilibria {
			if x, y := place(e); e.Stable != style.Hollow {
				style.X, style.Y = append(style.X, x), append(style.Y, y)
			}
		}
		if len(style.X) > 0 {
			marks = append(marks, style)
		}
	}
	return marks
}

// Equilibria draws the habitat against each other variable, or, where there is
// none, against the growth of a disturbance.
func Equilibria(model *models.Model, equilibria []dynamics.Equilibrium) figures.Figure {
	habitat := slices.Index(model.Symbols(), model.Habitat)
	var figure figures.Figure
	for i, v := range model.Variables {
		x, read := axisOf(v), func(e dynamics.Equilibrium) (x, y float64) { return e.State[i], e.State[habitat] }
		if len(model.Variables) == 1 {
			x = figures.Axis{Label: "growth of a small disturbance (1/" + model.TimeUnit + ")"}
			read = func(e dynamics.Equilibrium) (x, y float64) { return e.Growth, e.State[habitat] }
		} else if i == habitat {
			continue
		}
		figure.Charts = append(figure.Charts, figures.Chart{X: x, Y: axisOf(model.Variables[habitat]), Marks: restPoints(equilibria, read)})
	}
	return figure
}

// Phase draws a phase plane.
func Phase(plane dynamics.PhasePlane) figures.Figure {
	chart := figures.Chart{X: axisOf(plane.Variables[0]), Y: axisOf(plane.Variables[1])}
	// The margin keeps what lies on an axis in view.
	chart.X.Min, chart.X.Max = -0.02*plane.Size[0], plane.Size[0]
	chart.Y.Min, chart.Y.Max = -0.02*plane.Size[1], plane.Size[1]
	draw := func(curves []dynamics.Curve, line figures.Line) {
		for _, curve := range curves {
			for _, at := range curve {
				line.X, line.Y = append(line.X, at[0]), append(line.Y, at[1])
			}
			line.X, line.Y = append(line.X, math.NaN()), append(line.Y, math.NaN())
		}
		if line.Keyed = true; len(curves) > 0 {
			chart.Marks = append(chart.Marks, line)
		}
	}
	draw(plane.Trajectories, figures.Line{Label: "runs", Ink: figures.Grey, Thin: true})
	draw(plane.Nullclines[0], figures.Line{Label: plane.Variables[0].Symbol + " nullcline", Ink: figures.Orange})
	draw(plane.Nullclines[1], figures.Line{Label: plane.Variables[1].Symbol + " nullcline", Ink: figures.Green})
	draw(plane.Separatrices, figures.Line{Label: "separatrix", Ink: figures.Black, Dashed: true})
	chart.Marks = append(chart.Marks, restPoints(plane.Equilibria, func(e dynamics.Equilibrium) (x, y float64) { return e.State[0], e.State[1] })...)
	return figures.Figure{Charts: []figures.Chart{chart}, Height: 130}
}

// Basin draws a grid of starts as a map, and a sample of more variables as
// points seen along each pair with the last one.
func Basin(model *models.Model, reef *resilience.Reef, basin resilience.Basin) figures.Figure {
	var found []string
	for _, regime := range dynamics.RegimeNames(model) {
		if slices.Contains(basin.Regimes, regime) {
			found = append(found, regime)
		}
	}
	n := len(basin.Variables)
	y := basin.Variables[n-1]
	var figure figures.Figure
	for _, x := range basin.Variables[:max(1, n-1)] {
		chart := figures.Chart{X: axisOf(model.Variables[x]), Y: axisOf(model.Variables[y])}
		end := figures.Points{X: reef.Fate.State[x : x+1], Y: reef.Fate.State[y : y+1], Label: "where the given start ends", Ink: figures.Black, Size: 3.2}
		switch n {
		case 1:
			chart.Y, end.Y, figure.Height = figures.Axis{Hidden: true}, []float64{0}, 60
			chart.Marks = []figures.Mark{basinCells(model, basin, found, len(basin.Starts))}
		case 2:
			figure.Height = 130
			chart.Marks = []figures.Mark{basinCells(model, basin, found, int(math.Round(math.Sqrt(float64(len(basin.Starts))))))}
		default:
			chart.Marks = basinPoints(model, basin, found, x, y)
		}
		chart.Marks = append(chart.Marks, end)
		figure.Charts = append(figure.Charts, chart)
	}
	return figure
}

func basinCells(model *models.Model, basin resilience.Basin, regimes []string, width int) figures.Heat {
	heat := figures.Heat{X: column(basin.Starts[:width], basin.Variables[0])}
	for _, regime := range regimes {
		heat.Classes = append(heat.Classes, figures.Class{Label: regime, Ink: regimeInk(model, regime)})
	}
	for first := 0; first < len(basin.Starts); first += width {
		row := make([]float64, width)
		for k := range row {
			row[k] = float64(slices.Index(regimes, basin.Regimes[first+k]))
		}
		heat.Values = append(heat.Values, row)
		if len(basin.Variables) == 2 {
			heat.Y = append(heat.Y, basin.Starts[first][basin.Variables[1]])
		}
	}
	return heat
}

func basinPoints(model *models.Model, basin resilience.Basin, regimes []string, x, y int) []figures.Mark {
	var marks []figures.Mark
	for _, regime := range regimes {
		points := figures.Points{Label: regime, Ink: regimeInk(model, regime), Size: 1}
		for k, start := range basin.Starts {
			if basin.Regimes[k] == regime {
				points.X, points.Y = append(points.X, start[x]), append(points.Y, start[y])
			}
		}
		marks = append(marks, points)
	}
	return marks
}
