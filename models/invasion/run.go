package invasion

import "github.com/holdfast/holdfast/models"

// Case is one zone's history, and so all that a run needs.
type Case struct {
	// Setup must be one of Model. Its start names the lobsters' age structure.
	Setup models.Setup
	// Arrival is the year in which lobsters enter the zone.
	Arrival int
	Record  Record
}

// Published returns the paper's invaded zone.
func Published(setup models.Setup) Case {
	return Case{Setup: setup, Arrival: publishedArrival, Record: publishedRecord()}
}

// Year is the state of a zone at the start of a year, and what was then taken
// from it. All is in tonnes but Juveniles.
type Year struct {
	Year int
	// Spawning is by Species; for abalone it is the inshore part.
	Spawning [2]float64
	// Fishable is what the commercial sector can reach, by Species.
	Fishable [2]float64
	// Juveniles counts the animals of ages 0 and 1, by Species.
	Juveniles [2]float64
	// LargeLobsters are those that eat urchins.
	LargeLobsters float64
	Urchins       float64
	UrchinsEaten  float64
	// Taken is under Wanted where a sector reached its cap.
	Wanted, Taken Catch
}

// Future replaces the record from a year on.
type Future struct {
	From  int
	Catch Catch
	// Culled is the share of the lobsters, of all ages, removed in that year.
	Culled float64
	// Setup, if given, replaces the parameters in that year.
	Setup *models.Setup
}

// Run returns each year from the start of the record, or the lobsters' arrival
// if that is earlier, through last. Future may be nil.
func (c Case) Run(last int, future *Future) []Year { return c.history().run(nil, last, future) }

// history is a Case with its parameters read.
type history struct {
	parameters
	ages    startingAges
	arrival int
	record  Record
}

func (c Case) history() *history {
	return &history{parametersOf(c.Setup), agesOf(c.Setup.Start), c.Arrival, c.Record}
}

func parametersOf(setup models.Setup) parameters {
	var p parameters
	for i, field := range p.Fields() {
		*field.At = setup.Values[i]
	}
	return p
}

func (h *history) firstYear() int { return min(h.record.First, h.arrival) }

// run reuses the room in years.
func (h *history) run(years []Year, last int, future *Future) []Year {
	z := newZone(h.parameters)
	years = years[:0]
	for year := h.firstYear(); year <= last; year++ {
		if year == h.arrival {
			z.invade(h.ages)
		}
		catch := h.record.At(year)
		if future != nil && year >= future.From {
			catch = future.Catch
		}
		if future != nil && year == future.From {
			z.enter(future)
		}
		years = append(years, z.step(year, catch))
	}
	return years
}

func (z *zone) enter(future *Future) {
	for age := range z.lobsters {
		z.lobsters[age] *= 1 - future.Culled
	}
	if future.Setup != nil {
		changed := newZone(parametersOf(*future.Setup))
		z.parameters, z.lobster, z.abalone = changed.parameters, changed.lobster, changed.abalone
	}
}

// SpawningAtMSY returns the Year.Spawning at which a steady commercial fishery
// lands most, by Species. For abalone it takes urchins to be plentiful.
func SpawningAtMSY(setup models.Setup) [2]float64 {
	z := newZone(parametersOf(setup))
	return [2]float64{z.lobster.depletionAtMSY() * z.lobsterCapacity, z.abalone.depletionAtMSY() * z.abaloneCapacity}
}
