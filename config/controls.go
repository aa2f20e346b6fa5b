package config

// Controls are the costs and values of work on the reef.
type Controls struct {
	Horizon         int              `json:"horizon"`
	DiscountRate    float64          `json:"discount_rate"`
	ForestValue     Money            `json:"forest_value"`
	Cull            Cull             `json:"cull"`
	Enhance         *Enhance         `json:"enhance,omitempty"`
	RestorationCost []CostHypothesis `json:"restoration_cost,omitempty"`
	ResearchCost    Money            `json:"research_cost,omitzero"`
	Budget          Money            `json:"budget,omitzero"`
}

// Cull is the cost of removing urchins.
type Cull struct {
	SearchCost    Money `json:"search_cost"`
	CostPerUrchin Money `json:"cost_per_urchin"`
}

// Enhance is the cost and success of adding kelp.
type Enhance struct {
	Cost    Money   `json:"cost"`
	Success float64 `json:"success"`
}

// CostHypothesis is one guess at what work on bare reef costs.
type CostHypothesis struct {
	Name        string  `json:"name"`
	Factor      float64 `json:"factor"`
	Probability float64 `json:"probability"`
}

func (*Controls) settle(*Project, scope) {}
