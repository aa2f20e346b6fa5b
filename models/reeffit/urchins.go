package reeffit

import (
	"math"
	"math/rand/v2"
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
	coastShock float64 // standard deviation of the shock that all sites share
	siteShock  float64 // scale of each site's own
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

// heavyTailed draws from Student's t with four degrees of freedom.
func heavyTailed(rng *rand.Rand) float64 {
	return rng.NormFloat64() / math.Sqrt((rng.ExpFloat64()+rng.ExpFloat64())/2)
}

// shockBelow is the distribution function of the two shocks' sum.
func (m *urchinModel) shockBelow(x float64) float64 {
	// The trapezium rule converges fast against a normal density.
	const step = 0.5
	var sum, total float64
	for i, weight := range normalWeights {
		t := (x - m.coastShock*step*float64(i-len(normalWeights)/2)) / m.siteShock
		sine := t / math.Sqrt(4+t*t)
		sum += weight * (0.5 + sine*(3-sine*sine)/4)
		total += weight
	}
	return sum / total
}

// normalWeights is exp(-z²/2) for z from -4 to 4 in halves.
var normalWeights = func() (weights [17]float64) {
	for i := range weights {
		z := float64(i-8) / 2
		weights[i] = math.Exp(-z * z / 2)
	}
	return weights
}()
