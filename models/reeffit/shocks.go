package reeffit

import (
	"math"
	"math/rand/v2"

	"github.com/holdfast/holdfast/internal/arith"
)

// shockModel is the yearly shock to log urchins: a normal part that all sites
// share, and each site's own. That is small in an ordinary year, but in a year
// of upset it is wide and on average a fall, since disease and storms kill
// urchins faster than larvae can bring them.
type shockModel struct {
	coast, ordinary, upset float64 // standard deviations
	fall                   float64
}

// upsetChance is fixed, since surveys cannot tell many mild upsets from a few great ones.
const upsetChance = 0.2

// own draws a site's own shock.
func (m *shockModel) own(rng *rand.Rand) float64 {
	z := rng.NormFloat64()
	if rng.Float64() < upsetChance {
		return m.upset*z - m.fall
	}
	return m.ordinary * z
}

// below is the distribution function of the two parts' sum.
func (m *shockModel) below(x float64) float64 {
	normal := func(x, sd float64) float64 { return math.Erfc(-x/math.Sqrt(2*(sd*sd+m.coast*m.coast))) / 2 }
	return (1-upsetChance)*normal(x, m.ordinary) + upsetChance*normal(x+m.fall, m.upset)
}

func (m *shockModel) ownVariance() float64 {
	const p = upsetChance
	return (1-p)*arith.Square(m.ordinary) + p*arith.Square(m.upset) + p*(1-p)*arith.Square(m.fall)
}

// logDensities returns the joint log densities of a site's own shock with an
// ordinary year and with an upset, less a constant, as functions of the shock.
func (m *shockModel) logDensities() func(shock float64) (ordinary, upset float64) {
	calm, wild := math.Log((1-upsetChance)/m.ordinary), math.Log(upsetChance/m.upset)
	calmCurve, wildCurve, fall := 0.5/arith.Square(m.ordinary), 0.5/arith.Square(m.upset), m.fall
	return func(shock float64) (float64, float64) {
		return calm - calmCurve*shock*shock, wild - wildCurve*arith.Square(shock+fall)
	}
}
