package config

import (
	"fmt"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/internal/fault"
)

// place is where a key was given: a line of the file, or an override.
type place struct {
	line     int
	override string // such as "--set seed" or "HOLDFAST_SEED"
}

// fault points at key, or at the nearest key above it that the user wrote.
func (o *Origin) fault(key, problem, mend string) error {
	err := &fault.Error{File: o.File, Place: key, Problem: problem, Mend: mend}
	for at := key; at != ""; at = at[:max(strings.LastIndexAny(at, ".["), 0)] {
		if p, ok := o.places[at]; ok {
			if p.override != "" {
				err.File = p.override
			} else {
				err.Place = fmt.Sprintf("line %d, %s", p.line, key)
			}
			break
		}
	}
	return err
}

// scope is one key of the project, such as stocks[0].priors, while it is checked.
type scope struct {
	key    string
	origin *Origin
	faults *[]error
}

// at steps into a section or a map.
func (s scope) at(name string) scope {
	if s.key != "" {
		name = s.key + "." + name
	}
	s.key = name
	return s
}

// item steps into a list.
func (s scope) item(i int) scope {
	s.key = fmt.Sprintf("%s[%d]", s.key, i)
	return s
}

// given reports whether the user wrote the key, which tells a zero from a gap.
func (s scope) given() bool {
	_, ok := s.origin.places[s.key]
	return ok
}

func (s scope) fail(problem, mend string) {
	for _, key := range s.origin.unreadable {
		if rest, ok := strings.CutPrefix(s.key, key); ok && (rest == "" || rest[0] == '.' || rest[0] == '[') {
			return
		}
	}
	*s.faults = append(*s.faults, s.origin.fault(s.key, problem, mend))
}

// require fails unless the key was given, and reports whether it was.
func (s scope) require(mend string) bool {
	if !s.given() {
		s.fail("this key is needed", mend)
	}
	return s.given()
}

// oneOf fails unless value is among the choices.
func (s scope) oneOf(value string, choices ...string) {
	if !slices.Contains(choices, value) {
		s.fail(fmt.Sprintf("%q is not known", value), fault.Suggest(value, choices))
	}
}

// within fails unless low <= value <= high.
func (s scope) within(value, low, high float64) {
	if value < low || value > high {
		s.fail(fmt.Sprintf("%v is out of range", value), fmt.Sprintf("give a number from %v to %v", low, high))
	}
}

func (s scope) positive(value float64) {
	if value <= 0 {
		s.fail(fmt.Sprintf("%v is out of range", value), "give a number above 0")
	}
}

// assume fills in a default that bears on the advice, unless the key was
// given, and lists it among the reports' assumptions. The note says in plain
// words what the value is.
func assume[T any](s scope, field *T, value T, note string) {
	if s.given() {
		return
	}
	*field = value
	s.origin.Assumptions = append(s.origin.Assumptions, Assumption{Key: s.key, Value: fmt.Sprint(value), Default: true, Note: note})
}

// preset fills in a default that is only a matter of running or of layout,
// unless the key was given.
func preset[T any](s scope, field *T, value T) {
	if !s.given() {
		*field = value
	}
}
