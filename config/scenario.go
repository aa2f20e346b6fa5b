package config

// Scenario holds the keys under reef for a model that is run and not fitted.
type Scenario struct {
	// Parameters replace the model's published values.
	Parameters map[string]float64 `json:"parameters,omitempty"`
}

// IsScenario reports whether the reef model runs on given parameters.
func (r *Reef) IsScenario() bool { return r.Model != "cascade" || len(r.Parameters) > 0 }

func settleScenario(*Project, scope) {}
