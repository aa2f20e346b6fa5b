// Package ode integrates small autonomous systems whose variables cannot be
// negative. It steps explicitly while that pays and implicitly through stiff
// stretches, and follows populations on a log scale so that they can fall by
// any number of orders of magnitude and come back.
package ode

import (
	"context"
	"errors"
	"fmt"
	"math"
)

// Scale is the coordinate in which a variable is integrated, and in which the
// system gives its rate.
type Scale int

// The scales. A variable that starts at zero on the Log scale, or at zero or
// one on the Logit scale, stays there.
const (
	Log    Scale = iota // the rate is (dx/dt)/x
	Linear              // the rate is dx/dt
	Logit               // the rate is (dx/dt)/(x(1-x))
)

// System gives the rate of each variable on its scale.
type System interface {
	Rates(state, rates []float64)
}

// ErrStalled reports a solution that no step can follow.
var ErrStalled = errors.New("the solution grows without bound or changes too fast to follow")

const (
	// negligible is the size under which a Linear variable loses relative accuracy.
	negligible = 1e-100
	// maxSteps bounds the work of one call to Advance.
	maxSteps = 20_000_000
)

// Solver integrates one system at a time and can be started again and again
// without allocating.
type Solver struct {
	system    System
	scales    []Scale
	tolerance float64

	time, step float64
	// y holds the coordinates now, slope their rates, and state the variables.
	y, slope, state []float64
	// The same at the end of the step being tried.
	nextY, nextSlope, nextState []float64
	stages                      [8][]float64

	stiff    bool
	votes    int // recent steps that spoke for the other method
	implicit implicit
}

// New returns a solver that holds each step's relative error near tolerance.
func New(scales []Scale, tolerance float64) *Solver {
	n := len(scales)
	s := &Solver{scales: scales, tolerance: tolerance, implicit: newImplicit(n)}
	for _, vector := range []*[]float64{&s.y, &s.slope, &s.state, &s.nextY, &s.nextSlope, &s.nextState} {
		*vector = make([]float64, n)
	}
	for i := range s.stages {
		s.stages[i] = make([]float64, n)
	}
	return s
}

// Start puts the solver at a state at time zero.
func (s *Solver) Start(system System, state []float64) {
	s.system, s.time, s.stiff, s.votes = system, 0, false, 0
	s.implicit.current = false
	copy(s.state, state)
	for i, x := range s.state {
		s.y[i] = s.scales[i].Coordinate(x)
	}
	system.Rates(s.state, s.slope)
	fastest := 1e-6
	for i, rate := range s.slope {
		if s.scales[i] == Linear {
			rate /= s.y[i] + 1e-3
		}
		fastest = max(fastest, math.Abs(rate))
	}
	s.step = 0.05 / fastest
}

// Time returns the time reached.
func (s *Solver) Time() float64 { return s.time }

// State returns the variables at the time reached. It is valid until the next step.
func (s *Solver) State() []float64 { return s.state }

// Coordinates returns the state on the solver's scales, which still tell apart
// values too small for a float. It is valid until the next step.
func (s *Solver) Coordinates() []float64 { return s.y }

// Advance steps to a later time.
func (s *Solver) Advance(ctx context.Context, until float64) error {
	for steps := 1; s.time < until; steps++ {
		if err := s.Step(until); err != nil {
			return err
		}
		if steps%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if steps == maxSteps {
			return fmt.Errorf("%d steps reached only time %.6g: %w", steps, s.time, ErrStalled)
		}
	}
	return nil
}

// Step takes one step, which ends no later than until.
func (s *Solver) Step(until float64) error {
	const safety, leastFactor = 0.9, 0.2
	mostFactor := 6.0
	for range 400 {
		h, last := s.step, false
		if s.time+1.01*h >= until {
			h, last = until-s.time, true
		}
		var excess, stiffness float64
		if s.stiff {
			excess, stiffness = s.tryImplicit(h)
		} else {
			excess, stiffness = s.tryExplicit(h)
		}
		if !(excess <= 1) {
			s.step, mostFactor = h*leastFactor, 1
			if excess < 1e6 {
				s.step = h * max(leastFactor, safety*stepFactor(excess))
			}
			continue
		}
		s.accept(h, stiffness)
		if last {
			s.time = until
		} else {
			s.step = h * min(mostFactor, safety*stepFactor(excess))
		}
		return nil
	}
	return fmt.Errorf("at time %.6g %w", s.time, ErrStalled)
}

func (s *Solver) accept(h, stiffness float64) {
	s.time += h
	s.y, s.nextY = s.nextY, s.y
	s.slope, s.nextSlope = s.nextSlope, s.slope
	s.state, s.nextState = s.nextState, s.state
	s.implicit.current = false

	// stiffness is the step times the fastest rate of decay. The explicit method
	// is unstable past 3.3; the gap between the two bounds stops dithering.
	const tooStiff, notStiff, quorum = 2.5, 2.0, 3
	if s.stiff && stiffness < notStiff || !s.stiff && stiffness > tooStiff {
		s.votes++
	} else if s.votes > 0 {
		s.votes--
	}
	if s.votes >= quorum {
		s.stiff, s.votes = !s.stiff, 0
	}
}

// stepFactor returns about excess^(-1/10), the change of step that brings a
// squared error of fifth order to one. The bits of a float are nearly its
// logarithm, which is accurate enough here and far quicker than math.Pow.
func stepFactor(excess float64) float64 {
	const one = 0x3FF0000000000000
	return math.Float64frombits(uint64(one - (int64(math.Float64bits(excess))-one)/10))
}

// excess returns the mean square of a step's errors, in units of the
// tolerance. A step that leaves a variable negative or not finite fails.
func (s *Solver) excess(errs []float64) float64 {
	sum := 0.0
	for i, err := range errs {
		size := max(math.Abs(s.y[i]), math.Abs(s.nextY[i]))
		if s.scales[i] == Linear {
			if s.nextY[i] < -negligible {
				return math.Inf(1)
			}
			size += negligible
		} else {
			// An error in a logarithm is already relative; far from zero, rounding limits it.
			size = 1 + size/64
		}
		err /= size
		sum += err*err + 0*(s.nextSlope[i]+s.nextState[i])
	}
	return sum / (s.tolerance * s.tolerance * float64(len(errs)))
}

// evaluate sets the variables and their rates at the coordinates y.
func (s *Solver) evaluate(y, state, rates []float64) {
	for i, scale := range s.scales {
		state[i] = scale.Variable(y[i])
	}
	s.system.Rates(state, rates)
}

// Coordinate returns the place of a variable on the scale.
func (s Scale) Coordinate(x float64) float64 {
	switch s {
	case Log:
		return math.Log(x)
	case Logit:
		return math.Log(x / (1 - x))
	}
	return x
}

// Variable is the inverse of Coordinate.
func (s Scale) Variable(y float64) float64 {
	switch s {
	case Log:
		return math.Exp(y)
	case Logit:
		return 1 / (1 + math.Exp(-y))
	}
	return max(y, 0)
}
