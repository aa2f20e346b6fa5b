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

	"github.com/holdfast/holdfast/internal/arith"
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

// variable holds what a step needs to know of one variable.
type variable struct {
	scale    Scale
	y, slope float64    // the coordinate now, and its rate
	k        [8]float64 // the stages of the step being tried
	next     float64    // the coordinate at its end
	err      float64    // and the estimated error of that
}

// Solver integrates one system at a time and can be started again and again
// without allocating.
type Solver struct {
	system    System
	variables []variable
	tolerance float64

	time, step float64
	// state holds the variables now; trial and rates, those at the last stage tried.
	state, trial, rates []float64

	stiff    bool
	votes    int // recent steps that spoke for the other method
	implicit implicit
}

// New returns a solver that holds each step's relative error near tolerance.
func New(scales []Scale, tolerance float64) *Solver {
	n := len(scales)
	s := &Solver{
		variables: make([]variable, n), tolerance: tolerance, implicit: newImplicit(n),
		state: make([]float64, n), trial: make([]float64, n), rates: make([]float64, n),
	}
	for i, scale := range scales {
		s.variables[i].scale = scale
	}
	return s
}

// Start puts the solver at a state at time zero.
func (s *Solver) Start(system System, state []float64) {
	s.system, s.time, s.stiff, s.votes = system, 0, false, 0
	s.implicit.current = false
	copy(s.state, state)
	system.Rates(s.state, s.rates)
	fastest := 1e-6
	for i, rate := range s.rates {
		v := &s.variables[i]
		v.y, v.slope = v.scale.Coordinate(s.state[i]), rate
		if v.scale == Linear {
			rate /= v.y + 1e-3
		}
		fastest = max(fastest, math.Abs(rate))
	}
	s.step = 0.2 / fastest
}

// Time returns the time reached.
func (s *Solver) Time() float64 { return s.time }

// State returns the variables at the time reached. It is valid until the next step.
func (s *Solver) State() []float64 { return s.state }

// Coordinate returns a variable on its scale, which still tells apart values too
// small for a float.
func (s *Solver) Coordinate(i int) float64 { return s.variables[i].y }

// Advance steps to a later time. It gives up after maxSteps, and sooner where its
// pace shows that it would need a thousand times as many.
func (s *Solver) Advance(ctx context.Context, until float64) error {
	const stretch = 1 << 16
	before := s.time
	for steps := 1; s.time < until; steps++ {
		if err := s.Step(until); err != nil {
			return err
		}
		if steps%stretch != 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if steps > maxSteps || (until-s.time)*stretch > 1000*maxSteps*(s.time-before) {
			return fmt.Errorf("%d steps reached only time %.6g: %w", steps, s.time, ErrStalled)
		}
		before = s.time
	}
	return nil
}

// Step takes one step, which ends no later than until.
func (s *Solver) Step(until float64) error {
	const safety, leastFactor = 0.8, 0.2
	mostFactor := 8.0
	for range 400 {
		h, last := s.step, false
		if s.time+1.01*h >= until {
			h, last = until-s.time, true
		}
		var stiffness float64
		if s.stiff {
			stiffness = s.tryImplicit(h)
		} else {
			stiffness = s.tryExplicit(h)
		}
		excess := s.excess()
		factor := stepFactor(excess)
		if !(excess <= 1) {
			s.step, mostFactor = h*leastFactor, 1
			if excess < 1e6 {
				s.step = h * safety * factor
			}
			continue
		}
		s.accept(h)
		if last {
			s.time = until
			return nil
		}
		s.step = h * min(mostFactor, safety*factor)
		s.vote(stiffness)
		return nil
	}
	return fmt.Errorf("at time %.6g %w", s.time, ErrStalled)
}

func (s *Solver) accept(h float64) {
	s.time += h
	for i := range s.variables {
		v := &s.variables[i]
		v.y, v.slope, s.state[i] = v.next, s.rates[i], s.trial[i]
		if s.state[i] < 0 {
			v.y, s.state[i] = 0, 0
		}
	}
	s.implicit.current = false
}

// vote changes method once a few steps agree that the other would do better.
// Stiffness is the step times the fastest rate of decay; the explicit method is
// unstable past 3.5.
func (s *Solver) vote(stiffness float64) {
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

// excess returns the mean square of the errors of the step just tried, in units
// of the tolerance. A step that leaves a variable negative or not finite fails.
func (s *Solver) excess() float64 {
	sum := 0.0
	for i := range s.variables {
		v := &s.variables[i]
		// An error in a logarithm is already relative; far from zero, rounding limits it.
		size := 1 + math.Abs(v.y)/64
		if v.scale == Linear {
			if v.next < -negligible {
				return math.Inf(1)
			}
			size = (v.y+v.next)/2 + negligible
		}
		sum += arith.Square(v.err/size) + 0*(s.rates[i]+s.trial[i]) // NaN unless both are finite
	}
	return sum * (1 / (s.tolerance * s.tolerance * float64(len(s.variables))))
}
