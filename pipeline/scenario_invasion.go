package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/units"
	"github.com/holdfast/holdfast/models/invasion"
	"github.com/holdfast/holdfast/models/production"
	"github.com/holdfast/holdfast/policy/scenario"
)

// zoneData gathers a project's stocks and surveys for the invasion model.
type zoneData struct {
	scenario.Fisheries
	settings *config.Invasion
	// indexNames are the keys that reef.invasion.measures may have.
	indexNames []string
	warnings   []string
}

func gatherZone(g given) (*zoneData, error) {
	z := &zoneData{settings: g.project.Reef.Invasion}
	jobs, places := [2]*stockJob{}, [2]int{}
	first := z.settings.Arrival
	for species, id := range []string{z.settings.Lobster, z.settings.Abalone} {
		if places[species] = slices.IndexFunc(g.project.Stocks, func(s config.Stock) bool { return s.ID == id }); places[species] < 0 {
			continue
		}
		job, err := prepareStock(g, places[species])
		if err != nil {
			return nil, err
		}
		if len(job.record.catch) == 0 {
			return nil, g.project.Fault(fmt.Sprintf("stocks[%d]", places[species]), "the invasion model needs this stock's catch in every year", "give catch or sectors in place of the assessment")
		}
		jobs[species], first = job, min(first, job.record.firstYear)
	}
	z.Record = invasion.Record{First: first, Catches: make([]invasion.Catch, max(g.data.AsOf-first+1, 1))}
	var faults []error
	for species, job := range jobs {
		if job == nil {
			continue
		}
		if err := z.addCatch(invasion.Species(species), job); err != nil {
			faults = append(faults, g.project.Fault(fmt.Sprintf("stocks[%d]", places[species]),
				fmt.Sprintf("the invasion model needs catch as a weight, and this is in %s", job.record.unit), "give the catch in t, kg or lb"))
		}
		if g.project.Reef.FitsInvasion() {
			z.addStockIndices(invasion.Species(species), job)
		}
	}
	if g.project.Reef.FitsInvasion() {
		z.addSurvey(g, "urchin", "urchin biomass", func(y *invasion.Year) float64 { return y.Urchins }, "alpha_U", "beta_U")
		z.addSurvey(g, "juvenile_abalone", "abalone under two years old", follower(invasion.Abalone, "juvenile"), "alpha_U", "beta_U", "alpha_A", "beta_A")
		for _, name := range slices.Sorted(maps.Keys(z.settings.Measures)) {
			if !slices.Contains(z.indexNames, name) {
				faults = append(faults, g.project.Fault("reef.invasion.measures."+name, fmt.Sprintf("%q is no index of the lobster or abalone stock", name), fault.Suggest(name, z.indexNames)))
			}
		}
	}
	return z, errors.Join(faults...)
}

func (z *zoneData) warn(format string, args ...any) {
	z.warnings = append(z.warnings, fmt.Sprintf(format, args...))
}

// addCatch holds a catch that ends early at its last value.
func (z *zoneData) addCatch(species invasion.Species, job *stockJob) error {
	record := job.record
	tonnes, err := units.Convert(1, record.unit, "t")
	if err != nil {
		return err
	}
	z.Recorded, z.SecretCatch = append(z.Recorded, species), z.SecretCatch || record.confidential
	for _, part := range record.sectors {
		sector := invasion.Commercial
		switch name := strings.ToLower(part.name); {
		case part.illegal:
			sector = invasion.Illegal
		case name == "recreational":
			sector = invasion.Recreational
		case name != "" && name != "commercial":
			z.warn("%s: the invasion model has no %s sector, and takes that catch as commercial.", job.stock.Name, part.name)
		}
		for year := record.firstYear; year <= z.Record.Last(); year++ {
			z.Record.Catches[year-z.Record.First][species][sector] += tonnes * part.catch[min(year-record.firstYear, len(part.catch)-1)]
		}
	}
	if last := record.firstYear + len(record.catch) - 1; last < z.Record.Last() {
		z.warn("%s: the catch ends in %d, and the invasion model repeats that year's up to %d.", job.stock.Name, last, z.Record.Last())
	}
	return nil
}

func follower(species invasion.Species, measure string) func(*invasion.Year) float64 {
	switch measure {
	case "spawning":
		return func(y *invasion.Year) float64 { return y.Spawning[species] }
	case "juvenile":
		return func(y *invasion.Year) float64 { return y.Juveniles[species] }
	}
	return func(y *invasion.Year) float64 { return y.Fishable[species] }
}

func (z *zoneData) addStockIndices(species invasion.Species, job *stockJob) {
	for n, settings := range job.stock.Indices {
		series := fmt.Sprintf("%s.index.%d", job.stock.ID, n+1)
		name := cmp.Or(settings.Name, series)
		if settings.Name == "" && settings.Survey != "" {
			name = settings.Survey + " survey"
		}
		z.indexNames = append(z.indexNames, series)
		measure := cmp.Or(z.settings.Measures[series], "fishable")
		label := fmt.Sprintf("%s biomass of %s", measure, []string{"lobsters", "abalone"}[species])
		if measure == "juvenile" {
			label = fmt.Sprintf("%s under two years old", []string{"lobsters", "abalone"}[species])
		}
		for _, index := range job.data.Indices {
			// A survey of sites that falls into groups of years has an index for each.
			if settings.Survey == "juvenile_abalone" || index.Name != name && !strings.HasPrefix(index.Name, name+" from ") {
				continue
			}
			if slices.Contains(job.secret, index.Name) {
				z.SecretIndices = append(z.SecretIndices, series)
			}
			points := slices.DeleteFunc(slices.Clone(index.Points), func(o production.Observation) bool {
				return o.Value <= 0 || species == invasion.Lobster && o.Year < z.settings.Arrival
			})
			if len(points) < len(index.Points) {
				z.warn("The invasion fit leaves out the values of %s that are zero, or from before the lobsters' arrival.", series)
			}
			z.addIndex(invasion.Index{Series: series, Label: label, Unit: index.Unit, Follows: follower(species, measure)}, points, [][]string{nil, {"K_A"}}[species])
		}
	}
}

func (z *zoneData) addSurvey(g given, name, label string, follows func(*invasion.Year) float64, informed ...string) {
	series := g.data.Find(name)
	if series == nil || len(series.Points) == 0 {
		return
	}
	if series.Confidential {
		z.SecretIndices = append(z.SecretIndices, name)
	}
	for _, index := range production.Standardize(name, series.Unit, series.Points) {
		z.addIndex(invasion.Index{Series: name, Label: label, Unit: series.Unit, Follows: follows, Counted: true}, index.Points, informed)
	}
}

func (z *zoneData) addIndex(index invasion.Index, points []production.Observation, informed []string) {
	// With its own catchability and sigma, a shorter index can be matched by any model.
	const fewest = 4
	positive := 0
	for _, o := range points {
		index.Years, index.Values = append(index.Years, o.Year), append(index.Values, o.Value)
		if o.Value > 0 {
			positive++
		}
	}
	if positive < fewest {
		z.warn("The invasion fit leaves out %s, or a part of it, for having under %d values above zero.", index.Series, fewest)
		return
	}
	z.Indices = append(z.Indices, index)
	for _, symbol := range append([]string{"B0", "K_J"}, informed...) {
		if !slices.Contains(z.Informed, symbol) {
			z.Informed = append(z.Informed, symbol)
		}
	}
}
