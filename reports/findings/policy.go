package findings

// Policy is the performance of one candidate harvest policy.
type Policy struct {
	Name         string   `json:"name"`
	Score        Estimate `json:"score"`
	Rank         int      `json:"rank"`
	WithinLimits bool     `json:"within_limits"`
	Recommended  bool     `json:"recommended"`
}

// Harvest is what holds across the policies: the settings, and the advice.
type Harvest struct {
	Horizon int `json:"horizon"`
}
