package reproduce

import (
	"fmt"
	"slices"

	"github.com/holdfast/holdfast/models/dynamics"
	"github.com/holdfast/holdfast/policy/resilience"
)

func (r *review) rockyReef() {
	equilibria, err := dynamics.Equilibria(r.with(values{"F_L": 0, "F_U": 0}))
	stable := slices.IndexFunc(equilibria, func(e dynamics.Equilibrium) bool { return e.Stable })
	curve, yieldErr := dynamics.Yield(r.ctx, r.with(values{"F_U": 0}), r.model.Fisheries[0])
	if r.check(err) && r.check(yieldErr) && (stable < 0 || curve.Best == nil) {
		r.check(errMissing)
	}
	if r.err != nil {
		return
	}
	for i, printed := range []struct{ value, lastDigit float64 }{{2459.864, 1e-3}, {8.209526, 1e-6}, {0.6845794, 1e-7}, {0.1081592, 1e-7}, {10.65874, 1e-5}} {
		r.compare("Unfished "+r.model.Variables[i].Meaning+" (kg)", printed.value, equilibria[stable].State[i], printed.lastDigit).Note =
			"From the first author's scripts."
	}

	const gridStep = 0.025
	r.compare("Lobster F_MSY with F_U 0", 0.5, curve.Best.Pressure, gridStep)
	for _, grid := range []struct{ urchinFishing, recovers, collapses float64 }{{0, 0.525, 0.65}, {0.1, 0.6, 0.675}} {
		diagram := r.sweep(r.with(values{"F_U": grid.urchinFishing}), "F_L", 1)
		setting := fmt.Sprintf(", F_U %g", grid.urchinFishing)
		r.compare("F_L under which a barren recovers"+setting, grid.recovers, r.point(diagram, "transcritical", "barren"), gridStep)
		r.compare("F_L over which a forest collapses"+setting, grid.collapses, r.point(diagram, "fold", "forest"), gridStep)
	}
	r.rockyReefWidths()
	r.rockyReefSensitivity()
}

// rockyReefWidths tests what the paper says of the bistable range of F_L.
func (r *review) rockyReefWidths() {
	width := func(changes values, presets ...string) float64 {
		setup := r.with(changes)
		for _, preset := range presets {
			var err error
			setup, err = setup.WithPreset(preset)
			r.check(err)
		}
		return resilience.HysteresisOf(r.sweep(setup, "F_L", 3)).Width
	}
	base := width(nil)
	r.claim("Fishing urchins narrows the bistable range", true, width(values{"F_U": 0.25}) < base && base < width(values{"F_U": 0}))
	r.claim("Size-blind predation narrows it", true, width(nil, "no-size-structure") < base).Note =
		"The paper finds it much reduced; here it closes altogether."
	r.claim("Strong size structure widens it", true, width(nil, "strong-size-structure") > base)
	r.claim("It remains with sheephead as the predator", true, width(nil, "sheephead") > 0).Note =
		"The paper calls the dynamics unchanged, but with one attack rate for all sizes there is no bistable range."
}
