// Package coralreef is the model of algae, coral, two guilds of fish and
// fishers who follow profit, of Kramer (2008). The equations are rebuilt from
// the paper's prose and tables.
package coralreef

import (
	"math"

	"github.com/holdfast/holdfast/models"
)

// Model describes the system.
func Model() *models.Model {
	const cover, fish = "share of the sea floor", "kg/km2"
	return &models.Model{
		Name:     "coral-reef",
		Title:    "Algae, coral, two guilds of fish, and fishers who follow profit",
		Source:   "Kramer (2008), Adaptive harvesting in a multiple-species coral-reef food web",
		TimeUnit: "day",
		Duration: 7300,
		Variables: []models.Variable{
			{Symbol: "A", Meaning: "algae", Unit: cover},
			{Symbol: "C", Meaning: "coral", Unit: cover},
			{Symbol: "H", Meaning: "herbivorous fish", Unit: fish},
			{Symbol: "P", Meaning: "piscivorous fish", Unit: fish},
			{Symbol: "SH", Meaning: "fishers who take herbivores", Unit: "share", Kind: models.Share},
		},
		Indicators: []models.Variable{
			{Symbol: "profit_difference", Meaning: "a fisher's profit from herbivores less that from piscivores", Unit: "USD/day"},
			{Symbol: "herbivore_yield", Meaning: "herbivore catch", Unit: "kg/(km2 day)"},
			{Symbol: "piscivore_yield", Meaning: "piscivore catch", Unit: "kg/(km2 day)"},
		},
		Regimes: []models.Regime{
			{Name: "coral", Meaning: "more coral than algae"},
			{Name: "algae", Meaning: "no more coral than algae"},
		},
		Starts: []models.Start{
			{Name: "mixed", Meaning: "the paper's start: equal algae and coral, fishers split evenly", State: []float64{0.3, 0.3, 2100, 1400, 0.5}},
		},
		Presets: []models.Preset{
			{Name: "crowded", Meaning: "ten times the fishers, which sets off cycles", Values: map[string]float64{"pop": 500}},
			{Name: "dear-herbivores", Meaning: "herbivores fetch a high price", Values: map[string]float64{"priceH": 3.5}},
			{Name: "slow-fishers", Meaning: "fishers are slow to change their target", Values: map[string]float64{"sc": 0.05}},
		},
		Fisheries: []models.Fishery{
			{Name: "herbivore", Pressure: "EH", Yield: "herbivore_yield", Range: models.Span{Low: 0.1, High: 24}},
			{Name: "piscivore", Pressure: "EP", Yield: "piscivore_yield", Range: models.Span{Low: 0.1, High: 24}},
		},
		Habitat:     "C",
		Driver:      "pop",
		DriverRange: models.Span{Low: 1, High: 1000},
		Plane:       [2]string{"A", "C"},
		Disturbed:   []string{"A", "C"},
		Response:    "C",
		Notes: []string{
			"The profit function and aHH are assumptions, picked so that the model ends where the paper's does. Agreement with the paper therefore proves nothing about them.",
			"Here aPP is a constant death rate, since its published value makes no sense as the density dependence that the paper describes.",
			"The plausible ranges (a quarter either side of the default) are assumed.",
		},
		New: func() models.Instance { return new(reef) },
	}
}

type fishery struct{ catchability, effort, price, cost float64 }

// scarce is the biomass added to a stock before the cost of finding it is
// worked out, which keeps the cost finite when the stock is gone.
const scarce = 1e-9

func (f fishery) profit(stock float64) float64 {
	return f.effort * (f.price*f.catchability*stock - f.cost/(math.Abs(stock)+scarce))
}

type reef struct {
	algaeGrowth, algaeCapacity, coralOnAlgae, grazing          float64
	coralGrowth, coralCapacity, algaeOnCoral, slope, halfCover float64
	feeding, crowding, predation                               float64
	piscivoreFeeding, piscivoreMortality                       float64
	herbivoreFishery, piscivoreFishery                         fishery
	fishers, switching                                         float64
}

