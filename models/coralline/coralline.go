// Package coralline is the model of urchins, kelp and coralline crust of
// Baskett and Salomon (2010), in which the crust helps urchins to settle.
package coralline

import "github.com/holdfast/holdfast/models"

// Model describes the system.
func Model() *models.Model {
	return &models.Model{
		Name:     "coralline",
		Title:    "Urchins, kelp and the coralline crust on which urchins settle",
		Source:   "Baskett and Salomon (2010), Recruitment facilitation can drive alternative states on temperate reefs",
		TimeUnit: "year",
		Duration: 200,
		Variables: []models.Variable{
			{Symbol: "C", Meaning: "coralline crust", Unit: "percent cover"},
			{Symbol: "A", Meaning: "kelp", Unit: "percent cover"},
			{Symbol: "H", Meaning: "urchins", Unit: "count/m2"},
		},
		Regimes: []models.Regime{
			{Name: "forest", Meaning: "no crust"},
			{Name: "barren", Meaning: "crust persists"},
		},
		Starts: []models.Start{
			{Name: "forest", Meaning: "much kelp, little crust and few urchins", State: []float64{1, 50, 2}},
			{Name: "barren", Meaning: "much crust, little kelp and many urchins", State: []float64{45, 10, 9}},
		},
		Presets: []models.Preset{
			{Name: "no-facilitation", Meaning: "urchins settle as well without crust", Values: map[string]float64{"f_H": 0}},
			{Name: "obligate-facilitation", Meaning: "urchins settle on crust alone", Values: map[string]float64{"f_H": 1}},
		},
		Habitat:     "A",
		Driver:      "mu_H",
		DriverRange: models.Span{Low: 0.01, High: 1},
		Plane:       [2]string{"A", "H"},
		Disturbed:   []string{"C", "A", "H"},
		Response:    "A",
		Notes: []string{
			"The paper gives no units. Those shown, the starts and the plausible ranges (about a quarter either side of the default) are assumed.",
			"There is no bistability unless f_H exceeds 0.5.",
		},
		New: func() models.Instance { return new(reef) },
	}
}

type reef struct {
	crustGrowth, crustCapacity, kelpOnCrust      float64
	kelpGrowth, kelpCapacity, crustOnKelp        float64
	grazing, conversion, facilitation, mortality float64
}

func (r *reef) Fields() []models.Field {
	const rate, cover = "1/year", "percent cover"
	return []models.Field{
		models.Define(&r.crustGrowth, "r_C", 50, rate, "crust growth rate").Positive().Varied(37.5, 62.5),
		models.Define(&r.kelpGrowth, "r_A", 100, rate, "kelp growth rate").Positive().Varied(75, 125),
		models.Define(&r.crustCapacity, "K_C", 60, cover, "crust carrying capacity").Positive().Varied(45, 75),
		models.Define(&r.kelpCapacity, "K_A", 60, cover, "kelp carrying capacity").Positive().Varied(45, 75),
		models.Define(&r.kelpOnCrust, "alpha_CA", 1.5, "", "competitive effect of kelp on crust").Varied(1.125, 1.875),
		models.Define(&r.crustOnKelp, "alpha_AC", 0.5, "", "competitive effect of crust on kelp").Varied(0.375, 0.625),
		models.Define(&r.grazing, "delta_H", 5, "m2/year", "grazing rate").Varied(3.75, 6.25),
		models.Define(&r.conversion, "beta_H", 0.01, "count/m2 per percent", "urchin recruits per kelp eaten").Varied(0.0075, 0.0125),
		models.Define(&r.facilitation, "f_H", 0.85, "", "share of recruitment that needs crust").Within(0, 1).Varied(0.6375, 1),
		models.Define(&r.mortality, "mu_H", 0.4, rate, "urchin mortality").Varied(0.3, 0.5).Assume(),
	}
}

func (r *reef) Rates(state, rates []float64) {
	crust, kelp, urchins := state[0], state[1], state[2]
	settlement := 1 - r.facilitation + r.facilitation*crust/r.crustCapacity
	rates[0] = r.crustGrowth * (r.crustCapacity - crust - r.kelpOnCrust*kelp) / r.crustCapacity
	rates[1] = r.kelpGrowth*(r.kelpCapacity-kelp-r.crustOnKelp*crust)/r.kelpCapacity - r.grazing*urchins
	rates[2] = r.conversion*r.grazing*kelp*settlement - r.mortality
}

// Regime counts the crust as gone at a mere trace, or where it is scarce and
// still shrinking.
func (r *reef) Regime(state []float64) string {
	const trace, scarce, shrinking = 1e-8, 1e-3, -1e-6
	cover := state[0] / r.crustCapacity
	var rates [3]float64
	if cover < scarce {
		r.Rates(state, rates[:])
	}
	if cover < trace || rates[0] < shrinking {
		return "forest"
	}
	return "barren"
}

func (r *reef) Indicators([]float64) []float64 { return nil }

// Extent takes for urchins the density that grazes kelp out.
func (r *reef) Extent() []float64 {
	return []float64{r.crustCapacity, r.kelpCapacity, r.kelpGrowth / max(r.grazing, 1e-3)}
}
