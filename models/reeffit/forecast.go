package reeffit

import "github.com/holdfast/holdfast/internal/random"

// forecastYears is how far ahead sites are forecast.
const forecastYears = 5

// outlook is the chance that a survey finds a forest, by years ahead less one.
type outlook [forecastYears]float64

// forecast returns each site's outlook with its predators held as they are,
// and for each year ahead the share of sites found in forest in each draw.
func (p *Posterior) forecast(key random.Key) (outlooks []outlook, shares [forecastYears][]float64) {
	outlooks = make([]outlook, len(p.Sites))
	var shocks [forecastYears]Shock
	for d := range p.Draws {
		var forests outlook
		for i := range p.Sites {
			p.Shocks(key, d, i, shocks[:])
			for ahead, chance := range p.Draws[d].Sites[i].outlook(&shocks) {
				outlooks[i][ahead] += chance / float64(len(p.Draws))
				forests[ahead] += indicator(shocks[ahead].Kelp < chance)
			}
		}
		for ahead, n := range forests {
			shares[ahead] = append(shares[ahead], n/float64(len(p.Sites)))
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
