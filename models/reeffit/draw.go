package reeffit

import "math"

// draw turns the chain's present state into a Draw in the surveys' own units,
// and carries each site on from its last survey to the record's last year. If
// history is not nil, each site's chance of forest by year is added to it.
func (c *chain) draw(into *Draw, history [][]float64) {
	r, kelp := c.record, c.at.kelp()
	logScale := math.Log(r.urchinScale)
	*into = Draw{
		Recovery: math.Exp(kelp.logRecovery + logScale),
		Collapse: math.Exp(kelp.logCollapse + logScale),
		Sites:    make([]Site, len(c.sites)),
		urchins:  c.urchins.inUnits(r.urchinScale, r.predatorScale),
		kelp:     *c.curves,
	}
	into.kelp.first += logScale
	into.missed, into.mistaken = c.at.surveyErrors()
	for i := range c.sites {
		s, visits := &c.sites[i], r.sites[i].visits
		last := s.years[len(s.years)-1]
		site := &into.Sites[i]
		*site = Site{draw: into, habitat: s.habitat, kelp: s.kelp, forest: last.filtered}
		site.Predators = visits[len(visits)-1].predators * r.predatorScale
		if !s.suited {
			site.kelp.odds = 0
		}
		if history != nil {
			for t, year := range s.years[:len(s.years)-1] {
				if year.forest {
					history[i][t]++
				}
			}
			history[i][len(s.years)-1] += site.forest
		}
		logUrchins := last.logUrchins + logScale
		for t := len(s.years); t < len(visits); t++ {
			logUrchins = site.NextLogUrchins(logUrchins, Press{Predators: visits[t-1].predators * r.predatorScale})
			logUrchins += c.coastShock[s.offset+t] + c.urchins.own(c.rng)
			site.forest = site.carry(site.forest, logUrchins)
			if history != nil {
				history[i][t] += site.forest
			}
		}
		site.Start = State{Forest: c.rng.Float64() < site.forest, LogUrchins: logUrchins}
	}
}

// inUnits restates a model that was fitted in the record's scales.
func (m *urchinModel) inUnits(urchinScale, predatorScale float64) urchinModel {
	scaled := *m
	scaled.capacity *= urchinScale
	scaled.unsurveyed *= urchinScale
	scaled.refuge *= urchinScale
	scaled.settlement *= urchinScale
	scaled.predation = 0
	if predatorScale > 0 {
		scaled.predation = m.predation * urchinScale / predatorScale
	}
	return scaled
}

// carry moves a chance of forest on by a year that ends with these urchins.
func (s *Site) carry(forest, logUrchins float64) float64 {
	stay, regrow := s.KelpChances(logUrchins)
	return forest*stay + (1-forest)*regrow
}
