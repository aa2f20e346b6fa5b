package infer

import "slices"

// Quantiles returns the quantiles of values, which must not be empty and are
// left as they are. It interpolates between order statistics as R does by default.
func Quantiles(values []float64, probabilities ...float64) []float64 {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	quantiles := make([]float64, len(probabilities))
	for i, p := range probabilities {
		place := p * float64(len(sorted)-1)
		below := int(place)
		quantiles[i] = sorted[below]
		if share := place - float64(below); share > 0 {
			quantiles[i] += share * (sorted[below+1] - sorted[below])
		}
	}
	return quantiles
}

// Interval is a central value with its 90% interval. It converts directly to
// any struct of the same three fields.
type Interval struct {
	Estimate, Low, High float64
}

// Z90 is the half-width of a normal 90% interval, in standard deviations.
const Z90 = 1.6448536269514722

// Summarize returns the median of draws and their 5% and 95% points.
func Summarize(draws []float64) Interval {
	q := Quantiles(draws, 0.5, 0.05, 0.95)
	return Interval{Estimate: q[0], Low: q[1], High: q[2]}
}
