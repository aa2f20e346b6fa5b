package reeffit

import (
	"maps"
	"math"
	"slices"

	"github.com/holdfast/holdfast/reports/findings"
)

// smoothPredators gives each visit a weighted mean of the site's predator
// surveys so far. Years before its first take the first; a site with none takes
// the mean of the sites that have some.
func (r *record) smoothPredators(predators map[string][]findings.Point) {
	ids := slices.Sorted(maps.Keys(predators))
	var sum, n float64
	for _, id := range ids {
		for _, p := range predators[id] {
			sum += p.Value
			n++
		}
	}
	if sum <= 0 {
		return
	}
	r.predatorScale = sum / n
	series := make([][]findings.Point, len(ids))
	for i, id := range ids {
		series[i] = predators[id]
		for j := range series[i] {
			series[i][j].Value = unitless(series[i][j].Value, r.predatorScale)
		}
	}
	memory := bestMemory(series)
	years := r.asOf - r.first + 1
	type level struct{ smoothed, seen float64 }
	levels, coast := map[string][]level{}, make([]level, years)
	for i, id := range ids {
		site, smoothed, latest := make([]level, years), smooth(series[i], memory), 0
		for t := range site {
			for latest+1 < len(smoothed) && series[i][latest+1].Year <= r.first+t {
				latest++
			}
			site[t] = level{smoothed[latest], series[i][latest].Value}
			coast[t].smoothed += site[t].smoothed / float64(len(ids))
			coast[t].seen += site[t].seen / float64(len(ids))
		}
		levels[id] = site
	}
	for _, site := range r.sites {
		own := levels[site.id]
		if own == nil {
			own = coast
		}
		for t, level := range own[site.first-r.first:] {
			site.visits[t].predators, site.visits[t].predatorsSeen = level.smoothed, level.seen
		}
	}
}

// smooth returns the running mean of a series, in which a survey's weight
// falls by the factor memory with each later survey.
func smooth(points []findings.Point, memory float64) []float64 {
	means := make([]float64, len(points))
	var sum, weight float64
	for i, p := range points {
		sum, weight = memory*sum+p.Value, memory*weight+1
		means[i] = sum / weight
	}
	return means
}

// bestMemory returns the memory that best foretells each next survey, on the
// square-root scale that suits counts: long where counts are sparse, and short
// where they are sound and the predators change. None is so short that one
// empty survey wipes out a site's predators.
func bestMemory(series [][]findings.Point) float64 {
	best, least := 0.0, math.Inf(1)
	for _, memory := range []float64{0.4, 0.55, 0.7, 0.85} {
		var misfit float64
		for _, points := range series {
			for i, mean := range smooth(points[:len(points)-1], memory) {
				miss := math.Sqrt(points[i+1].Value) - math.Sqrt(mean)
				misfit += miss * miss
			}
		}
		if misfit < least {
			best, least = memory, misfit
		}
	}
	return best
}
