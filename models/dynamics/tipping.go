package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/holdfast/holdfast/internal/branch"
	"github.com/holdfast/holdfast/models"
)

// Diagram shows how a model's equilibria and regimes change along an axis.
type Diagram struct {
	Axis Axis
	// Branches holds every curve of equilibria, the unstable ones too.
	Branches [][]Point
	// TippingPoints are the bifurcations of stable states, in rising order.
	TippingPoints []TippingPoint
	// Hidden are those of states that are unstable on both sides, which no reef
	// would show.
	Hidden []TippingPoint
	// Stretches divide the axis by the regimes that can last.
	Stretches []Stretch
}

// Point is an equilibrium at one value of a parameter.
type Point struct {
	At float64
	Equilibrium
}

// TippingPoint is a value at which an equilibrium vanishes or changes stability.
type TippingPoint struct {
	At float64
	// Kind is "fold", "transcritical" or "hopf".
	Kind  string
	State []float64
	// RegimeLost can last on one side of the point and not on the other; it is ""
	// where there is none. Where one regime gives way smoothly to another, it is
	// the one that is lost as the parameter rises.
	RegimeLost string
	// Rising tells whether it is lost as the parameter rises.
	Rising bool
}

// Stretch is a range over which the same regimes can last.
type Stretch struct {
	models.Span
	Regimes []string `json:"regimes"`
}

// Continue follows every equilibrium along an axis and locates its bifurcations.
func Continue(ctx context.Context, setup models.Setup, axis Axis) (Diagram, error) {
	s, err := newSurvey(setup, axis)
	if err != nil {
		return Diagram{}, err
	}
	return s.diagram(ctx)
}

func (s *survey) diagram(ctx context.Context) (Diagram, error) {
	traced, err := branch.Continue(ctx, branch.Family{
		Set: func(value float64) { *s.value = value }, System: s.field, Low: s.axis.Low, High: s.axis.High,
	})
	if err != nil {
		return Diagram{}, err
	}
	s.branches = traced.Branches
	diagram := Diagram{Axis: s.axis}
	for _, curve := range traced.Branches {
		points := make([]Point, len(curve))
		for i, point := range curve {
			*s.value = point.At
			points[i] = Point{point.At, s.describe(point.Equilibrium)}
		}
		diagram.Branches = append(diagram.Branches, points)
	}
	var tipping []branch.Event
	for _, event := range s.merged(traced.Events) {
		if event.Stable {
			tipping = append(tipping, event)
		} else {
			diagram.Hidden = append(diagram.Hidden, TippingPoint{At: event.At, Kind: string(event.Kind), State: event.State})
		}
	}
	if diagram.Stretches, err = s.stretches(ctx, tipping); err != nil {
		return Diagram{}, err
	}
	for _, event := range tipping {
		diagram.TippingPoints = append(diagram.TippingPoints, s.judge(event, diagram.Stretches))
	}
	return diagram, nil
}

// survey is a flow with one parameter free to move along an axis.
type survey struct {
	flow
	axis     Axis
	value    *float64
	branches [][]branch.Point
}

func newSurvey(setup models.Setup, axis Axis) (*survey, error) {
	f, err := newFlow(setup)
	if err != nil {
		return nil, err
	}
	value, err := f.dial(&axis)
	return &survey{flow: f, axis: axis, value: value}, err
}

// same reports whether two values of the parameter are one, to within the
// accuracy of locating them.
func (s *survey) same(a, b float64) bool {
	return math.Abs(a-b) <= 1e-8*math.Abs(a)+1e-10*(s.axis.High-s.axis.Low)
}

// merged joins the events of one kind that several branches have at one value,
// as when a predator's fold carries each state of its prey with it. It drops
// those at an end of the axis, where only one side can be seen.
func (s *survey) merged(events []branch.Event) []branch.Event {
	var kept []branch.Event
	for _, event := range events {
		i := slices.IndexFunc(kept, func(e branch.Event) bool { return e.Kind == event.Kind && s.same(e.At, event.At) })
		switch {
		case s.same(event.At, s.axis.Low) || s.same(event.At, s.axis.High):
		case i < 0:
			kept = append(kept, event)
		case event.Stable && !kept[i].Stable:
			kept[i] = event
		}
	}
	return kept
}

