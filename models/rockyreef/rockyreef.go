// Package rockyreef is the model of kelp, three sizes of urchin and spiny
// lobster of Dunn, Baskett and Hovel (2017). Values and plausible ranges are
// those of the first author's scripts.
package rockyreef

import "github.com/holdfast/holdfast/models"

// Model describes the system.
func Model() *models.Model {
	const biomass = "kg"
	return &models.Model{
		Name:     "rocky-reef",
		Title:    "Kelp, three sizes of urchin and lobster, with both animals fished",
		Source:   "Dunn, Baskett and Hovel (2017), Interactive effects of predator and prey harvest on ecological resilience of rocky reefs",
		TimeUnit: "year",
		Duration: 200,
		Variables: []models.Variable{
			{Symbol: "A", Meaning: "kelp", Unit: biomass},
			{Symbol: "Us", Meaning: "small urchins", Unit: biomass, Kind: models.Supplied},
			{Symbol: "Um", Meaning: "medium urchins", Unit: biomass, Kind: models.Supplied},
			{Symbol: "Ul", Meaning: "large urchins", Unit: biomass, Kind: models.Supplied},
			{Symbol: "L", Meaning: "lobsters", Unit: biomass},
		},
		Indicators: []models.Variable{
			{Symbol: "trophic_level", Meaning: "mean trophic level of urchins (2) and lobsters (2.5)"},
			{Symbol: "lobster_yield", Meaning: "lobster catch", Unit: "kg/year"},
			{Symbol: "urchin_yield", Meaning: "urchin catch", Unit: "kg/year"},
		},
		Regimes: []models.Regime{
			{Name: "forest", Meaning: "lobsters persist"},
			{Name: "barren", Meaning: "lobsters are gone"},
		},
		Starts: []models.Start{
			{Name: "forest", Meaning: "much kelp and many lobsters", State: []float64{1000, 70, 70, 70, 20}},
			{Name: "barren", Meaning: "little kelp and many urchins", State: []float64{1, 100, 100, 100, 5}},
			{Name: "sensitivity-forest", Meaning: "the forest of the paper's sensitivity analysis", State: []float64{1000, 2, 2, 0.5, 5}},
			{Name: "sensitivity-barren", Meaning: "the barren of the paper's sensitivity analysis", State: []float64{1, 30, 10, 5, 1}},
		},
		Presets: []models.Preset{
			{Name: "no-size-structure", Meaning: "lobsters attack all sizes alike",
				Values: map[string]float64{"delta_Ls": 0.133, "delta_Lm": 0.133, "delta_Ll": 0.133}},
			{Name: "strong-size-structure", Meaning: "large urchins are almost safe",
				Values: map[string]float64{"delta_Ls": 0.3, "delta_Lm": 0.1, "delta_Ll": 0.005}},
			{Name: "hump-shaped", Meaning: "medium urchins are attacked most (assumed values)",
				Values: map[string]float64{"delta_Ls": 0.15, "delta_Lm": 0.2, "delta_Ll": 0.05}},
			{Name: "sheephead", Meaning: "a predator that takes every size, and quickly",
				Values: map[string]float64{"delta_Ls": 0.25, "delta_Lm": 0.25, "delta_Ll": 0.25, "tau_s": 1e-9, "tau_m": 1e-10, "tau_l": 1e-10}},
			{Name: "open-recruitment", Meaning: "urchin larvae also arrive from elsewhere", Values: map[string]float64{"phi": 10}},
		},
		Fisheries: []models.Fishery{
			{Name: "lobster", Pressure: "F_L", Yield: "lobster_yield", Range: models.Span{High: 1}},
			{Name: "urchin", Pressure: "F_U", Yield: "urchin_yield", Range: models.Span{High: 1}},
		},
		Habitat:       "A",
		Driver:        "F_L",
		DriverRange:   models.Span{High: 1},
		Plane:         [2]string{"Us", "L"},
		Disturbed:     []string{"A", "Us", "Um", "Ul", "L"},
		Response:      "trophic_level",
		ResponseStart: "sensitivity-forest",
		Notes: []string{
			"Do not use the start named barren to look for bistability: it has lobsters left, and often ends as a forest where a barren could last.",
			"The sheephead preset has no bistable range, although the paper calls its dynamics unchanged.",
		},
		New: func() models.Instance { return new(reef) },
	}
}

type urchinClass struct {
	grazing, conversion, growth, mortality float64
	attack, handling                       float64 // by lobsters
}

type reef struct {
	kelpGrowth, kelpCapacity              float64
	small, medium, large                  urchinClass
	shelterCapacity, facilitation, supply float64
	lobsterConversion, lobsterMortality   float64
	lobsterFishing, urchinFishing         float64
}

