package reproduce

import "math"

// Landmark sets a result that a paper prints beside the one computed here.
type Landmark struct {
	Quantity  string  `json:"quantity"`
	Published float64 `json:"published"`
	Ours      float64 `json:"ours"`
	// Tolerance is the greatest gap that counts as agreement, in the unit of
	// the quantity.
	Tolerance float64 `json:"tolerance"`
	// Misprint marks a published value that does not follow from the paper's
	// own equations; Note then says why.
	Misprint bool `json:"-"`
	// Assumed marks a result that depends on values the paper does not give.
	Assumed bool   `json:"assumed"`
	Note    string `json:"note,omitempty"`
}

// Verdict is the outcome of comparing a landmark.
type Verdict string

// The verdicts. A result that rests on assumed values and still misses the
// published one Differs.
const (
	Agrees         Verdict = "agrees"
	Misprinted     Verdict = "differs because of a misprint"
	RestsOnAssumed Verdict = "rests on assumed values"
	Differs        Verdict = "differs"
)

// Verdict compares the two values.
func (l Landmark) Verdict() Verdict {
	within := math.Abs(l.Ours-l.Published) <= l.Tolerance
	switch {
	case within && l.Assumed:
		return RestsOnAssumed
	case within:
		return Agrees
	case l.Misprint:
		return Misprinted
	}
	return Differs
}
