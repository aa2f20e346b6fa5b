package harvest

import (
	"math"

	"github.com/holdfast/holdfast/internal/arith"
	"github.com/holdfast/holdfast/models/reeffit"
)

// logTriple is the shock to log urchins that tests a forest's resistance.
var logTriple = math.Log(3)

// siteRun is one site in one run. Urchins take no notice of kelp, so the chance
// of forest is carried exactly along their path, which leaves less noise in the
// score than tossing for kelp each year.
type siteRun struct {
	logUrchins, pForest float64
	// tossed is 1 where the kelp's own luck has left a forest, and 0 otherwise.
	tossed float64

	// After the horizon the site is also followed as a forest whose urchins were
	// tripled, and as bare reef.
	weight                  float64 // its area in forest at the horizon
	logTripled, pWithstands float64
	pRegrown                float64
}

// forestShare is the share of the reef's area in forest: given the urchins, and
// given the kelp's luck as well.
type forestShare struct{ expected, tossed float64 }

func (r *run) startReef() {
	var forest, kept float64
	for i := range r.sites {
		site := &r.future.reef.Sites[i]
		r.sites[i] = siteRun{logUrchins: site.Start.LogUrchins}
		if site.Start.Forest {
			r.sites[i].pForest, r.sites[i].tossed = 1, 1
			stay, _ := site.KelpChances(site.Start.LogUrchins)
			forest += r.areas[i]
			kept += r.areas[i] * stay
		}
	}
	r.forest[0], r.loss = forestShare{forest, forest}, 1-ratioOrZero(kept, forest)
}

func (r *run) stepReef(year int) {
	if year == r.horizon {
		r.shockReef()
	}
	draw := r.future.reef
	logCollapse := math.Log(draw.Collapse)
	perLog := 1 / (logCollapse - math.Log(draw.Recovery))
	var forest forestShare
	var margin, kept float64
	for i := range r.sites {
		s, site, area := &r.sites[i], &draw.Sites[i], r.areas[i]
		shock, press := r.future.shocks[i*r.years+year], r.press[year][r.plan.zones[i]]
		press.Predators *= site.Predators
		spared := 1 - press.KelpLoss

		s.logUrchins = site.NextLogUrchins(s.logUrchins, press) + shock.Urchins
		stay, regrow := site.KelpChances(s.logUrchins)
		s.pForest = spared * (regrow + s.pForest*(stay-regrow))
		forest.expected += area * s.pForest
		kept += area * s.pForest * stay
		if year < r.horizon {
			chance := spared * (regrow + s.tossed*(stay-regrow))
			s.tossed = arith.OneIf(shock.Kelp < chance)
			forest.tossed += area * s.tossed
			margin += area * min(max((logCollapse-s.logUrchins)*perLog, 0), 1)
			continue
		}
		s.pRegrown = spared * (regrow + s.pRegrown*(stay-regrow))
		s.logTripled = site.NextLogUrchins(s.logTripled, press) + shock.Urchins
		stay, regrow = site.KelpChances(s.logTripled)
		s.pWithstands = spared * (regrow + s.pWithstands*(stay-regrow))
	}
	r.loss = 1 - ratioOrZero(kept, forest.expected)
	if year < r.horizon {
		r.forest[year+1] = forest
		r.parts.Capital += forest.expected / float64(r.horizon)
		r.parts.Margin += margin / float64(r.horizon)
	}
}

func (r *run) shockReef() {
	for i := range r.sites {
		s := &r.sites[i]
		s.weight, s.logTripled, s.pWithstands, s.pRegrown = r.areas[i]*s.pForest, s.logUrchins+logTriple, 1, 0
	}
}

func (r *run) finishReef() {
	var withstands float64
	for i, s := range r.sites {
		withstands += s.weight * s.pWithstands
		r.parts.Recovery += r.areas[i] * s.pRegrown
	}
	r.parts.Resistance = ratioOrZero(withstands, r.forest[r.horizon].expected)
}

// urchinMortality is the yearly rate at which the policy's mean press, by
// fishing and by predators, takes more of today's urchins than they lose now.
func (r *run) urchinMortality() float64 {
	var predators, fishing [zones]float64
	for _, year := range r.press[:r.horizon] {
		for z, press := range year {
			predators[z] += press.Predators / float64(r.horizon)
			fishing[z] += press.UrchinMortality / float64(r.horizon)
		}
	}
	rate := 0.0
	for i, z := range r.plan.zones {
		site := &r.future.reef.Sites[i]
		today := site.NextLogUrchins(site.Start.LogUrchins, reeffit.Press{Predators: site.Predators})
		eaten := today - site.NextLogUrchins(site.Start.LogUrchins, reeffit.Press{Predators: site.Predators * predators[z]})
		rate += r.areas[i] * (eaten + fishing[z])
	}
	return rate
}

func ratioOrZero(part, whole float64) float64 {
	if whole <= 0 {
		return 0
	}
	return part / whole
}
