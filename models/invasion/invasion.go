// Package invasion is the age-structured model of Blamey, Plagányi and Branch
// (2013): rock lobsters move in and eat the urchins under which young abalone
// shelter. It can be run as published, or on and fitted to another coast's data.
package invasion

import (
	"math"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/models"
)

const source = "Blamey, Plagányi and Branch (2013), Modeling a regime shift in a kelp forest ecosystem caused by a lobster range expansion"

// Model describes the system. A run covers both of the paper's zones from 1985.
func Model() *models.Model {
	return &models.Model{
		Name:     "invasion",
		Title:    "Invading lobsters, urchins and the abalone that shelter under them",
		Source:   source,
		TimeUnit: "year",
		Duration: 2058 - publishedArrival,
		Variables: []models.Variable{
			{Symbol: "lobsters", Meaning: "lobster spawning biomass", Unit: "t"},
			{Symbol: "J", Meaning: "lobsters that eat urchins", Unit: "t"},
			{Symbol: "U", Meaning: "urchins", Unit: "t"},
			{Symbol: "eaten", Meaning: "urchins eaten", Unit: "t/year"},
			{Symbol: "abalone", Meaning: "inshore abalone spawning biomass", Unit: "t"},
			{Symbol: "lobster_catch", Meaning: "lobsters caught by all sectors", Unit: "t/year"},
			{Symbol: "U_other", Meaning: "urchins in the zone without lobsters", Unit: "t"},
			{Symbol: "abalone_other", Meaning: "abalone in the zone without lobsters", Unit: "t"},
		},
		Regimes:  regimes(),
		Starts:   starts(),
		Presets:  projections(),
		Habitat:  "U",
		Response: "U",
		Notes: []string{
			"The paper's appendix and catch series could not be had. Growth, recruitment, the three starting age structures and every catch before 2004 are assumed.",
			"All of the abalone's catch history and selectivity is assumed, and was chosen to follow the paper's account. Their collapse is no independent check.",
			"The plausible ranges (a quarter either side of the default) are assumed.",
		},
		WhyNoRates: "it steps age classes through a dated history of catches, so it has no rates and no equilibria of its own; " +
			"use simulate, or equilibria, sweep, map and basin, which hold the large lobsters at J tonnes",
		Reduced: reducedModel(),
		New:     func() models.Instance { return new(parameters) },
	}
}

func regimes() []models.Regime {
	return []models.Regime{
		{Name: "urchins", Meaning: "urchins persist, and shelter young abalone"},
		{Name: "lobsters", Meaning: "lobsters have eaten out the urchins"},
	}
}

func regimeOf(urchinsPersist bool) string {
	if urchinsPersist {
		return "urchins"
	}
	return "lobsters"
}

// projections are the five scenarios of the paper's Table 2. Its first and
// fourth have the same catches, and differ in what it plots.
func projections() []models.Preset {
	catches := func(commercial, recreational, illegal, culled float64) map[string]float64 {
		return map[string]float64{"C_commercial": commercial, "C_recreational": recreational, "C_illegal": illegal, "culled": culled}
	}
	return []models.Preset{
		{Name: "with-lobsters", Meaning: "scenario 1: lobsters stay, and go on eating", Values: catches(91, 20.5, 9, 0)},
		{Name: "no-lobsters", Meaning: "scenario 2: every lobster is removed in 2008", Values: catches(0, 0, 0, 1)},
		{Name: "illegal-only", Meaning: "scenario 3: no legal lobster catch from 2008", Values: catches(0, 0, 9, 0)},
		{Name: "current-catch", Meaning: "scenario 4: lobster catches stay at those of 2007", Values: catches(91, 20.5, 9, 0)},
		{Name: "tenfold-illegal", Meaning: "scenario 5: no legal lobster catch, and ten times the poaching", Values: catches(0, 0, 90, 0)},
	}
}

// longestRun bounds the years that Project holds in memory.
const longestRun = 10000

// Project gives a state for each calendar year from 1985.
func (p *parameters) Project(start models.Start, duration float64) (models.Trajectory, error) {
	if duration != math.Trunc(duration) || duration < 1 || duration > longestRun {
		return models.Trajectory{}, fault.Usage("invasion steps in whole years from %d, so it cannot run for %g; give a whole number from 1 to %d",
			publishedArrival, duration, longestRun)
	}
	invaded, other := p.bothZones(agesOf(start), publishedArrival+int(duration))
	var run models.Trajectory
	for i := publishedArrival - firstAbaloneYear; i < len(invaded); i++ {
		y := invaded[i]
		run.Times = append(run.Times, float64(y.Year))
		run.States = append(run.States, []float64{
			y.Spawning[Lobster], y.LargeLobsters, y.Urchins, y.UrchinsEaten, y.Spawning[Abalone], y.Taken.Total(Lobster),
			other[i].Urchins, other[i].Spawning[Abalone],
		})
	}
	return run, nil
}

// bothZones runs the published case from 1951.
func (p *parameters) bothZones(ages startingAges, last int) (invaded, other []Year) {
	future := p.future
	future.From = firstProjected
	here := history{*p, ages, publishedArrival, publishedRecord()}
	there := history{*p, ages, publishedArrival, otherZoneRecord()}
	there.startingLobsters, there.urchinCapacity, there.abaloneCapacity = 0, p.otherUrchinCapacity, p.otherAbaloneCapacity
	return here.run(nil, last, &future), there.run(nil, last, nil)
}

func (p *parameters) Regime(state []float64) string {
	return regimeOf(state[2] >= gone*p.urchinCapacity)
}

func (p *parameters) Indicators([]float64) []float64 { return nil }