func (r *reef) Fields() []models.Field {
	const rate, contact, handling = "1/year", "1/(kg year)", "year"
	return []models.Field{
		models.Define(&r.kelpGrowth, "r", 10, rate, "kelp growth rate").Positive().Varied(6, 12),
		models.Define(&r.kelpCapacity, "K_A", 3000, "kg", "kelp carrying capacity").Positive().Varied(1000, 6000),
		models.Define(&r.shelterCapacity, "K_Ul", 40, "kg", "large urchins that give recruits full shelter").Positive().Varied(10, 70),
		models.Define(&r.facilitation, "sigma", 0.5, "", "share of recruitment that needs large urchins").Within(0, 1).Varied(0, 0.975),
		models.Define(&r.small.grazing, "delta_Us", 0.2, contact, "grazing by small urchins").Varied(0.15, 0.25),
		models.Define(&r.medium.grazing, "delta_Um", 0.2, contact, "grazing by medium urchins").Varied(0.15, 0.25),
		models.Define(&r.large.grazing, "delta_Ul", 0.2, contact, "grazing by large urchins").Varied(0.15, 0.25),
		models.Define(&r.medium.conversion, "alpha_Um", 0.1, "", "recruits per kelp eaten by medium urchins").Varied(0.05, 0.15),
		models.Define(&r.large.conversion, "alpha_Ul", 0.1, "", "recruits per kelp eaten by large urchins").Varied(0.05, 0.15),
		models.Define(&r.lobsterConversion, "beta", 0.1, "", "lobsters per urchin eaten").Varied(0.05, 0.15),
		models.Define(&r.small.growth, "gamma_s", 0.15, rate, "growth from small to medium").Varied(0.05, 0.25),
		models.Define(&r.medium.growth, "gamma_m", 0.1, rate, "growth from medium to large").Varied(0.05, 0.25),
		models.Define(&r.small.attack, "delta_Ls", 0.2, contact, "attack rate on small urchins").Varied(0.01, 0.3),
		models.Define(&r.medium.attack, "delta_Lm", 0.15, contact, "attack rate on medium urchins").Varied(0.01, 0.3),
		models.Define(&r.large.attack, "delta_Ll", 0.05, contact, "attack rate on large urchins").Varied(0.01, 0.2),
		models.Define(&r.small.mortality, "M_Us", 0.1, rate, "natural mortality of small urchins").Varied(0.1, 0.2),
		models.Define(&r.medium.mortality, "M_Um", 0.1, rate, "natural mortality of medium urchins").Varied(0.1, 0.2),
		models.Define(&r.large.mortality, "M_Ul", 0.1, rate, "natural mortality of large urchins").Varied(0.1, 0.2),
		models.Define(&r.small.handling, "tau_s", 1e-8, handling, "handling time of small urchins").Varied(1e-10, 1e-6),
		models.Define(&r.medium.handling, "tau_m", 1e-7, handling, "handling time of medium urchins").Varied(1e-10, 1e-6),
		models.Define(&r.large.handling, "tau_l", 1e-6, handling, "handling time of large urchins").Varied(1e-10, 1e-6),
		models.Define(&r.lobsterMortality, "M_L", 0.175, rate, "natural mortality of lobsters").Varied(0.1, 0.4),
		models.Define(&r.lobsterFishing, "F_L", 0.25, rate, "fishing mortality of lobsters").Varied(0, 0.7),
		models.Define(&r.urchinFishing, "F_U", 0.1, rate, "fishing mortality of large urchins").Varied(0, 0.4),
		models.Define(&r.supply, "phi", 0, "kg/year", "urchin recruits from elsewhere"),
	}
}

func (r *reef) Rates(state, rates []float64) {
	kelp, small, medium, large, lobsters := state[0], state[1], state[2], state[3], state[4]

	grazedByMedium, grazedByLarge := r.medium.grazing*medium, r.large.grazing*large
	grazing := r.small.grazing*small + grazedByMedium + grazedByLarge
	larvae := kelp*(r.medium.conversion*grazedByMedium+r.large.conversion*grazedByLarge) + r.supply
	shelter := 1 - r.facilitation + r.facilitation/r.shelterCapacity*large

	metSmall, metMedium, metLarge := r.small.attack*small, r.medium.attack*medium, r.large.attack*large
	searching := 1 / (1 + r.small.handling*metSmall + r.medium.handling*metMedium + r.large.handling*metLarge)
	hunters := lobsters * searching
	toMedium, toLarge := r.small.growth*small, r.medium.growth*medium

	rates[4] = r.lobsterConversion*(metSmall+metMedium+metLarge)*searching - (r.lobsterMortality + r.lobsterFishing)
	rates[3] = toLarge - (r.large.mortality+r.urchinFishing)*large - hunters*metLarge
	rates[2] = toMedium - toLarge - r.medium.mortality*medium - hunters*metMedium
	rates[1] = larvae*shelter - (toMedium + r.small.mortality*small) - hunters*metSmall
	rates[0] = r.kelpGrowth - grazing - r.kelpGrowth/r.kelpCapacity*kelp
}

// Regime counts lobsters as gone under a milligram, or under 10 g and still falling.
func (r *reef) Regime(state []float64) string {
	const gone, scarce, falling = 1e-6, 0.01, -1e-6
	lobsters := state[4]
	var rates [5]float64
	if lobsters < scarce {
		r.Rates(state, rates[:])
	}
	if lobsters < gone || rates[4] < falling {
		return "barren"
	}
	return "forest"
}

func (r *reef) Indicators(state []float64) []float64 {
	urchins, lobsters := state[1]+state[2]+state[3], state[4]
	level := 2.0 // with no animals left, that of the last to go
	if lobsters > 0 {
		level += 0.5 * lobsters / (urchins + lobsters)
	}
	return []float64{level, r.lobsterFishing * lobsters, r.urchinFishing * state[3]}
}

// Extent takes for each size of urchin the biomass that would alone graze kelp
// out, and for lobsters twice the unfished biomass at the default values.
func (r *reef) Extent() []float64 {
	urchins := r.kelpGrowth / max(r.small.grazing, r.medium.grazing, r.large.grazing, 1e-3)
	return []float64{r.kelpCapacity, urchins, urchins, urchins, 20}
}
