package models

import (
	"errors"
	"maps"
	"slices"

	"github.com/holdfast/holdfast/internal/fault"
)

// Setup is a model with a value for every parameter and a start. Its methods
// return changed copies.
type Setup struct {
	Model  *Model
	Values []float64 // in the order of Model.Parameters
	Start  Start
}

// Defaults returns the model at its default values and start.
func (m *Model) Defaults() Setup {
	setup := Setup{Model: m, Start: m.Starts[0]}
	for _, parameter := range m.Parameters() {
		setup.Values = append(setup.Values, parameter.Value)
	}
	return setup
}

// WithPreset applies a named preset.
func (s Setup) WithPreset(name string) (Setup, error) {
	i, err := s.Model.find("preset", name, names(s.Model.Presets, func(p Preset) string { return p.Name }))
	if err != nil {
		return s, err
	}
	return s.With(s.Model.Presets[i].Values)
}

// With sets parameters by symbol. It reports every unknown symbol and every
// value out of range.
func (s Setup) With(values map[string]float64) (Setup, error) {
	parameters := s.Model.Parameters()
	s.Values = slices.Clone(s.Values)
	var faults []error
	for _, symbol := range slices.Sorted(maps.Keys(values)) {
		i, err := s.Model.Parameter(symbol)
		if err == nil {
			s.Values[i], err = values[symbol], parameters[i].Check(values[symbol])
		}
		faults = append(faults, err)
	}
	return s, errors.Join(faults...)
}

// From picks a named start.
func (s Setup) From(name string) (Setup, error) {
	i, err := s.Model.find("start", name, names(s.Model.Starts, func(s Start) string { return s.Name }))
	if err == nil {
		s.Start = s.Model.Starts[i]
	}
	return s, err
}

// FromValues changes variables of the start, by symbol.
func (s Setup) FromValues(values map[string]float64) (Setup, error) {
	if len(values) == 0 {
		return s, nil
	}
	if s.Start.State == nil {
		return s, fault.Usage("the variables of %s cannot be set one by one; name a start, such as %q, or set a parameter",
			s.Model.Name, s.Start.Name)
	}
	s.Start.State = slices.Clone(s.Start.State)
	var faults []error
	for _, symbol := range slices.Sorted(maps.Keys(values)) {
		i, err := s.Model.Variable(symbol)
		if err == nil {
			variable := s.Model.Variables[i]
			allowed := Limits{High: 1, Capped: variable.Kind == Share}
			s.Start.State[i] = values[symbol]
			err = Parameter{Symbol: symbol, Meaning: variable.Meaning, Allowed: allowed}.Check(values[symbol])
		}
		faults = append(faults, err)
	}
	return s, errors.Join(faults...)
}

// Value returns the value of a parameter.
func (s Setup) Value(symbol string) (float64, error) {
	i, err := s.Model.Parameter(symbol)
	if err != nil {
		return 0, err
	}
	return s.Values[i], nil
}

// Instance returns a new instance at the setup's values.
func (s Setup) Instance() Instance {
	instance := s.Model.New()
	for i, field := range instance.Fields() {
		*field.At = s.Values[i]
	}
	return instance
}

// System returns a new instance that has rates, or a fault that says why the
// model has none.
func (s Setup) System() (System, error) {
	if system, ok := s.Instance().(System); ok {
		return system, nil
	}
	return nil, fault.Usage("this analysis does not apply to %s: %s", s.Model.Name, s.Model.WhyNoRates)
}

// Reader returns a function that reads one variable or indicator off a state.
func (m *Model) Reader(symbol string) (func(instance Instance, state []float64) float64, error) {
	known := append(m.Symbols(), names(m.Indicators, func(v Variable) string { return v.Symbol })...)
	i, err := m.find("variable or indicator", symbol, known)
	if err != nil {
		return nil, err
	}
	return func(instance Instance, state []float64) float64 {
		if i < len(state) {
			return state[i]
		}
		return instance.Indicators(state)[i-len(state)]
	}, nil
}

func (m *Model) find(what, name string, known []string) (int, error) {
	if i := slices.Index(known, name); i >= 0 {
		return i, nil
	}
	return 0, fault.Usage("%s has no %s %q; %s", m.Name, what, name, fault.Suggest(name, known))
}

func names[T any](items []T, name func(T) string) []string {
	list := make([]string, len(items))
	for i, item := range items {
		list[i] = name(item)
	}
	return list
}
