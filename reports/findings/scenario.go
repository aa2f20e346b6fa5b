package findings

// Scenario is a reef model run with published or given parameters. Only
// invasion can also be fitted. The shape is the same for every model, and each
// part carries its own labels, so that a report needs to know no model by name.
type Scenario struct {
	Model  string `json:"model"`  // such as "coral-reef"
	Title  string `json:"title"`  // such as "Algae, coral, fish and adaptive fishers"
	Source string `json:"source"` // the paper, such as "Kramer 2008"
	// Fitted is false for a scenario proper, which every report must label as not fitted.
	Fitted bool `json:"fitted"`
	// Warning is a sentence on a coming fall, where a confidential catch keeps Paths from showing it.
	Warning string `json:"warning,omitempty"`
	// Caveats are whole sentences on how far this run can be trusted.
	Caveats []string `json:"caveats"`

	// Regimes lists the desired regime first, then the others that the map,
	// the sites or the tipping points name.
	Regimes []ScenarioRegime `json:"regimes"`
	Map     BasinMap         `json:"map"`
	// Sites are those with the surveys that place them, in order of id. There
	// may be none.
	Sites []ScenarioSite `json:"sites"`
	// TippingPoints lie along the model's main pressure, in rising order.
	TippingPoints []ScenarioTipping `json:"tipping_points"`
	// Paths are one chart each, the most telling first.
	Paths      []ScenarioPath      `json:"paths"`
	Parameters []ScenarioParameter `json:"parameters"`

	// Fit is null unless the project asked for one; NoFit then says why.
	Fit   *ScenarioFit `json:"fit"`
	NoFit string       `json:"no_fit,omitempty"`
}

// ScenarioRegime is a state that a reef can settle in.
type ScenarioRegime struct {
	Name string `json:"name"` // such as "coral"
	// Label fits in "the reef ends up ...", such as "dominated by coral".
	Label   string `json:"label"`
	Desired bool   `json:"desired"`
	// Share is the part of the map that ends in this regime, from 0 to 1.
	Share float64 `json:"share"`
	// Sites counts the sites that end in it.
	Sites int `json:"sites"`
}

// BasinMap shows the regime that a reef ends in from each starting point.
type BasinMap struct {
	X MapAxis `json:"x"`
	Y MapAxis `json:"y"`
	// Cells[row][column] is an index into Scenario.Regimes. The cells divide
	// each axis evenly, with row 0 at the foot and column 0 at the left.
	Cells [][]int `json:"cells"`
	// Attractors are the stable states that lie on the map.
	Attractors []MapPoint `json:"attractors"`
	// Held is a sentence on where the model's other quantities start; it may be empty.
	Held string `json:"held,omitempty"`
}

// MapAxis runs from 0 to Max, in the survey's unit where there is a survey and
// in the model's otherwise.
type MapAxis struct {
	Label string  `json:"label"` // such as "Coral cover"
	Unit  string  `json:"unit"`
	Max   float64 `json:"max"`
	// Survey is the key under surveys that places sites on this axis, if any.
	Survey string `json:"survey,omitempty"`
}

// MapPoint is a stable state on the basin map.
type MapPoint struct {
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
	Regime string  `json:"regime"`
}

// ScenarioSite is a site placed on the basin map by its latest survey.
type ScenarioSite struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	Year int    `json:"year"` // of that survey
	// X and Y are null where a survey is confidential, and so is all that
	// follows from them; Reason says so.
	X *float64 `json:"x"`
	Y *float64 `json:"y"`
	// Regime is where the model takes the site if it is left alone.
	Regime string `json:"regime"`
	// Margin is the distance to the nearest start that ends otherwise, with
	// each axis counted as 1. It is null where the whole map ends alike.
	Margin *float64 `json:"margin"`
	Reason string   `json:"reason,omitempty"`
	// History holds every surveyed year, the latest last.
	History []ScenarioVisit `json:"history"`
}

