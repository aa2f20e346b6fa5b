package models

import (
	"encoding/json"
	"fmt"
	"math"

	"github.com/holdfast/holdfast/internal/fault"
)

// Parameter describes one constant of a model.
type Parameter struct {
	Symbol  string  `json:"symbol"`
	Meaning string  `json:"meaning"`
	Unit    string  `json:"unit"`
	Value   float64 `json:"value"` // the default
	// Allowed holds the values that make sense; its zero value means 0 or more.
	Allowed Limits `json:"allowed"`
	// Plausible is the range that a sensitivity analysis draws from. A parameter
	// without one stays fixed.
	Plausible Span `json:"plausible,omitzero"`
	// Assumed marks a default that fills a gap in the source.
	Assumed bool `json:"assumed"`
}

// Field ties a parameter to the place where an Instance keeps its value.
type Field struct {
	At *float64
	Parameter
}

// Define starts a row of a model's table of parameters.
func Define(at *float64, symbol string, value float64, unit, meaning string) Field {
	return Field{at, Parameter{Symbol: symbol, Meaning: meaning, Unit: unit, Value: value}}
}

// Positive refuses zero, as a divisor must.
func (f Field) Positive() Field {
	f.Allowed.AboveLow = true
	return f
}

// Within allows only the values from low to high.
func (f Field) Within(low, high float64) Field {
	f.Allowed.Low, f.Allowed.High, f.Allowed.Capped = low, high, true
	return f
}

// Varied sets the plausible range.
func (f Field) Varied(low, high float64) Field {
	f.Plausible = Span{low, high}
	return f
}

// Assume marks the default as not taken from the source.
func (f Field) Assume() Field {
	f.Assumed = true
	return f
}

// Span is a closed range.
type Span struct {
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// At returns the value a fraction of the way from Low to High.
func (s Span) At(fraction float64) float64 {
	if fraction == 1 {
		return s.High
	}
	return s.Low + fraction*(s.High-s.Low)
}

// Limits bound the values of a parameter.
type Limits struct {
	Low, High float64
	AboveLow  bool // Low itself is refused
	Capped    bool // High applies
}

// Admit reports whether a value lies within the limits.
func (l Limits) Admit(value float64) bool {
	if math.IsInf(value, 0) || l.AboveLow && value == l.Low || l.Capped && value > l.High {
		return false
	}
	return value >= l.Low
}

func (l Limits) String() string {
	switch {
	case l.Capped && l.AboveLow:
		return fmt.Sprintf("over %g, up to %g", l.Low, l.High)
	case l.Capped:
		return fmt.Sprintf("%g to %g", l.Low, l.High)
	case l.AboveLow:
		return fmt.Sprintf("over %g", l.Low)
	}
	return fmt.Sprintf("%g or more", l.Low)
}

// MarshalJSON writes the limits in words.
func (l Limits) MarshalJSON() ([]byte, error) { return json.Marshal(l.String()) }

// Check returns a fault that gives the range, if a value lies outside it.
func (p Parameter) Check(value float64) error {
	if p.Allowed.Admit(value) {
		return nil
	}
	return fault.Usage("%s (%s) cannot be %g; its range is %s", p.Symbol, p.Meaning, value, p.Allowed)
}

// Parameters returns the model's parameters, in the order of Setup.Values.
func (m *Model) Parameters() []Parameter {
	fields := m.New().Fields()
	parameters := make([]Parameter, len(fields))
	for i, field := range fields {
		parameters[i] = field.Parameter
	}
	return parameters
}

// Parameter returns the place of a parameter in Setup.Values, or a fault that
// names the nearest symbol.
func (m *Model) Parameter(symbol string) (int, error) {
	return m.find("parameter", symbol, names(m.Parameters(), func(p Parameter) string { return p.Symbol }))
}
