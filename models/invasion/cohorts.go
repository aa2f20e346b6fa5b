package invasion

import "math"

// mostTaken is the greatest share of what it can reach that a sector, or the
// lobsters, can take in a year.
const mostTaken = 0.95

// lifeTable holds what is fixed for each age of a species. The last age is a plus group.
type lifeTable struct {
	mass []float64 // tonnes an animal
	// early and late are the survival through the first quarter of the year and the other three.
	early, late []float64
	mature      int
	// firstCaught is the youngest age that each sector takes.
	firstCaught [3]int
	steepness   float64
	// unfishedRecruits and unfishedSpawners fix the Beverton-Holt curve.
	unfishedRecruits, unfishedSpawners float64
}

func newLifeTable(ages int, mass, mortality func(age int) float64) lifeTable {
	t := lifeTable{mass: make([]float64, ages), early: make([]float64, ages), late: make([]float64, ages)}
	for age := range ages {
		quarter := math.Exp(-mortality(age) / 4)
		t.mass[age], t.early[age], t.late[age] = mass(age), quarter, quarter*quarter*quarter
	}
	return t
}

// biomass is the tonnes of the given age and older.
func (t *lifeTable) biomass(numbers []float64, from int) float64 {
	total := 0.0
	for age := from; age < len(numbers); age++ {
		total += numbers[age] * t.mass[age]
	}
	return total
}

// recruits follows Beverton and Holt, written in terms of steepness.
func (t *lifeTable) recruits(spawners float64) float64 {
	if spawners <= 0 {
		return 0
	}
	h := t.steepness
	return 4 * h * t.unfishedRecruits * spawners / (t.unfishedSpawners*(1-h) + spawners*(5*h-1))
}

// fishYear takes a year's deaths and catch from stocks that differ only in
// where they live, and ages them, leaving age 0 empty. The catch is a pulse
// after the first quarter, sector by sector. Recreational fishers reach the
// first stock alone.
func (t *lifeTable) fishYear(wanted [3]float64, stocks ...[]float64) (taken [3]float64) {
	for _, numbers := range stocks {
		for age := range numbers {
			numbers[age] *= t.early[age]
		}
	}
	for sector, tonnes := range wanted {
		reached := stocks
		if Sector(sector) == Recreational {
			reached = stocks[:1]
		}
		taken[sector] = t.take(tonnes, t.firstCaught[sector], reached)
	}
	for _, numbers := range stocks {
		last := len(numbers) - 1
		plusGroup := numbers[last] * t.late[last]
		for age := last; age > 0; age-- {
			numbers[age] = numbers[age-1] * t.late[age-1]
		}
		numbers[0], numbers[last] = 0, numbers[last]+plusGroup
	}
	return taken
}

func (t *lifeTable) take(tonnes float64, from int, stocks [][]float64) float64 {
	if tonnes <= 0 {
		return 0
	}
	available := 0.0
	for _, numbers := range stocks {
		available += t.biomass(numbers, from)
	}
	if available <= 0 {
		return 0
	}
	taken := min(tonnes, mostTaken*available)
	left := 1 - taken/available
	for _, numbers := range stocks {
		for age := from; age < len(numbers); age++ {
			numbers[age] *= left
		}
	}
	return taken
}

// survivors gives the steady numbers at age from one recruit a year, where a
// share of each age from the given one on is removed every year.
func (t *lifeTable) survivors(removed float64, from int) []float64 {
	numbers := make([]float64, len(t.mass))
	numbers[0] = 1
	last := len(numbers) - 1
	for age := range numbers {
		survival := t.early[age] * t.late[age]
		if age >= from {
			survival *= 1 - removed
		}
		if age < last {
			numbers[age+1] = numbers[age] * survival
		} else {
			numbers[age] /= 1 - survival
		}
	}
	return numbers
}

// depletionAtMSY scans commercial harvest rates for the greatest equilibrium
// yield, and returns spawning biomass there over its unfished level.
func (t *lifeTable) depletionAtMSY() float64 {
	const steps = 400
	from, h := t.firstCaught[Commercial], t.steepness
	mostYield, depletion := 0.0, 1.0
	for i := 1; i <= steps; i++ {
		rate := mostTaken * float64(i) / steps
		numbers := t.survivors(rate, from)
		perRecruit := t.biomass(numbers, t.mature)
		spawners := (4*h*t.unfishedRecruits*perRecruit - t.unfishedSpawners*(1-h)) / (5*h - 1)
		yield := 0.0
		for age := from; age < len(numbers); age++ {
			yield += rate * numbers[age] * t.early[age] * t.mass[age] * spawners / perRecruit
		}
		if yield > mostYield {
			mostYield, depletion = yield, spawners/t.unfishedSpawners
		}
	}
	return depletion
}
