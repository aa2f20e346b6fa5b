package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Family is a system with one parameter that runs from Low to High.
type Family struct {
	// Set changes the parameter of the one system that System returns.
	Set       func(value float64)
	System    func() System
	Low, High float64
}

func (f Family) value(position float64) float64 {
	if position >= length {
		return f.High
	}
	return f.Low + max(position, 0)/length*(f.High-f.Low)
}

// Point is an equilibrium at one value of the parameter.
type Point struct {
	At float64
	Equilibrium
}

// Kind is the way in which an equilibrium changes its stability.
type Kind string

// The kinds of event.
const (
	Fold          Kind = "fold"          // two equilibria meet and vanish
	Transcritical Kind = "transcritical" // an absent variable becomes able to invade
	Hopf          Kind = "hopf"          // oscillations stop dying away
)

// Event is a bifurcation.
type Event struct {
	Point
	Kind Kind
	// Stable tells whether the equilibrium is stable on one side of it.
	Stable bool
}

// Diagram holds every branch over the range, and its events in rising order.
type Diagram struct {
	Branches [][]Point
	Events   []Event
}

// Continue finds the equilibria at evenly spaced values and follows each one
// both ways. It then looks again beside and between the events that it met, for
// branches too short to have been seen, until none is new.
func Continue(ctx context.Context, family Family) (Diagram, error) {
	const evenSeeds, mostRounds = 16, 4
	c := continuation{family: family, traced: map[int][][]node{}}
	var seeds []Point
	for i := range evenSeeds {
		// The offset avoids round values, at which a system is often degenerate.
		seeds = append(seeds, Point{At: family.value(length * (float64(i) + 1/math.Phi) / evenSeeds)})
	}
	for _, near := range []float64{1e-2, 1e-3, 1e-4} {
		seeds = append(seeds, Point{At: family.value(length * near / math.Phi)})
	}
	for range mostRounds {
		known := len(c.Events)
		for _, seed := range seeds {
			if err := ctx.Err(); err != nil {
				return Diagram{}, err
			}
			c.sow(seed)
		}
		slices.SortStableFunc(c.Events, func(a, b Event) int { return cmp.Compare(a.At, b.At) })
		if len(c.Events) == known {
			break
		}
		seeds = c.besideEvents()
	}
	return c.Diagram, nil
}

type continuation struct {
	Diagram
	family Family
	traced map[int][][]node // by face
}

// besideEvents returns a seed on each side of every event, nearer to it than to the next.
func (c *continuation) besideEvents() []Point {
	span := c.family.High - c.family.Low
	var seeds []Point
	for _, event := range c.Events {
		below, above := event.At-c.family.Low, c.family.High-event.At
		for _, other := range c.Events {
			if gap := other.At - event.At; gap > 1e-7*span {
				above = min(above, gap)
			} else if gap < -1e-7*span {
				below = min(below, -gap)
			}
		}
		for _, offset := range []float64{-below / 4, above / 4} {
			if math.Abs(offset) > 1e-8*span {
				seeds = append(seeds, Point{event.At + offset, event.Equilibrium})
			}
		}
	}
	return seeds
}

// sow traces each equilibrium at the seed's value that lies on no known branch.
func (c *continuation) sow(seed Point) {
	c.family.Set(seed.At)
	system := c.family.System()
	var hints [][]float64
	if seed.State != nil {
		hints = append(hints, seed.State)
	}
	for _, e := range system.Equilibria(Thorough/4, hints...) {
		t := newTracer(system.faceOf(e.State), c.family)
		position := append(t.coordinates(e.State), length*(seed.At-c.family.Low)/(c.family.High-c.family.Low))
		if start, ok := t.correct(position, t.alongParameter(1)); ok && !t.runsOffEitherWay(start) && !c.covers(t, start.position) {
			c.trace(t, start)
		}
	}
}

func (t *tracer) runsOffEitherWay(n node) bool { return t.runsOff(n) || t.runsOff(reversed(n)) }

func reversed(n node) node {
	n.tangent = floats.ScaleTo(make([]float64, len(n.tangent)), -1, n.tangent)
	return n
}

func (c *continuation) covers(t *tracer, position []float64) bool {
	for _, nodes := range c.traced[t.id] {
		for i := 1; i < len(nodes); i++ {
			if t.between(nodes[i-1], nodes[i], position) {
				return true
			}
		}
	}
	return false
}

func (c *continuation) trace(t *tracer, start node) {
	nodes, closed := t.follow(start)
	if !closed {
		back, _ := t.follow(reversed(start))
		slices.Reverse(back)
		nodes = append(back, nodes[1:]...)
	}
	c.traced[t.id] = append(c.traced[t.id], nodes)

	points := []Point{nodes[0].Point}
	for i := 1; i < len(nodes); i++ {
		between, events := t.split(nodes[i-1], nodes[i], 0)
		for k, n := range between {
			// Of the nodes that bisection made, keep those on either side of a change.
			if k == len(between)-1 || n.Stable() != between[k+1].Stable() || n.Stable() != points[len(points)-1].Stable() {
				points = append(points, n.Point)
			}
		}
		for _, event := range events {
			if t.genuine(event, nodes[i-1], nodes[i]) {
				c.Events = append(c.Events, event)
			}
		}
	}
	c.Branches = append(c.Branches, points)
}

// genuine refuses a fold at which the branch does not turn back. Such a change
// of sign is rounding error in an eigenvalue that is fading with its variable.
func (t *tracer) genuine(event Event, a, b node) bool {
	if event.Kind != Fold {
		return true
	}
	turns := last(a.tangent) * last(b.tangent) * floats.Dot(a.tangent, b.tangent)
	return turns <= 0 && !t.runsOffEitherWay(a)
}