// classifierAt moves to a value. The branches that pass it guide the search for
// equilibria.
func (s *survey) classifierAt(value float64) *Classifier {
	var hints [][]float64
	for _, curve := range s.branches {
		for i := 1; i < len(curve); i++ {
			if (curve[i-1].At-value)*(curve[i].At-value) <= 0 {
				hints = append(hints, curve[i-1].State, curve[i].State)
			}
		}
	}
	*s.value = value
	return s.classifier(guided, hints...)
}

// probe holds the regimes that can last at one value.
type probe struct {
	at      float64
	regimes []string
	cycles  [][]float64 // a state on each cycle
}

func (s *survey) probe(ctx context.Context, at float64, from ...[]float64) (probe, error) {
	attractors, err := s.classifierAt(at).Attractors(ctx, from...)
	return probe{at, regimesOf(s.setup.Model, attractors), cyclesOf(attractors)}, err
}

// stretches probes the gaps between tipping points. Within a gap the regimes can
// still change, where a cycle ends or a state drifts from one regime into another.
func (s *survey) stretches(ctx context.Context, tipping []branch.Event) ([]Stretch, error) {
	edges := slices.Concat([]branch.Event{{Point: branch.Point{At: s.axis.Low}}}, tipping, []branch.Event{{Point: branch.Point{At: s.axis.High}}})
	// Beside a Hopf point a run settles too slowly to be classed.
	margin := func(edge branch.Event) float64 {
		if edge.Kind == branch.Hopf {
			return 0.01
		}
		return 1e-3
	}
	var stretches []Stretch
	for i := 1; i < len(edges); i++ {
		gap := models.Span{Low: edges[i-1].At, High: edges[i].At}
		if s.same(gap.Low, gap.High) {
			continue
		}
		var before probe
		for k, part := range []float64{margin(edges[i-1]), 0.25, 0.5, 0.75, 1 - margin(edges[i])} {
			now, err := s.probe(ctx, gap.At(part), before.cycles...)
			change := gap.Low
			if err == nil && k > 0 {
				change, err = s.change(ctx, before, now)
			}
			if err != nil {
				return nil, err
			}
			if n := len(stretches); n == 0 || !slices.Equal(stretches[n-1].Regimes, now.regimes) {
				if n > 0 {
					stretches[n-1].High = change
				}
				stretches = append(stretches, Stretch{models.Span{Low: change, High: s.axis.High}, now.regimes})
			}
			before = now
		}
	}
	return stretches, nil
}

// change bisects for the value at which the regimes cease to be those of low.
func (s *survey) change(ctx context.Context, low, high probe) (float64, error) {
	halvings := 30
	if slices.Contains(low.regimes, Unclassed) || slices.Contains(high.regimes, Unclassed) {
		halvings = 4 // each probe runs to the end of its budget
	} else if len(low.cycles)+len(high.cycles) > 0 {
		halvings = 8
	}
	for ; halvings > 0 && !slices.Equal(low.regimes, high.regimes); halvings-- {
		middle, err := s.probe(ctx, (low.at+high.at)/2, slices.Concat(low.cycles, high.cycles)...)
		if err != nil {
			return 0, err
		}
		if slices.Equal(middle.regimes, low.regimes) {
			low = middle
		} else {
			high = middle
		}
	}
	return (low.at + high.at) / 2, nil
}

// judge names the regime that is lost at an event.
func (s *survey) judge(event branch.Event, stretches []Stretch) TippingPoint {
	point := TippingPoint{At: event.At, Kind: string(event.Kind), State: event.State}
	i := slices.IndexFunc(stretches, func(stretch Stretch) bool { return s.same(stretch.Low, event.At) })
	if i < 1 {
		return point
	}
	below, above := stretches[i-1].Regimes, stretches[i].Regimes
	for _, regime := range s.setup.Model.Regimes {
		isBelow, isAbove := slices.Contains(below, regime.Name), slices.Contains(above, regime.Name)
		if isBelow != isAbove && !point.Rising {
			point.RegimeLost, point.Rising = regime.Name, isBelow
		}
	}
	return point
}
