package reeffit

import (
	"math"
)

// urchinModel is the urchin half of the cascade. With S the predators, a site's
// density U follows
//
//	dU/dt = a U (1 - U/K) - g (S + S0) U² / (h² + U²) + m
//
// for a year, and then takes a shock on the log scale.
type urchinModel struct {
	growth     float64 // a
	capacity   float64 // K
	predation  float64 // g
	unsurveyed float64 // g S0
	refuge     float64 // h
	settlement float64 // m
	shockModel
}

// urchinSite is how one site's urchins differ from the coast's.
type urchinSite struct {
	habitat float64 // multiplies K and m
	drift   float64 // added to log urchins each year
}

// next returns log urchins a year on, before the shock. It takes quarterly
// steps with the losses implicit, which keeps the equation's equilibria exactly
// and cannot overshoot, however many predators there are.
func (m *urchinModel) next(urchins float64, site urchinSite, press Press) float64 {
	const quarter = 0.25
	growth := quarter * m.growth
	gain := 1 + growth*(1+press.UrchinGrowth) + quarter*max(-press.UrchinMortality, 0)
	crowding := growth * (1 + press.UrchinGrowth) / (m.capacity * site.habitat)
	loss := 1 + quarter*max(press.UrchinMortality, 0)
	settlers := quarter * m.settlement * site.habitat
	appetite := quarter * (m.predation*press.Predators + m.unsurveyed)
	refuge := m.refuge * m.refuge
	for range 4 {
		saturation := refuge + urchins*urchins
		urchins = (gain*urchins + settlers) * saturation / ((loss+crowding*urchins)*saturation + appetite*urchins)
	}
	return math.Log(urchins) + site.drift
}
