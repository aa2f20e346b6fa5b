package controls

import "github.com/holdfast/holdfast/models/reeffit"

// model is what the grid needs of a fitted reef, draw by draw and site by site.
type model interface {
	draws() int
	start(draw, site int) reeffit.State
	// drift is next year's log urchins before the shock.
	drift(draw, site int, logUrchins float64, press reeffit.Press) float64
	// shockBelow is the distribution function of the shock to log urchins.
	shockBelow(draw int, shock float64) float64
	// shared is the part of that shock's variance that all sites have in common.
	shared(draw int) float64
	// kelp gives the chances that a forest stays and that bare reef regrows, once urchins have moved.
	kelp(draw, site int, logUrchins float64) (stay, regrow float64)
	thresholds(draw int) (recovery, collapse float64)
}

type fitted struct{ *reeffit.Posterior }

func (f fitted) draws() int { return len(f.Draws) }

func (f fitted) start(draw, site int) reeffit.State { return f.Draws[draw].Sites[site].Start }

func (f fitted) drift(draw, site int, logUrchins float64, press reeffit.Press) float64 {
	return f.Draws[draw].Sites[site].NextLogUrchins(logUrchins, press)
}

func (f fitted) shockBelow(draw int, shock float64) float64 { return f.Draws[draw].ShockBelow(shock) }

func (f fitted) shared(draw int) float64 { return f.Draws[draw].SharedVariance() }

func (f fitted) kelp(draw, site int, logUrchins float64) (stay, regrow float64) {
	return f.Draws[draw].Sites[site].KelpChances(logUrchins)
}

func (f fitted) thresholds(draw int) (recovery, collapse float64) {
	return f.Draws[draw].Recovery, f.Draws[draw].Collapse
}
