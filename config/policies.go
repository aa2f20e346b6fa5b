package config

// Policies are the harvest policies to compare.
type Policies struct {
	Horizon    int         `json:"horizon"`
	Limits     Limits      `json:"limits"`
	Candidates []Candidate `json:"candidates"`
}

// Limits bound the policies that may be recommended.
type Limits struct {
	StockRiskAtMost float64 `json:"stock_risk_at_most,omitempty"`
	RevenueAtLeast  float64 `json:"revenue_at_least,omitempty"`
}

// Candidate is one policy.
type Candidate struct {
	Name    string          `json:"name"`
	Harvest map[string]Rule `json:"harvest,omitempty"`
}

// Rule sets one stock's catch.
type Rule struct {
	Rule      string  `json:"rule"`
	OfCurrent float64 `json:"of_current,omitempty"`
	OfFmsy    float64 `json:"of_fmsy,omitempty"`
	Trigger   float64 `json:"trigger,omitempty"`
	Cutoff    float64 `json:"cutoff,omitempty"`
	MaxChange float64 `json:"max_change,omitempty"`
}

func (*Policies) settle(*Project, scope) {}
