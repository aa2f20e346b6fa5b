package findings

// Changes compares a run with an earlier one. It is the shape of changes.json,
// which stands apart from results.json because it depends on the archive.
type Changes struct {
	Format int    `json:"format"`
	Run    string `json:"run"`   // the later run's id
	Since  string `json:"since"` // the earlier run's id
	// SincePeriod is the earlier run's period, such as "2026 Q3".
	SincePeriod string `json:"since_period"`
	// SinceTrial holds where the earlier run was made with --as-of or with overrides.
	SinceTrial bool   `json:"since_trial"`
	Causes     Causes `json:"causes"`

	// Sites are those whose status changed.
	Sites []Shift `json:"sites"`
	// Estimates are the thresholds and stock ratios that moved.
	Estimates []EstimateShift `json:"estimates"`
	// Advice holds the changes of recommended policy, stock basis and funded action.
	Advice []Shift `json:"advice"`
	// Forecasts is null where no site that had a forecast has a new survey.
	Forecasts *ForecastScore `json:"forecasts"`
}

// Causes says what differs between the inputs of two runs.
type Causes struct {
	NewValues     int `json:"new_values"`
	RevisedValues int `json:"revised_values"` // changed or withdrawn
	// WaitingValues are new, but lie after the year of the assessment, and are not yet used.
	WaitingValues int      `json:"waiting_values"`
	NewSeries     []string `json:"series_with_new_values"`
	RevisedSeries []string `json:"series_with_revised_values"`
	Settings      []string `json:"settings"` // keys of the project file
	// Version is null where both runs used the same version of Holdfast.
	Version *Shift `json:"version"`
}

// None reports whether the two runs used the same data, settings and version.
func (c Causes) None() bool {
	return c.NewValues == 0 && c.RevisedValues == 0 && len(c.Settings) == 0 && c.Version == nil
}

// The kinds of Shift and EstimateShift.
const (
	ShiftStatus   = "status"   // of the site ID
	ShiftPolicy   = "policy"   // the one recommended; "" for none
	ShiftBasis    = "basis"    // of the stock ID
	ShiftAction   = "action"   // at the site ID
	ShiftVersion  = "version"  // of Holdfast
	ShiftCollapse = "collapse" // the threshold
	ShiftRecovery = "recovery" // the threshold
	ShiftBBmsy    = "b_bmsy"   // of the stock ID
	ShiftFFmsy    = "f_fmsy"   // of the stock ID
)

// Shift is a change from one class or choice to another, as results.json spells them.
type Shift struct {
	Kind   string `json:"kind"`
	ID     string `json:"id,omitempty"`
	Name   string `json:"name,omitempty"`
	Before string `json:"before"`
	After  string `json:"after"`
	// Inferred marks a site whose status changed although its own surveys did not.
	Inferred bool `json:"inferred,omitempty"`
}

// EstimateShift is a change in an estimate.
type EstimateShift struct {
	Kind   string   `json:"kind"`
	ID     string   `json:"id,omitempty"`
	Name   string   `json:"name,omitempty"`
	Before Estimate `json:"before"`
	After  Estimate `json:"after"`
}

// ForecastScore holds the earlier run's forecasts against the surveys made since.
type ForecastScore struct {
	N int `json:"n"`
	// Right counts the surveys that found the state given the greater chance.
	Right int     `json:"right"`
	Brier float64 `json:"brier"`
	// BrierNoChange is the score of saying that each site stays as last surveyed.
	BrierNoChange float64 `json:"brier_no_change"`
}
