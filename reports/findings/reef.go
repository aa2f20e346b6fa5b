package findings

// Reef is the fitted reef model and its forecasts.
type Reef struct {
	Collapse Estimate   `json:"collapse"`
	Recovery Estimate   `json:"recovery"`
	Sites    []ReefSite `json:"sites"`
}

// ReefSite is the state and outlook of one site.
type ReefSite struct {
	ID       string     `json:"id"`
	Status   string     `json:"status"`
	Forecast []Forecast `json:"forecast"`
}

// Forecast is the chance that a site is a forest in a year.
type Forecast struct {
	Year    int     `json:"year"`
	PForest float64 `json:"p_forest"`
}
