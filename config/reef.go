package config

// Reef chooses the reef model and how it is run.
type Reef struct {
	// Model is the name of the reef model.
	Model string `json:"model"`
	// ForestAtLeast is the kelp, in the survey's unit, from which a site is a forest.
	ForestAtLeast float64 `json:"forest_at_least,omitempty"`
	// Hindcast tests the forecast on years that it has not seen.
	Hindcast bool `json:"hindcast"`

	Scenario
}

func settleReef(p *Project, s scope) {
	if p.Reef == nil {
		return
	}
	preset(s.at("model"), &p.Reef.Model, "cascade")
	preset(s.at("hindcast"), &p.Reef.Hindcast, true)
	settleScenario(p, s)
}
