package reeffit

import (
	"math"
	"slices"

	"github.com/holdfast/holdfast/internal/infer"
	"github.com/holdfast/holdfast/reports/findings"
)

// parameters describes the coast's parameters, in the surveys' units.
func (f *fit) parameters(units Units) []findings.ReefParameter {
	var all []findings.ReefParameter
	add := func(name, meaning, unit string, value func(*parameters) float64) {
		trace := f.traced(value)
		mixing := infer.Diagnose(trace)
		all = append(all, findings.ReefParameter{
			Name: name, Meaning: meaning, Unit: unit, Value: summarize(slices.Concat(trace...)), RHat: mixing.RHat, ESS: mixing.ESS,
		})
	}
	scale := f.record.urchinScale
	exp := func(index int, times float64) func(*parameters) float64 {
		return func(p *parameters) float64 { return times * math.Exp(p[index]) }
	}
	chance := func(index int) func(*parameters) float64 {
		return func(p *parameters) float64 { return logistic(p[index]) }
	}

	add("recovery", "urchin density under which no barren can last", units.Urchins, func(p *parameters) float64 { return scale * math.Exp(p.kelp().logRecovery) })
	add("collapse", "urchin density over which no forest can last", units.Urchins, func(p *parameters) float64 { return scale * math.Exp(p.kelp().logCollapse) })
	add("pi_h", "chance that a year's shock leaves a forest as it is", "", chance(pForestHolds))
	add("pi_l", "chance that a year's shock leaves bare reef as it is", "", chance(pBarrenHolds))
	add("blur", "log standard deviation of the grazing that kelp meets", "", exp(pBlur, 1))
	add("loss", "yearly chance of losing a forest with no urchins", "", chance(pLoss))
	add("ceiling", "yearly chance of regrowth with no urchins", "", func(p *parameters) float64 { return p.kelp().ceiling })
	add("site_odds", "spread between sites in the log odds of forest", "", exp(pOddsSpread, 1))
	add("site_thresholds", "spread between sites in the log of both thresholds", "", exp(pShiftSpread, 1))
	add("unsuited", "share of sites where kelp cannot grow", "", chance(pUnsuited))
	add("missed", "chance that a survey finds a forest bare", "", func(p *parameters) float64 { missed, _ := p.surveyErrors(); return missed })
	add("mistaken", "chance that a survey finds bare reef a forest", "", func(p *parameters) float64 { _, mistaken := p.surveyErrors(); return mistaken })

	add("growth", "urchins' growth rate when few (a)", "1/yr", exp(pGrowth, 1))
	add("capacity", "urchin density with no predators (K)", units.Urchins, exp(pCapacity, scale))
	add("refuge", "urchin density at which predators take the greatest share (h)", units.Urchins, exp(pRefuge, scale))
	if f.record.predatorScale > 0 {
		add("predation", "greatest death rate from the surveyed predators at their mean density", "1/yr", (*parameters).predatorMortality)
	}
	add("other_predation", "greatest death rate from predators that nobody counts", "1/yr", exp(pUnsurveyed, 1))
	add("settlement", "urchins that arrive from elsewhere in a year (m)", units.Urchins, exp(pSettlement, scale))
	add("site_habitat", "spread between sites in the log of capacity and settlement", "", exp(pHabitatSpread, 1))
	add("coast_shock", "standard deviation of the shock to log urchins that all sites share", "", exp(pCoastShock, 1))
	add("site_shock", "standard deviation of a site's own shock in an ordinary year", "", exp(pSiteShock, 1))
	add("upset_fall", "mean fall in log urchins in an upset", "", func(p *parameters) float64 { return p.shocks().fall })
	add("upset_shock", "standard deviation of a site's own shock in an upset", "", func(p *parameters) float64 { return p.shocks().upset })
	add("count_noise", "log standard deviation of an urchin survey, beyond that of counting", "", exp(pCountNoise, 1))
	return all
}
