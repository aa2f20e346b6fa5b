package brief

import (
	"slices"

	"github.com/holdfast/holdfast/reports/findings"
)

type scenarioView struct {
	*findings.Scenario
	// Desired is the state that the model's reef should be in.
	Desired findings.ScenarioRegime
	// Placed counts the sites that the model could follow.
	Placed int
	// Nearest lists the sites: those that end badly, then those nearest to doing so.
	Nearest excerpt[findings.ScenarioSite]
	// Tipping is the nearest point at which the desired state is lost; nil with none.
	Tipping *findings.ScenarioTipping
	// Passed holds where the scenario already lies beyond it.
	Passed  bool
	Assumed []findings.ScenarioParameter
	// Decline is nil unless a fitted model's leading course falls by over half.
	Decline *decline
}

// decline is the fall of the quantity Label, from today to Year, on a named Course.
type decline struct {
	Label, Course string
	Fall          float64
	Year          int
}

// declineOf looks a generation ahead on the first course of a path.
func declineOf(path findings.ScenarioPath, asOf int) *decline {
	const ahead = 25 // years
	if len(path.Lines) == 0 {
		return nil
	}
	line := path.Lines[0]
	now, _ := slices.BinarySearch(line.Years, float64(asOf))
	then, _ := slices.BinarySearch(line.Years, float64(asOf+ahead))
	if then = min(then, len(line.Years)-1, len(line.Values)-1); then <= now || line.Values[then] >= line.Values[now]/2 {
		return nil
	}
	return &decline{path.Label, line.Name, 1 - line.Values[then]/line.Values[now], int(line.Years[then])}
}

func (v *view) scenario() *scenarioView {
	if v.Scenario == nil {
		return nil
	}
	s := &scenarioView{Scenario: v.Scenario}
	if len(s.Regimes) > 0 {
		s.Desired = s.Regimes[0]
	}
	placed := where(s.Sites, func(site findings.ScenarioSite) bool { return site.Regime != "" })
	s.Placed = len(placed)
	s.Nearest = firstOf(descending(placed, func(site findings.ScenarioSite) float64 {
		switch {
		case site.Regime != s.Desired.Name:
			return 1
		case site.Margin == nil:
			return -2
		}
		return -*site.Margin
	}), 2*listedSites)
	losses := where(s.TippingPoints, func(t findings.ScenarioTipping) bool { return t.RegimeLost == s.Desired.Name })
	if len(losses) > 0 {
		s.Tipping = &descending(losses, func(t findings.ScenarioTipping) float64 { return -max(t.At-t.Now, t.Now-t.At) })[0]
		s.Passed = s.Tipping.LostAbove == (s.Tipping.Now > s.Tipping.At)
	}
	if s.Fitted && len(s.Paths) > 0 {
		s.Decline = declineOf(s.Paths[0], v.AsOf)
	}
	s.Assumed = where(s.Parameters, func(p findings.ScenarioParameter) bool { return p.Origin == findings.OriginAssumed })
	return s
}

// MapFirst reports whether page one shows the basin map. A fitted model has a
// course through time to show instead.
func (s *scenarioView) MapFirst() bool { return !s.Fitted || len(s.Paths) == 0 }

// Label returns the plain words for a regime.
func (s *scenarioView) Label(regime string) string {
	for _, r := range s.Regimes {
		if r.Name == regime {
			return r.Label
		}
	}
	return regime
}
