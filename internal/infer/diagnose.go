package infer

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Diagnosis says how well chains have mixed, for one quantity. It is always finite.
type Diagnosis struct {
	// RHat nears 1 as the halves of all chains agree in both place and spread.
	RHat float64
	// ESS is the number of independent draws that would fix the median as well.
	ESS float64
}

// stuck is the R-hat of chains that do not move, or are too short to judge.
const stuck = 99

// Diagnose gives the rank-normalised split R-hat and the bulk effective sample
// size of Vehtari et al. (2021), for chains of equal length.
func Diagnose(trace [][]float64) Diagnosis {
	const shortest = 8
	if len(trace) == 0 || len(trace[0]) < shortest {
		return Diagnosis{RHat: stuck}
	}
	half := len(trace[0]) / 2
	var pooled []float64
	for _, chain := range trace {
		pooled = append(append(pooled, chain[:half]...), chain[len(chain)-half:]...)
	}
	bulk := slices.Collect(slices.Chunk(normalScores(pooled), half))
	median := Quantiles(pooled, 0.5)[0]
	for i, x := range pooled {
		pooled[i] = math.Abs(x - median)
	}
	folded := slices.Collect(slices.Chunk(normalScores(pooled), half))
	within, total := variances(bulk)
	if within < 1e-12 {
		return Diagnosis{RHat: stuck}
	}
	ratio := total / within
	if within, total := variances(folded); within > 1e-12 {
		ratio = max(ratio, total/within)
	}
	return Diagnosis{RHat: min(math.Sqrt(ratio), stuck), ESS: effectiveSize(bulk, within, total)}
}

// Worst returns the larger R-hat and the smaller ESS of the two.
func (d Diagnosis) Worst(other Diagnosis) Diagnosis {
	return Diagnosis{RHat: max(d.RHat, other.RHat), ESS: min(d.ESS, other.ESS)}
}

// normalScores replaces values by the normal quantiles of their ranks; ties share a rank.
func normalScores(values []float64) []float64 {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	scores := make([]float64, len(values))
	for from := 0; from < len(order); {
		to := from + 1
		for to < len(order) && values[order[to]] == values[order[from]] {
			to++
		}
		rank := float64(from+to+1) / 2
		score := distuv.UnitNormal.Quantile((rank - 0.375) / (float64(len(values)) + 0.25))
		for _, i := range order[from:to] {
			scores[i] = score
		}
		from = to
	}
	return scores
}

// variances returns the mean variance within chains and the pooled estimate of the posterior's.
func variances(chains [][]float64) (within, total float64) {
	means := make([]float64, len(chains))
	for c, chain := range chains {
		var variance float64
		means[c], variance = stat.MeanVariance(chain, nil)
		within += variance / float64(len(chains))
	}
	n := float64(len(chains[0]))
	return within, within*(n-1)/n + stat.Variance(means, nil)
}

// effectiveSize sums autocorrelations in pairs while the pairs stay positive
// and falling (Geyer 1992). It centres the chains in place.
func effectiveSize(chains [][]float64, within, total float64) float64 {
	n := len(chains[0])
	draws := float64(n * len(chains))
	for _, chain := range chains {
		mean := stat.Mean(chain, nil)
		for i := range chain {
			chain[i] -= mean
		}
	}
	correlation := func(lag int) float64 {
		if lag == 0 {
			return 1
		}
		covariance := 0.0
		for _, chain := range chains {
			covariance += dot(chain[lag:], chain[:n-lag]) / draws
		}
		return 1 - (within-covariance)/total
	}
	time, previous := -1.0, math.Inf(1)
	for lag := 0; lag+1 < n; lag += 2 {
		pair := min(correlation(lag)+correlation(lag+1), previous)
		if pair <= 0 {
			break
		}
		time += 2 * pair
		previous = pair
	}
	return draws / max(time, 1/math.Log10(draws))
}
