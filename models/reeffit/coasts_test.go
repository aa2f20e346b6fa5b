package reeffit

import (
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/simcoast"
)

// simulatedCoasts are monitoring programmes unlike the Channel Islands'.
var simulatedCoasts = []struct {
	name   string
	change func(*simcoast.Coast)
}{
	{"typical", func(*simcoast.Coast) {}},
	{"no_predator_series", func(c *simcoast.Coast) { c.Monitoring.PredatorArea = 0 }},
	{"percent_cover", func(c *simcoast.Coast) { c.Monitoring.Cover, c.Monitoring.Patchiness = true, 0.4 }},
	{"scarce_urchin", func(c *simcoast.Coast) {
		c.Sites, c.Urchins = 40, c.Urchins.Scaled(0.1)
		c.Urchins.Absent, c.Kelp.Recovery, c.Kelp.Collapse = 0.6, 0.6, 4
	}},
	{"many_sites_few_visits", func(c *simcoast.Coast) { c.Sites, c.Years, c.Monitoring.VisitChance = 300, 18, 0.3 }},
	{"sites_without_kelp", func(c *simcoast.Coast) { c.Kelp.Unsuited = 0.3 }},
	{"sites_all_alike", func(c *simcoast.Coast) { c.Kelp.SiteSpread, c.Urchins.SiteSpread = 0, 0 }},
	{"no_hysteresis", func(c *simcoast.Coast) { c.Kelp.Recovery, c.Kelp.Collapse, c.Kelp.Ceiling = 15, 15, 0.9 }},
	{"urchins_do_not_matter", func(c *simcoast.Coast) {
		c.Kelp.Recovery, c.Kelp.Collapse, c.Kelp.Loss, c.Kelp.Ceiling, c.Kelp.SiteSpread = 1e6, 1e6, 0.15, 0.25, 0
	}},
}

func simulate(coast simcoast.Coast, seed int64) Surveys {
	s := coast.Simulate(random.Seed(seed))
	return Surveys{Kelp: s.Kelp, Urchins: s.Urchins, Predators: s.Predators, ForestAtLeast: s.ForestAtLeast, AsOf: coast.FirstYear + coast.Years - 1}
}
