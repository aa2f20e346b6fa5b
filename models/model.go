// Package models holds what every reef model shares: a description of its
// parameters, variables and regimes, and the small interfaces through which the
// analyses run it. Package catalog lists the models.
package models

import "slices"

// Model describes a published system and makes instances of it.
type Model struct {
	Name     string `json:"name"`
	Title    string `json:"title"`
	Source   string `json:"source"`
	TimeUnit string `json:"time_unit"` // singular, such as "year"
	// Duration is the length of a run in the source, in time units.
	Duration float64 `json:"duration"`

	Variables []Variable `json:"variables"`
	// Indicators are worked out from a state, such as a yield.
	Indicators []Variable `json:"indicators,omitempty"`
	// Regimes come with the desired one first.
	Regimes []Regime `json:"regimes"`
	// Starts come with the default first.
	Starts    []Start   `json:"starts"`
	Presets   []Preset  `json:"presets,omitempty"`
	Fisheries []Fishery `json:"fisheries,omitempty"`

	// Habitat is the variable whose abundance marks the desired regime.
	Habitat string `json:"habitat"`
	// Driver is the parameter along which tipping is measured by default, and
	// DriverRange the stretch of it that is searched.
	Driver      string `json:"driver,omitempty"`
	DriverRange Span   `json:"driver_range,omitzero"`
	// Plane holds the two variables of the default phase plane.
	Plane [2]string `json:"plane,omitzero"`
	// Disturbed lists the variables whose starts vary when a basin is measured.
	Disturbed []string `json:"disturbed,omitempty"`
	// Response is the variable or indicator that a sensitivity analysis
	// explains, and ResponseStart the start of its runs ("" for the default).
	Response      string `json:"response,omitempty"`
	ResponseStart string `json:"response_start,omitempty"`

	// Notes state assumptions and limits, a sentence or two each.
	Notes []string `json:"notes,omitempty"`
	// WhyNoRates tells the user of a Projector why the analyses that need
	// differential equations do not apply, and what to use instead.
	WhyNoRates string `json:"why_no_rates,omitempty"`
	// Reduced, if set, is a part of a Projector that does have rates. The model
	// commands use it for those analyses.
	Reduced *Model `json:"-"`

	// New returns a System or a Projector whose parameters are not yet set.
	New func() Instance `json:"-"`
}

// Instance is a model with room for one set of parameter values. It serves one
// goroutine.
type Instance interface {
	// Fields ties each parameter to the place that holds its value. The order
	// never changes, and a value may be written at any time between calls.
	Fields() []Field
	// Regime names the regime in which a state lies.
	Regime(state []float64) string
	// Indicators returns the values of Model.Indicators at a state.
	Indicators(state []float64) []float64
}

// System is a model of ordinary differential equations.
type System interface {
	Instance
	// Rates writes the rate of each variable, in the form that its Kind calls
	// for. It must be finite where a variable is zero, and must not allocate.
	Rates(state, rates []float64)
	// Extent returns a large but natural value of each variable. Basins are
	// measured between zero and it, and distances in units of it.
	Extent() []float64
}

// Projector is a model that steps through time by rules of its own.
type Projector interface {
	Instance
	// Project runs from a start for a number of time units. The trajectory
	// holds at least the first and the last state.
	Project(start Start, duration float64) (Trajectory, error)
}

// Trajectory is a run: States[i] holds Model.Variables at Times[i].
type Trajectory struct {
	Times  []float64
	States [][]float64
}

// End returns the last state.
func (t Trajectory) End() []float64 { return t.States[len(t.States)-1] }

// Kind says in what form a System gives a variable's rate. Writing the rate per
// head lets the solver follow a population down to any scarcity and back.
type Kind int

const (
	// Closed marks a population that grows only from itself: the rate is (dx/dt)/x.
	Closed Kind = iota
	// Supplied marks one that others feed, such as a size class: the rate is dx/dt.
	Supplied
	// Share marks a fraction between 0 and 1: the rate is (dx/dt)/(x(1-x)).
	Share
)

// Variable is one part of a model's state, or an indicator.
type Variable struct {
	Symbol  string `json:"symbol"`
	Meaning string `json:"meaning"`
	Unit    string `json:"unit"`
	Kind    Kind   `json:"-"`
}

// Regime is a named kind of state, such as forest or barren.
type Regime struct {
	Name    string `json:"name"`
	Meaning string `json:"meaning"`
}

// Start is a named first state. A Projector may go by the name alone and leave
// State nil; its variables then cannot be set one by one.
type Start struct {
	Name    string    `json:"name"`
	Meaning string    `json:"meaning"`
	State   []float64 `json:"state,omitempty"`
}

// Preset is a named set of changes to the default values.
type Preset struct {
	Name    string             `json:"name"`
	Meaning string             `json:"meaning"`
	Values  map[string]float64 `json:"values"`
}

// Fishery names the parameter that sets fishing pressure and the indicator
// that holds the yield.
type Fishery struct {
	Name     string `json:"name"`
	Pressure string `json:"pressure"`
	Yield    string `json:"yield"`
	// Range is the stretch of pressure searched for the greatest yield.
	Range Span `json:"range"`
}

// HasRates reports whether the model's instances are Systems.
func (m *Model) HasRates() bool {
	_, ok := m.New().(System)
	return ok
}

// Desired returns the name of the regime that managers want to keep.
func (m *Model) Desired() string { return m.Regimes[0].Name }

// Symbols returns the symbols of the variables, in the order of a state.
func (m *Model) Symbols() []string {
	return names(m.Variables, func(v Variable) string { return v.Symbol })
}

// Variable returns the place of a variable in a state, or a fault that names
// the nearest symbol.
func (m *Model) Variable(symbol string) (int, error) {
	return m.find("variable", symbol, m.Symbols())
}

// Quantity returns the meaning and unit of a variable, indicator or parameter.
func (m *Model) Quantity(symbol string) Variable {
	for _, v := range slices.Concat(m.Variables, m.Indicators) {
		if v.Symbol == symbol {
			return v
		}
	}
	for _, p := range m.Parameters() {
		if p.Symbol == symbol {
			return Variable{Symbol: symbol, Meaning: p.Meaning, Unit: p.Unit}
		}
	}
	return Variable{Symbol: symbol}
}
