package invasion

import (
	"math"
	"slices"

	"github.com/holdfast/holdfast/models"
)

// startingAges is the age structure of the lobsters when they enter the model.
type startingAges int

// The paper's three accounts of how the lobsters came, in the order of starts.
const (
	adults startingAges = iota
	intermediate
	settlement
)

func starts() []models.Start {
	return []models.Start{
		{Name: "adults", Meaning: "adults moving in"},
		{Name: "intermediate", Meaning: "a mix, mostly aged 4 to 7"},
		{Name: "settlement", Meaning: "larvae settling, mostly aged 3 to 5"},
	}
}

func agesOf(start models.Start) startingAges {
	return startingAges(max(0, slices.IndexFunc(starts(), func(s models.Start) bool { return s.Name == start.Name })))
}

const oldestArrival = 10

// biomassShare is the weight of an age in the starting biomass, up to a
// constant. The paper draws these and prints none, so all three are assumed.
func (a startingAges) biomassShare(age int, mass float64) float64 {
	switch {
	case age > oldestArrival:
		return 0
	case a == adults:
		return math.Exp(-0.22*float64(age)) * mass
	case a == intermediate:
		return [oldestArrival + 1]float64{0.01, 0.2, 1, 4, 19, 22, 22, 21, 6, 3, 1.79}[age]
	}
	return [oldestArrival + 1]float64{0.01, 0.2, 1.79, 28, 34, 36}[age]
}
