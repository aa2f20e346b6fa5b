package sensitivity

import (
	"context"
	"slices"

	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/rockyreef"
)

// Landmarks repeats the published analysis of rocky-reef on fresh draws, and
// sets it beside Figure 6 of Dunn, Baskett and Hovel (2017).
func Landmarks(ctx context.Context, pool work.Pool) ([]models.Landmark, error) {
	model, seed := rockyreef.Model(), random.Seed(1)
	setup, err := model.Defaults().From(model.ResponseStart)
	if err != nil {
		return nil, err
	}
	draws, err := Draw(seed, setup, Ranges(setup), DefaultRuns)
	if err != nil {
		return nil, err
	}
	result, err := Analyse(ctx, pool, seed, Study{Setup: setup, Draws: draws})
	if err != nil {
		return nil, err
	}
	share := func(symbols ...string) (sum float64) {
		for _, entry := range result.Importance {
			if slices.Contains(symbols, entry.Parameter) {
				sum += entry.Share
			}
		}
		return sum
	}
	same := 0.0
	for _, entry := range result.Importance[:5] {
		if slices.Contains([]string{"F_L", "delta_Ls", "beta", "M_L", "sigma"}, entry.Parameter) {
			same++
		}
	}
	const moves = "Over ten sets of draws it lies from 0.14 to 0.28, and mostly near 0.22; the paper's draws are not published."
	return []models.Landmark{
		{Quantity: "Of the five most important parameters, those the paper names", Published: 5, Ours: same},
		{Quantity: "Importance of F_L and delta_Ls together", Published: 0.65, Ours: share("F_L", "delta_Ls"), Tolerance: 0.04},
		{Quantity: "Importance of delta_Lm and delta_Ll together", Published: 0, Ours: share("delta_Lm", "delta_Ll"), Tolerance: 0.01, Note: "The paper gives it as under 1%."},
		{Quantity: "The tree's chief break point in F_L", Published: 0.29, Ours: result.Tree.chiefSplit("F_L").At, Tolerance: 0.04, Note: moves},
		{Quantity: "The tree's chief break point in delta_Ls", Published: 0.16, Ours: result.Tree.chiefSplit("delta_Ls").At, Tolerance: 0.04,
			Note: "The paper has two, at 0.14 and 0.18; this is their middle."},
	}, nil
}

// chiefSplit returns the split on a parameter that explains most; it is zero where there is none.
func (n *Node) chiefSplit(symbol string) (chief Split) {
	if n.Split == nil {
		return chief
	}
	for _, split := range []Split{*n.Split, n.Split.Below.chiefSplit(symbol), n.Split.Above.chiefSplit(symbol)} {
		if split.Parameter == symbol && split.Explains > chief.Explains {
			chief = split
		}
	}
	return chief
}
