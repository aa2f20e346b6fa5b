// Package cascade is the model of predators, urchins and kelp of Wilman (2021),
// with the Markov chain that shocks drive over its stable states.
package cascade

import "github.com/holdfast/holdfast/models"

// Model describes the system.
func Model() *models.Model {
	return &models.Model{
		Name:     "cascade",
		Title:    "Predators, urchins and kelp, with a fold at each link",
		Source:   "Wilman (2021), Frontiers in Ecology and Evolution, doi:10.3389/fevo.2021.674792",
		TimeUnit: "year",
		Duration: 200,
		Variables: []models.Variable{
			{Symbol: "U", Meaning: "urchins", Unit: "100 g/m2"},
			{Symbol: "K", Meaning: "kelp", Unit: "g/m2"},
		},
		Regimes: []models.Regime{
			{Name: "forest", Meaning: "kelp is on its upper arm"},
			{Name: "barren", Meaning: "kelp is on its lower arm"},
		},
		Starts: []models.Start{
			{Name: "forest", Meaning: "much kelp and few urchins", State: []float64{0.7, 9.7}},
			{Name: "barren", Meaning: "little kelp and many urchins", State: []float64{7.4, 0.004}},
		},
		Presets: []models.Preset{
			{Name: "slow-urchins", Meaning: "fewer predators, but urchins that grow more slowly", Values: map[string]float64{"S": 5.5, "alpha": 0.7}},
			{Name: "many-predators", Meaning: "enough predators to rule out a barren", Values: map[string]float64{"S": 9}},
		},
		Habitat:     "K",
		Driver:      "S",
		DriverRange: models.Span{High: 12},
		Plane:       [2]string{"U", "K"},
		Disturbed:   []string{"U", "K"},
		Response:    "K",
		Notes: []string{
			"Predators are a parameter: they do not respond to urchins, nor urchins to kelp.",
			"The four chances of no shock act on the Markov chain alone.",
			"The unit of time, the starts and the plausible ranges (a quarter either side of the default) are assumed.",
		},
		New: func() models.Instance { return new(reef) },
	}
}

// population grows logistically and is eaten with a Holling type III response.
type population struct {
	growth, crowding, attack, saturation float64
	// calmLow and calmHigh are the chances that a shock leaves it where it is,
	// on its lower and on its upper arm.
	calmLow, calmHigh float64
}

func (p population) rate(abundance, consumers float64) float64 {
	eaten := p.attack * consumers * abundance / (p.saturation + abundance*abundance)
	return p.growth - p.crowding*abundance - eaten
}

func (p population) capacity() float64 { return p.growth / p.crowding }

// high reports whether an abundance belongs to the upper arm. The equilibria
// are the roots of a cubic and add up to the capacity, so a third of it always
// parts the two arms.
func (p population) high(abundance float64) bool { return abundance > p.capacity()/3 }

type reef struct {
	urchins, kelp population
	predators     float64
}

func (r *reef) Fields() []models.Field {
	const rate = "1/year"
	return []models.Field{
		models.Define(&r.urchins.growth, "alpha", 0.8, rate, "urchin growth rate").Positive().Varied(0.6, 1),
		models.Define(&r.urchins.crowding, "beta", 0.08, "1/(U year)", "crowding among urchins").Positive().Varied(0.06, 0.1),
		models.Define(&r.urchins.attack, "gamma", 0.26, "U/(S year)", "most urchins that a predator eats").Varied(0.195, 0.325),
		models.Define(&r.urchins.saturation, "theta", 1, "U^2", "square of the urchins at half that rate").Positive().Varied(0.75, 1.25),
		models.Define(&r.predators, "S", 6, "g/m2", "predators").Varied(4.5, 7.5),
		models.Define(&r.kelp.growth, "phi", 0.8, rate, "kelp growth rate").Positive().Varied(0.6, 1),
		models.Define(&r.kelp.crowding, "lambda", 0.08, "1/(K year)", "crowding among kelp").Positive().Varied(0.06, 0.1),
		models.Define(&r.kelp.attack, "mu", 0.26, "K/(U year)", "most kelp that a unit of urchins eats").Varied(0.195, 0.325),
		models.Define(&r.kelp.saturation, "psi", 0.01, "K^2", "square of the kelp at half that rate").Positive().Varied(0.0075, 0.0125),
		models.Define(&r.urchins.calmLow, "omega_l", 0.5, "", "chance that a shock leaves few urchins as they are").Within(0, 1),
		models.Define(&r.urchins.calmHigh, "omega_h", 0.5, "", "chance that a shock leaves many urchins as they are").Within(0, 1),
		models.Define(&r.kelp.calmLow, "pi_l", 0.5, "", "chance that a shock leaves sparse kelp as it is").Within(0, 1),
		models.Define(&r.kelp.calmHigh, "pi_h", 0.5, "", "chance that a shock leaves dense kelp as it is").Within(0, 1),
	}
}

func (r *reef) Rates(state, rates []float64) {
	urchins, kelp := state[0], state[1]
	rates[0] = r.urchins.rate(urchins, r.predators)
	rates[1] = r.kelp.rate(kelp, urchins)
}

func (r *reef) Regime(state []float64) string {
	if r.kelp.high(state[1]) {
		return "forest"
	}
	return "barren"
}

func (r *reef) Indicators([]float64) []float64 { return nil }

func (r *reef) Extent() []float64 { return []float64{r.urchins.capacity(), r.kelp.capacity()} }
