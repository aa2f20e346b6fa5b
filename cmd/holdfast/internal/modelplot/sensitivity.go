package modelplot

import (
	"fmt"

	"github.com/holdfast/holdfast/internal/figures"
	"github.com/holdfast/holdfast/models/sensitivity"
)

// Sensitivity draws the leading importances, and the tree.
func Sensitivity(result *sensitivity.Result) figures.Figure {
	const shown = 10
	var figure figures.Figure
	leading := result.Importance[:min(shown, len(result.Importance))]
	if len(leading) > 0 {
		figure.Charts = append(figure.Charts, importanceChart(leading))
	}
	if hidden := len(result.Importance) - len(leading); hidden > 0 {
		figure.Note = fmt.Sprintf("%d lesser parameters are not shown.", hidden)
	}
	if result.Reason != "" {
		figure.Note = "Nothing is ranked: " + result.Reason + "."
	}
	tree := treeChart(result)
	figure.Charts, figure.Columns = append(figure.Charts, tree), 1
	figure.Height = 20 + float64(len(figure.Charts))*(25+4*float64(max(len(leading), len(tree.Y.Names))))
	return figure
}

func importanceChart(leading []sensitivity.Importance) figures.Chart {
	chart := figures.Chart{Title: "Random forest", X: figures.Axis{Label: "Share of importance", Percent: true, Zero: true}}
	bars := figures.Bars{Horizontal: true}
	for _, p := range leading {
		chart.Y.Names = append(chart.Y.Names, p.Parameter+": "+p.Meaning)
		bars.Values, bars.Texts = append(bars.Values, p.Share), append(bars.Texts, fmt.Sprintf("%.0f%%", 100*p.Share))
	}
	chart.Marks = []figures.Mark{bars}
	return chart
}

// treeChart gives each node a row, and sets it at its mean response.
func treeChart(result *sensitivity.Result) figures.Chart {
	chart := figures.Chart{Title: "Pruned regression tree", X: figures.Axis{Label: "Mean " + result.Response}}
	forks, leaves := figures.Points{Hollow: true, Ink: figures.Grey}, figures.Points{Ink: figures.Blue}
	var visit func(label string, node *sensitivity.Node) (row float64)
	visit = func(label string, node *sensitivity.Node) float64 {
		row, split := float64(len(chart.Y.Names)), node.Split
		chart.Y.Names = append(chart.Y.Names, fmt.Sprintf("%s (%d runs)", label, node.Runs))
		if split == nil {
			leaves.X, leaves.Y = append(leaves.X, node.Mean), append(leaves.Y, row)
			return row
		}
		forks.X, forks.Y = append(forks.X, node.Mean), append(forks.Y, row)
		for i, child := range []*sensitivity.Node{split.Below, split.Above} {
			to := visit(fmt.Sprintf("%s %s %.3g", split.Parameter, []string{"<", "≥"}[i], split.At), child)
			chart.Marks = append(chart.Marks, figures.Line{X: []float64{node.Mean, node.Mean, child.Mean}, Y: []float64{row, to, to}, Ink: figures.Grey, Thin: true})
		}
		return row
	}
	visit("all", result.Tree)
	chart.Marks = append(chart.Marks, forks, leaves)
	return chart
}