// ScenarioVisit is one survey of a site, placed on the basin map.
type ScenarioVisit struct {
	Year   int     `json:"year"`
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
	Regime string  `json:"regime"`
}

// ScenarioTipping is a level of a pressure past which a regime no longer exists.
type ScenarioTipping struct {
	Parameter string  `json:"parameter"` // its symbol
	Label     string  `json:"label"`     // such as "lobster fishing mortality"
	Unit      string  `json:"unit"`
	Now       float64 `json:"now"` // the value in this scenario
	At        float64 `json:"at"`
	// Kind is fold, transcritical or hopf.
	Kind       string `json:"kind"`
	RegimeLost string `json:"regime_lost"`
	// LostAbove is true where the regime is lost over At, and false under it.
	LostAbove bool `json:"lost_above"`
}

// ScenarioPath is one quantity through time.
type ScenarioPath struct {
	Label string         `json:"label"` // such as "Urchin biomass"
	Unit  string         `json:"unit"`
	Lines []ScenarioLine `json:"lines"`
}

// ScenarioLine is a named course. Years after the results' as_of are projected.
type ScenarioLine struct {
	Name string `json:"name"` // such as "Invaded zone"
	// Years are calendar years, with fractions for a fast model.
	Years  []float64 `json:"years"`
	Values []float64 `json:"values"`
}

// Where a scenario's parameter came from.
const (
	OriginPublished = "published"
	OriginAssumed   = "assumed" // fills a gap in the paper, and must be shown as assumed
	OriginProject   = "project"
	OriginFitted    = "fitted"
)

// ScenarioParameter is one value that the model ran with.
type ScenarioParameter struct {
	Name   string  `json:"name"` // its symbol
	Label  string  `json:"label"`
	Unit   string  `json:"unit"`
	Value  float64 `json:"value"`
	Origin string  `json:"origin"`
}

// ScenarioFit is the maximum-likelihood fit of the invasion model.
type ScenarioFit struct {
	// Start is the starting age structure that the rest of the scenario uses.
	Start string `json:"start"`
	// Starts compares the age structures, lowest AIC first.
	Starts       []FitStart     `json:"starts"`
	Observations int            `json:"observations"`
	Parameters   []FitParameter `json:"parameters"`
	Indices      []FitIndex     `json:"indices"`
	// Capped lists the sectors whose recorded catch the fitted stock could not supply.
	Capped []CappedCatch `json:"capped"`
}

// FitStart is the fit under one starting age structure.
type FitStart struct {
	Name      string  `json:"name"`
	Label     string  `json:"label"` // such as "adults moving in"
	NLL       float64 `json:"nll"`
	AIC       float64 `json:"aic"`
	DeltaAIC  float64 `json:"delta_aic"`
	Weight    float64 `json:"weight"` // Akaike weight, from 0 to 1
	Converged bool    `json:"converged"`
}

// FitParameter is one estimated parameter.
type FitParameter struct {
	Name     string  `json:"name"`
	Label    string  `json:"label"`
	Unit     string  `json:"unit"`
	Estimate float64 `json:"estimate"`
	// Low and High bound the 90% interval from the Hessian. They are null
	// where there is none.
	Low  *float64 `json:"low"`
	High *float64 `json:"high"`
	// Identified is false where the data do not fix the value; Reason says how that shows.
	Identified bool   `json:"identified"`
	Reason     string `json:"reason,omitempty"`
}

// FitIndex is the fit to one index of abundance. A confidential index has no years.
type FitIndex struct {
	Series   string    `json:"series"` // such as lobster.index.1
	Label    string    `json:"label"`  // what it is taken to measure
	Unit     string    `json:"unit"`
	Sigma    float64   `json:"sigma"` // sd of the log residuals
	Years    []int     `json:"years"`
	Observed []float64 `json:"observed"`
	Fitted   []float64 `json:"fitted"`
}

// CappedCatch names the years in which a sector reached the most it can take.
type CappedCatch struct {
	Species string `json:"species"`
	Sector  string `json:"sector"`
	Years   []int  `json:"years"`
}
