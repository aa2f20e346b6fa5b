package reeffit

import (
	"github.com/holdfast/holdfast/internal/arith"
	"github.com/holdfast/holdfast/internal/random"
)

// forecastYears is how far ahead sites are forecast.
const forecastYears = 5

// outlook is the chance that a survey finds a forest, by years ahead less one.
type outlook [forecastYears]float64

// futures is how many runs of shocks each draw meets. They cost little beside the draw.
const futures = 6

// forecast returns each site's outlook with its predators held as they are,
// and for each year ahead the share of sites found in forest in each future.
func (p *Posterior) forecast(key random.Key) (outlooks []outlook, shares [forecastYears][]float64) {
	outlooks = make([]outlook, len(p.Sites))
	shocks := make([]Shock, futures*forecastYears)
	for d := range p.Draws {
		var forests [futures]outlook
		for i := range p.Sites {
			p.Shocks(int64(key), d, i, shocks)
			for future := range futures {
				run := (*[forecastYears]Shock)(shocks[future*forecastYears:])
				for ahead, chance := range p.Draws[d].Sites[i].outlook(run) {
					outlooks[i][ahead] += chance / float64(futures*len(p.Draws))
					forests[future][ahead] += arith.OneIf(run[ahead].Kelp < chance)
				}
			}
		}
		for _, future := range forests {
			for ahead, n := range future {
				shares[ahead] = append(shares[ahead], n/float64(len(p.Sites)))
			}
		}
	}
	return outlooks, shares
}

// outlook follows one future of a site's urchins, and sums over its kelp exactly.
func (s *Site) outlook(shocks *[forecastYears]Shock) (chances outlook) {
	forest, logUrchins := s.forest, s.Start.LogUrchins
	for ahead, shock := range shocks {
		logUrchins = s.NextLogUrchins(logUrchins, Press{Predators: s.Predators}) + shock.Urchins
		forest = s.carry(forest, logUrchins)
		chances[ahead] = forest*(1-s.draw.missed) + (1-forest)*s.draw.mistaken
	}
	return chances
}
