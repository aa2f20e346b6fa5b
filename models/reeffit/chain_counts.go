package reeffit

import "math"

// firstUrchins is the prior on a site's log urchins in its first year.
var firstUrchins = prior{-1, 3}

// moveTrueUrchins updates each year's true urchins between its neighbours.
func (c *chain) moveTrueUrchins() {
	noise := square(math.Exp(c.at[pCountNoise]))
	for i := range c.sites {
		s := &c.sites[i]
		// Even years and then odd ones: those do not wait on one another.
		for start := range 2 {
			for t := start; t < len(s.years); t += 2 {
				c.moveYear(s, t, noise)
			}
		}
	}
}

// moveYear proposes from a normal approximation to the year's conditional
// posterior, taken at its present value, and corrects for the approximation.
func (c *chain) moveYear(s *siteChain, t int, noise float64) {
	const carried = 0.8 // about how much of a change in log urchins lasts a year
	year, v := &s.years[t], &s.visits[t]

	centre, before := firstUrchins.mean, 1/square(firstUrchins.sd)
	if t > 0 {
		centre, before = year.logUrchins-c.surprise(s, t), year.precision
	}
	var surveyed, empty, after, target, expected float64
	if v.found {
		surveyed = 1 / (noise + v.countVariance)
	} else if v.counted {
		empty = 1 / c.record.detection
	}
	if t+1 < len(s.years) {
		expected = s.years[t+1].expected
		after, target = s.years[t+1].precision, expected+c.surprise(s, t+1)
	}
	precision := before + surveyed + carried*carried*after + min(empty, 1)
	judge := func(x, urchins, expected float64) (logDensity, aim float64) {
		logDensity = -(before*square(x-centre)+surveyed*square(x-v.logUrchins)+after*square(target-expected))/2 - empty*urchins
		slope := before*(centre-x) + surveyed*(v.logUrchins-x) + carried*after*(target-expected) - min(empty*urchins, 3)
		return logDensity, x + slope/precision
	}

	now, aim := judge(year.logUrchins, year.urchins, expected)
	z := c.rng.NormFloat64()
	x := aim + z/math.Sqrt(precision)
	urchins := math.Exp(x)
	if after > 0 {
		expected = c.urchins.next(urchins, urchinSite{habitat: s.urchins.habitat}, Press{Predators: v.predators})
	}
	next, back := judge(x, urchins, expected)
	logRatio := next - now + (z*z-precision*square(year.logUrchins-back))/2
	if c.rng.Float64()*c.kelpStep(s, t, year.logUrchins) < math.Exp(logRatio)*c.kelpStep(s, t, x) {
		year.logUrchins, year.urchins = x, urchins
		if after > 0 {
			s.years[t+1].expected = expected
		}
	}
}

// kelpStep is the chance of a year's true kelp, given the last and these urchins.
func (c *chain) kelpStep(s *siteChain, t int, logUrchins float64) float64 {
	if !s.suited {
		return 1
	}
	chance, regrow := c.curves.at(logUrchins, s.kelp)
	if t == 0 {
		chance = c.curves.settled(logUrchins, s.kelp)
	} else if !s.years[t-1].forest {
		chance = regrow
	}
	if s.years[t].forest {
		return chance
	}
	return 1 - chance
}

// noiseBlock are the parameters that the true urchins pin down far more tightly
// than the surveys do.
var noiseBlock = []int{pCountNoise, pSiteShock}

// moveNoise updates the survey noise given the true urchins, and then moves it
// with them in tow: a counted year keeps its survey error in standard
// deviations, and any other year keeps its shock.
func (c *chain) moveNoise() {
	for range noiseTries {
		at := c.at.moved(noiseBlock, c.noiseWalk.propose(c.rng))
		model := at.urchins()
		logRatio := at.logPrior() - c.at.logPrior()
		for i := range c.sites {
			logRatio += c.tow(&c.sites[i], &at, &model)
		}
		if c.decide(c.noiseWalk, logRatio) {
			c.at, c.urchins = at, model
			for i := range c.sites {
				s := &c.sites[i]
				s.years, s.spare = s.spare, s.years
			}
		}
	}
}

var noiseTries = 1

// tow fills spare with the true urchins that go with other parameters, and
// returns the log ratio of their densities, Jacobian included.
func (c *chain) tow(s *siteChain, at *parameters, model *urchinModel) float64 {
	noise, newNoise := math.Exp(2*c.at[pCountNoise]), math.Exp(2*at[pCountNoise])
	kelp, squaredScales := newLogProduct(), newLogProduct()
	var logRatio float64
	copy(s.spare, s.years)
	for t := range s.years {
		old, year, v := &s.years[t], &s.spare[t], &s.visits[t]
		if t > 0 {
			year.expected = model.next(s.spare[t-1].urchins, urchinSite{habitat: s.urchins.habitat}, Press{Predators: s.visits[t-1].predators})
			year.follow(&model.shockModel)
		}
		switch {
		case v.found:
			year.logUrchins = v.logUrchins + (old.logUrchins-v.logUrchins)*math.Sqrt((newNoise+v.countVariance)/(noise+v.countVariance))
			if t == 0 {
				logRatio += firstUrchins.logDensity(year.logUrchins) - firstUrchins.logDensity(old.logUrchins)
				break
			}
			surprise := c.surprise(s, t)
			newSurprise := surprise + year.logUrchins - old.logUrchins - year.expected + old.expected - year.mean + old.mean
			logRatio += (old.precision*square(surprise) - year.precision*square(newSurprise)) / 2
			squaredScales.times(year.precision / old.precision)
		case t > 0:
			year.logUrchins += year.expected - old.expected + year.mean - old.mean + c.surprise(s, t)*(math.Sqrt(old.precision/year.precision)-1)
		}
		year.urchins = math.Exp(year.logUrchins)
		if v.counted && !v.found {
			logRatio += (old.urchins - year.urchins) / c.record.detection
		}
		kelp.times(c.kelpStep(s, t, year.logUrchins) / c.kelpStep(s, t, old.logUrchins))
	}
	return logRatio + kelp.total() + squaredScales.total()/2
}
