package reproduce

import (
	"slices"

	"github.com/holdfast/holdfast/models/sensitivity"
)

// rockyReefSensitivity repeats the published analysis on fresh draws, and sets it beside the paper's Figure 6.
func (r *review) rockyReefSensitivity() {
	const seed = 1
	setup, err := r.with(nil).From(r.model.ResponseStart)
	if !r.check(err) {
		return
	}
	draws, err := sensitivity.Draw(setup, sensitivity.Ranges(setup), sensitivity.DefaultRuns, seed)
	if !r.check(err) {
		return
	}
	result, err := sensitivity.Analyse(r.ctx, sensitivity.Study{Setup: setup, Draws: draws}, seed, r.workers)
	if !r.check(err) {
		return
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
	r.include([]Landmark{
		{Quantity: "Of the five most important parameters, those the paper names", Published: 5, Ours: same},
		{Quantity: "Importance of F_L and delta_Ls together", Published: 0.65, Ours: share("F_L", "delta_Ls"), Tolerance: 0.04},
		{Quantity: "Importance of delta_Lm and delta_Ll together", Published: 0, Ours: share("delta_Lm", "delta_Ll"), Tolerance: 0.01, Note: "The paper gives it as under 1%."},
		{Quantity: "The tree's chief break point in F_L", Published: 0.29, Ours: chiefSplit(result.Tree, "F_L").At, Tolerance: 0.04, Note: moves},
		{Quantity: "The tree's chief break point in delta_Ls", Published: 0.16, Ours: chiefSplit(result.Tree, "delta_Ls").At, Tolerance: 0.04,
			Note: "The paper has two, at 0.14 and 0.18; this is their middle."},
	})
}

// chiefSplit returns the split on a parameter that explains most; it is zero where there is none.
func chiefSplit(n *sensitivity.Node, symbol string) (chief sensitivity.Split) {
	if n.Split == nil {
		return chief
	}
	for _, split := range []sensitivity.Split{*n.Split, chiefSplit(n.Split.Below, symbol), chiefSplit(n.Split.Above, symbol)} {
		if split.Parameter == symbol && split.Explains > chief.Explains {
			chief = split
		}
	}
	return chief
}
