package simcoast

import (
	"bytes"
	"fmt"
	"math"

	"github.com/holdfast/holdfast/internal/random"
)

//go:generate go test -run TestExampleFilesAreWhatTheGeneratorWrites -update

// The example runs from 2000 to 2024. Lobsters are fished down over its first
// half, and a pulse of young urchins strips the open reefs from 2012. The reefs
// closed in 2010 regain their lobsters, and disease among the urchins in 2018
// lets kelp back on some others.
const (
	exampleFirstYear = 2000
	exampleYears     = 25
	exampleClosure   = 10
)

type exampleReef struct {
	name, area          string
	latitude, longitude float64
	hectares            float64
	// lobsters is their density with no fishing.
	lobsters float64
	reserve  bool
}

// exampleReefs are invented, and lie in the open Pacific.
func exampleReefs() []exampleReef {
	return []exampleReef{
		{"Anvil Rock", "North Shore", 35.412, -130.318, 12, 0.070, false},
		{"Beacon Ledge", "North Shore", 35.436, -130.262, 8, 0.045, false},
		{"Cormorant Cove", "North Shore", 35.441, -130.197, 15, 0.075, true},
		{"Drift Point", "North Shore", 35.423, -130.131, 10, 0.110, false},
		{"Eider Bank", "East Shore", 35.384, -130.078, 20, 0.060, false},
		{"Fathom Reef", "East Shore", 35.337, -130.052, 9, 0.065, true},
		{"Gannet Stack", "East Shore", 35.289, -130.071, 6, 0.030, false},
		{"Halfmoon Bight", "East Shore", 35.251, -130.114, 14, 0.090, false},
		{"Inner Shoal", "South Shore", 35.238, -130.183, 11, 0.080, false},
		{"Jetty Reef", "South Shore", 35.249, -130.251, 7, 0.040, false},
		{"Kittiwake Head", "South Shore", 35.287, -130.309, 13, 0.085, true},
		{"Lantern Bay", "South Shore", 35.346, -130.341, 10, 0.120, false},
	}
}

// fishery is a Schaefer stock, in tonnes, under a history of fishing.
type fishery struct {
	growth, capacity float64
	// pressure is F over F_MSY at evenly spaced years, joined by straight lines.
	pressure     []float64
	catchability float64
}

type fisheryYear struct{ depletion, catch, index float64 }

func (f fishery) simulate(key random.Key) []fisheryYear {
	rng := key.Stream()
	years := make([]fisheryYear, exampleYears)
	biomass := 0.9 * f.capacity
	for t := range years {
		whole, part := math.Modf(float64(t*(len(f.pressure)-1)) / exampleYears)
		pressure := (1-part)*f.pressure[int(whole)] + part*f.pressure[int(whole)+1]
		catch := biomass * pressure * f.growth / 2 * math.Exp(0.05*rng.NormFloat64())
		years[t] = fisheryYear{biomass / f.capacity, catch, f.catchability * biomass * math.Exp(0.08*rng.NormFloat64())}
		biomass = (biomass + f.growth*biomass*(1-biomass/f.capacity) - catch) * math.Exp(0.03*rng.NormFloat64())
	}
	return years
}

// Example returns the coast behind the example project, and the project's data files by name.
func Example() (Coast, map[string][]byte) {
	key := random.Seed(1)
	lobsters := fishery{growth: 0.45, capacity: 2400, pressure: []float64{0.4, 1.3, 1.9, 1.7, 1.1, 1.25}, catchability: 0.0006}.simulate(key.Named("lobster"))
	urchins := fishery{growth: 0.35, capacity: 6000, pressure: []float64{0.6, 1.7, 1.6, 0.6, 0.4, 0.55}, catchability: 0.03}.simulate(key.Named("urchin"))
	reefs := exampleReefs()

	coast := Typical(len(reefs), exampleYears)
	coast.FirstYear = exampleFirstYear
	coast.Urchins = Urchins{Growth: 0.55, Capacity: 110, Predation: 300, Unsurveyed: 0.004, Refuge: 8, Settlement: 0.2, CoastShock: 0.2, SiteShock: 0.35, SiteSpread: 0.15}
	coast.Kelp = Kelp{Recovery: 6, Collapse: 45, ForestHolds: 0.7, BarrenHolds: 0.95, Blur: 0.35, Loss: 0.04, Ceiling: 0.75, SiteSpread: 0.8, ThresholdSpread: 0.2}
	coast.Events = map[int]float64{12: 0.8, 13: 0.5, 18: -1.6, 19: -0.6}
	coast.Predators = func(site, year int) float64 {
		depletion := lobsters[year].depletion
		if reefs[site].reserve && year > exampleClosure {
			depletion = 1 - (1-lobsters[exampleClosure].depletion)*math.Exp(-0.3*float64(year-exampleClosure))
		}
		return reefs[site].lobsters * depletion
	}
	return coast, map[string][]byte{
		"sites.csv":     siteTable(reefs),
		"surveys.csv":   surveyTable(coast.Simulate(key)),
		"fisheries.csv": fisheryTable(lobsters, urchins),
	}
}

const simulatedMark = "# Simulated data, for Holdfast's example. No real reef or fishery is described.\n"

func siteTable(reefs []exampleReef) []byte {
	table := bytes.NewBufferString(simulatedMark + "site,name,shore,reserve_since,latitude,longitude,area_ha\n")
	for i, reef := range reefs {
		since := "open"
		if reef.reserve {
			since = fmt.Sprint(exampleFirstYear + exampleClosure)
		}
		fmt.Fprintf(table, "%s,%s,%s,%s,%.3f,%.3f,%v\n", SiteID(i), reef.name, reef.area, since, reef.latitude, reef.longitude, reef.hectares)
	}
	return table.Bytes()
}

func surveyTable(s Surveys) []byte {
	table := bytes.NewBufferString(simulatedMark + "site,year,species,count,area_m2\n")
	for i, kelp := range s.Kelp {
		for j, p := range append(s.Kelp[i:i+1:i+1], s.Urchins[i], s.Predators[i]) {
			fmt.Fprintf(table, "%s,%d,%s,%.0f,%v\n", kelp.Site, kelp.Year, []string{"kelp", "urchin", "lobster"}[j], p.Value*p.AreaM2, p.AreaM2)
		}
	}
	return table.Bytes()
}

func fisheryTable(lobsters, urchins []fisheryYear) []byte {
	table := bytes.NewBufferString(simulatedMark + "fishery,year,catch_t,cpue\n")
	for t, year := range lobsters {
		fmt.Fprintf(table, "lobster,%d,%.1f,%.3f\n", exampleFirstYear+t, year.catch, year.index)
	}
	for t, year := range urchins {
		fmt.Fprintf(table, "urchin,%d,%.1f,%.1f\n", exampleFirstYear+t, year.catch, year.index)
	}
	return table.Bytes()
}
