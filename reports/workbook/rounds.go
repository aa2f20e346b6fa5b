package workbook

import (
	"fmt"

	"github.com/holdfast/holdfast/reports/findings"
)

// roundStep is one line of the three-round example under one cost curve.
type roundStep struct {
	formula string
	value   float64
}

// roundSteps works the example down a column, with cost as the curve's formula.
func roundSteps(r findings.ThreeRounds, column string, cost func(rise string) string, prevention, restoration float64) []roundStep {
	const (
		returns = "{Three round states:Chance of going to KC}"
		reached = "{Three round states:Chance after a round from KC}"
	)
	at := func(step int) string { return fmt.Sprint(column, step+2) }
	adapt := prevention + r.ResearchCost + min(2*prevention, r.Loss+restoration)
	return []roundStep{
		{cost(`(1-SUMIF({Three round states:State},"KC",` + returns + "))"), prevention},
		{"SUMPRODUCT(" + reached + "," + cost("(1-"+returns+")") + ")", restoration},
		{"3*" + at(0), 3 * prevention},
		{at(0) + "+ServicesLost+" + at(1), prevention + r.Loss + restoration},
		{fmt.Sprintf("%s+RoundsResearchCost+MIN(2*%[1]s,ServicesLost+%s)", at(0), at(1)), adapt},
		{at(2) + "-" + at(4), 3*prevention - adapt},
	}
}

var fivePlaces = measure{format: "0.00000"}

func roundsSheet(r findings.ThreeRounds) *sheet {
	if len(r.States) == 0 {
		return nil
	}
	s := newSheet("Three rounds", "The option value of Wilman (2021), not of these reefs")
	linear := roundSteps(r, "B", func(rise string) string { return rise }, r.Prevention.Linear, r.Restoration.Linear)
	convex := roundSteps(r, "C", func(rise string) string { return "ConvexScale*" + rise + "^3" }, r.Prevention.Convex, r.Restoration.Convex)
	for i, step := range []struct {
		name, meaning string
		expected      float64
	}{
		{"Prevention", "One round of holding the forest with few urchins (KC).", r.Prevention.Expected},
		{"Restoration", "Regaining KC from wherever a round with no control leaves the reef.", r.Restoration.Expected},
		{"Prevent plan", "Three rounds of prevention.", r.Prevent},
		{"Restore plan", "Prevent, do nothing for a round, then restore.", r.Restore},
		{"Adapt plan", "Prevent and pay for research, then take the cheaper way to the end.", r.Adapt},
		{"Option value", "The prevent plan's cost less the adapt plan's.", r.OptionValue},
	} {
		row := s.add()
		row.text("Step", step.name)
		row.number("Linear costs", fivePlaces, linear[i].value).formula = linear[i].formula
		row.number("Convex costs", fivePlaces, convex[i].value).formula = convex[i].formula
		row.number("Expected", fivePlaces, step.expected).formula = "(1-ConvexChance)*{Linear costs}+ConvexChance*{Convex costs}"
		row.text("Meaning", step.meaning)
	}
	return s
}

func roundStatesSheet(r findings.ThreeRounds) *sheet {
	s := newSheet("Three round states", "The chances behind Three rounds")
	meanings := map[string]string{"KC": "kelp, few urchins", "DC": "no kelp, few urchins", "DB": "no kelp, many urchins", "KB": "kelp, many urchins"}
	for _, state := range r.States {
		row := s.add()
		row.text("State", state.Name)
		row.text("Meaning", meanings[state.Name])
		row.number("Chance after a round from KC", fivePlaces, state.Reached)
		row.number("Chance of going to KC", fivePlaces, state.Returns)
	}
	return s
}
