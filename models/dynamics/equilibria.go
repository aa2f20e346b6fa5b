package dynamics

import (
	"cmp"
	"math"

	"github.com/holdfast/holdfast/internal/branch"
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/models"
)

// Equilibrium is a state at rest.
type Equilibrium struct {
	State  []float64
	Regime string
	// Stable tells whether every small disturbance dies away, the arrival of an
	// absent species among them.
	Stable bool
	// Growth is the rate, per time unit, at which the worst small disturbance
	// grows. It is 0 at a tipping point or on a line of equilibria.
	Growth float64
	// Eigenvalues are those of the Jacobian, the greatest real part first.
	Eigenvalues []complex128
}

// ReturnTime returns the time in which the slowest small disturbance of a
// stable equilibrium shrinks by a factor of e.
func (e Equilibrium) ReturnTime() float64 { return -1 / e.Growth }

// Kind is "stable", "neutral" (undecided to first order), "saddle" (some
// disturbances die away and others grow) or "unstable".
func (e Equilibrium) Kind() string {
	switch {
	case e.Stable:
		return "stable"
	case e.Growth == 0:
		return "neutral"
	case real(e.Eigenvalues[len(e.Eigenvalues)-1]) < 0:
		return "saddle"
	}
	return "unstable"
}

// Equilibria returns every isolated equilibrium with no negative variable, in
// rising order of the variables.
func Equilibria(setup models.Setup) ([]Equilibrium, error) {
	f, err := newFlow(setup)
	if err != nil {
		return nil, err
	}
	var found []Equilibrium
	for _, e := range f.field().Equilibria(branch.Thorough) {
		found = append(found, f.describe(e))
	}
	return found, nil
}

// flow is one instance of a model with rates, whose parameters an analysis may
// change. It serves one goroutine.
type flow struct {
	models.System
	setup models.Setup
}

func newFlow(setup models.Setup) (flow, error) {
	system, err := setup.System()
	if err != nil {
		return flow{}, err
	}
	extent := system.Extent()
	rates := make([]float64, len(extent))
	system.Rates(extent, rates)
	for i, size := range extent {
		if !(size > 1e-100 && size < 1e100 && math.Abs(rates[i]) < 1e100) {
			return flow{}, fault.Usage("at these values %s or its rate is too large or too small to compute with; bring the parameters nearer to their defaults",
				setup.Model.Variables[i].Symbol)
		}
	}
	return flow{system, setup}, nil
}

func (f flow) field() branch.System {
	return branch.System{System: f.System, Scales: scalesOf(f.setup.Model), Extent: f.Extent()}
}

func (f flow) describe(e branch.Equilibrium) Equilibrium {
	return Equilibrium{State: e.State, Regime: f.Regime(e.State), Stable: e.Stable(), Growth: e.Growth(nil), Eigenvalues: e.Eigenvalues()}
}

// Axis is a range of one parameter.
type Axis struct {
	Parameter string `json:"parameter"`
	models.Span
}

// dial checks an axis and returns the place of its parameter. A range that
// starts at a refused bound, such as a capacity of 0, is moved just above it.
func (f flow) dial(axis *Axis) (*float64, error) {
	i, err := f.setup.Model.Parameter(axis.Parameter)
	if err != nil {
		return nil, err
	}
	field := f.Fields()[i]
	if field.Allowed.AboveLow && axis.Low == field.Allowed.Low && axis.High > axis.Low {
		axis.Low = axis.At(1e-6)
	}
	if err := cmp.Or(field.Check(axis.Low), field.Check(axis.High)); err != nil {
		return nil, err
	}
	if !(axis.High-axis.Low > 1e-9*math.Abs(axis.High)) {
		return nil, fault.Usage("the range of %s runs from %g to %g; give a low value and then a higher one", axis.Parameter, axis.Low, axis.High)
	}
	return field.At, nil
}