func (r *reef) Fields() []models.Field {
	const rate, cover, contact, catch = "1/day", "share of the sea floor", "km2/(kg day)", "km2/hour"
	fields := []models.Field{
		models.Define(&r.algaeGrowth, "rA", 0.3, rate, "algal growth rate").Positive(),
		models.Define(&r.algaeCapacity, "KA", 0.8, cover, "algal carrying capacity").Within(0, 1).Positive(),
		models.Define(&r.coralOnAlgae, "aAC", 0.8, "", "competitive effect of coral on algae"),
		models.Define(&r.grazing, "aAH", 3.3e-5, contact, "grazing rate"),
		models.Define(&r.coralGrowth, "rC", 0.2, rate, "coral growth rate").Positive(),
		models.Define(&r.coralCapacity, "KC", 0.7, cover, "coral carrying capacity").Within(0, 1).Positive(),
		models.Define(&r.algaeOnCoral, "aCA", 0.6, cover, "greatest competitive effect of algae on coral"),
		models.Define(&r.slope, "slope", 7, "", "steepness of that effect").Within(1, 100),
		models.Define(&r.halfCover, "HA", 0.3, cover, "algal cover at half that effect").Positive(),
		models.Define(&r.feeding, "aHA", 0.1, rate, "herbivore growth on algae"),
		models.Define(&r.crowding, "aHH", 3.7e-6, contact, "crowding among herbivores").Assume(),
		models.Define(&r.predation, "aHP", 1e-5, contact, "predation on herbivores"),
		models.Define(&r.herbivoreFishery.catchability, "aHM", 1.9e-5, catch, "catchability of herbivores"),
		models.Define(&r.piscivoreMortality, "aPP", 7e-3, rate, "piscivore mortality"),
		models.Define(&r.piscivoreFeeding, "aPH", 6.8e-6, contact, "piscivore growth on herbivores"),
		models.Define(&r.piscivoreFishery.catchability, "aPM", 4.3e-5, catch, "catchability of piscivores"),
		models.Define(&r.fishers, "pop", 50, "1/km2", "density of fishers"),
		models.Define(&r.herbivoreFishery.effort, "EH", 2, "hours/day", "effort of a fisher on herbivores"),
		models.Define(&r.piscivoreFishery.effort, "EP", 2, "hours/day", "effort of a fisher on piscivores"),
		models.Define(&r.herbivoreFishery.price, "priceH", 2, "USD/kg", "price of herbivores"),
		models.Define(&r.piscivoreFishery.price, "priceP", 2, "USD/kg", "price of piscivores"),
		models.Define(&r.herbivoreFishery.cost, "costH", 1, "USD", "cost of effort on herbivores"),
		models.Define(&r.piscivoreFishery.cost, "costP", 1, "USD", "cost of effort on piscivores"),
		models.Define(&r.switching, "sc", 1, "1/USD", "readiness of fishers to change their target"),
	}
	for i, field := range fields {
		fields[i] = field.Varied(0.75*field.Value, 1.25*field.Value)
	}
	return fields
}

func (r *reef) Rates(state, rates []float64) {
	algae, coral, herbivores, piscivores := state[0], state[1], state[2], state[3]
	onHerbivores, onPiscivores := r.fishingMortality(state[4])
	rates[0] = r.algaeGrowth*(r.algaeCapacity-algae-r.coralOnAlgae*coral)/r.algaeCapacity - r.grazing*herbivores
	rates[1] = r.coralGrowth * (r.coralCapacity - coral - r.algaeOnCoral*r.overgrowth(algae)) / r.coralCapacity
	rates[2] = r.feeding*algae - r.crowding*herbivores - r.predation*piscivores - onHerbivores
	rates[3] = r.piscivoreFeeding*herbivores - r.piscivoreMortality - onPiscivores
	rates[4] = r.switching * r.profitDifference(state)
}

// overgrowth is a Hill function of algal cover, from 0 to 1.
func (r *reef) overgrowth(algae float64) float64 {
	if algae <= 0 {
		return 0
	}
	// A whole slope, as published, is multiplied out: a logarithm would double the cost of Rates.
	ratio, odds := r.halfCover/algae, 1.0
	whole := int(r.slope)
	if part := r.slope - float64(whole); part > 0 {
		odds = math.Exp(part * math.Log(ratio))
	}
	for ; whole > 0; whole, ratio = whole/2, ratio*ratio {
		if whole%2 == 1 {
			odds *= ratio
		}
	}
	return 1 / (1 + odds)
}

func (r *reef) fishingMortality(share float64) (onHerbivores, onPiscivores float64) {
	return r.fishers * share * r.herbivoreFishery.catchability * r.herbivoreFishery.effort,
		r.fishers * (1 - share) * r.piscivoreFishery.catchability * r.piscivoreFishery.effort
}

func (r *reef) profitDifference(state []float64) float64 {
	return r.herbivoreFishery.profit(state[2]) - r.piscivoreFishery.profit(state[3])
}

func (r *reef) Regime(state []float64) string {
	if state[1] > state[0] {
		return "coral"
	}
	return "algae"
}

func (r *reef) Indicators(state []float64) []float64 {
	onHerbivores, onPiscivores := r.fishingMortality(state[4])
	return []float64{r.profitDifference(state), onHerbivores * state[2], onPiscivores * state[3]}
}

// Extent takes for both guilds the biomass of herbivores that grazes algae out.
func (r *reef) Extent() []float64 {
	fish := r.algaeGrowth / max(r.grazing, 1e-6)
	return []float64{1, 1, fish, fish, 1}
}
