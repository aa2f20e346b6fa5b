package draft

import (
	"cmp"
	"path"
	"regexp"
	"slices"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/table"
	"github.com/holdfast/holdfast/internal/units"
	"github.com/holdfast/holdfast/pipeline/inputs/internal/usual"
)

// speciesOf gives patterns for the species of a survey, the likeliest first:
// genera, common names, and the codes of the larger monitoring programmes.
func speciesOf(survey string) []string {
	return map[string][]string{
		"kelp":             {`macrocystis|macpyr|giant kelp|^macro\b`, `nereocystis|nerlue|bull kelp|^nereo\b`, `ecklonia|lessonia|laminaria hyperborea`, `kelp`},
		"urchin":           {`strongylocentrotus|mesocentrotus|strpur|strfra|mesfra|^s(fran|purp|droeb)\b|centrostephanus rodgersii|evechinus|(red|purple|green) (sea )?urchin`, `urchin|diadema|paracentrotus|heliocidaris|kina\b`},
		"predator":         {`panulirus|panint|jasus|homarus|lobster`, `sheephead|semicossyphus|otter|pycnopodia|predator`},
		"coral":            {`coral.?cover|(hard|live|total).?coral|^corals?\b`},
		"algae":            {`macro.?alga`, `^algae?\b|algal.?cover|algae.?cover`},
		"juvenile_abalone": {`juv.*abalone|abalone.*juv`},
	}[survey]
}

var notTheSpecies = regexp.MustCompile(`juv|recruit|sub.?adult|young|bass|crab|fish|greenling|perch|snail|understor|stipe|size|diameter|[_ ](se|sd|cv)\b|\ball\b`)

// matching returns the names that are of a survey's species, and how well they suit it.
func matching(survey string, names []string) (found []int, rank int) {
	for rank, pattern := range speciesOf(survey) {
		suits := regexp.MustCompile(pattern)
		for i, name := range names {
			if name = table.Fold(name); suits.MatchString(name) && (survey == "juvenile_abalone" || !notTheSpecies.MatchString(name)) {
				found = append(found, i)
			}
		}
		if len(found) > 0 && survey != "urchin" { // only urchins of several species are added up
			return found[:1], rank
		} else if len(found) > 0 {
			return found, rank
		}
	}
	return nil, 0
}

func (p *project) addSurveys(t *look) (used bool) {
	for _, survey := range config.SurveyNames() {
		e := t.survey(survey)
		if old := p.surveys[survey]; e != nil && (old == nil || e.rank < old.rank) {
			p.surveys[survey], used = e, true
		}
	}
	return used
}

// survey finds a survey among a table's species, among its columns, or in the file's name.
func (t *look) survey(name string) *entry {
	e := t.entry()
	t.guess(e, "site", t.site)
	t.guessYear(e)
	var values []int
	var headers, kinds []string
	for i, column := range t.Columns {
		if headers = append(headers, column.Name); !t.HoldsNumbers(i) {
			headers[i] = ""
		}
	}
	for _, k := range t.kinds {
		kinds = append(kinds, k.names)
	}
	if found, rank := matching(name, kinds); len(found) > 0 {
		var labels []string
		for _, i := range found {
			labels = append(labels, t.kinds[i].label)
		}
		e.set("where", "{"+scalars(t.name(t.species))+": "+scalars(labels...)+"}", "guess: from the species' names")
		if e.rank, values = rank, t.amount(e, name); len(labels) > 1 {
			e.column("sum_over", "", t.name(t.species))
		}
	} else if values, e.rank = matching(name, headers); len(values) > 0 {
		e.column("value", "guess: from the species' names", t.names(values)...)
	} else if found, _ := matching(name, []string{path.Base(t.file), t.Format.Sheet}); len(found) > 0 && t.species < 0 {
		e.fields[0].remark = "guess: the survey is told by the name of the file or sheet"
		e.rank, values = len(speciesOf(name)), t.amount(e, name)
	} else {
		return nil
	}
	t.guessUnit(e, name, values)
	t.askDecimal(e, values...)
	t.askAboutStrata(e)
	return e
}

var (
	countWord   = regexp.MustCompile(`(?i)count([^ry]|$)|^(total.?)?(number|no)([ _]?(of|seen|found).*)?$|abundance|^n$`)
	densityWord = regexp.MustCompile(`(?i)dens|cover|per.?m2|/m2|value|biomass|mean`)
	areaWord    = regexp.MustCompile(`(?i)area`)
)

func (t *look) areaColumn() int {
	if area := t.likeliest(usual.Area, areaWord); area >= 0 && area != t.site && t.HoldsNumbers(area) {
		return area
	}
	return -1
}

// amount guesses the column of values. Counts with their area are preferred to
// a density, which is often rounded.
func (t *look) amount(e *entry, survey string) []int {
	if t.yearsAcross {
		return nil
	}
	candidates := slices.Concat(usual.Survey(survey).Columns(t.Layout), t.named(densityWord), t.named(countWord))
	if t.areaColumn() >= 0 {
		candidates = slices.Concat(t.named(countWord), candidates)
	}
	if i := slices.IndexFunc(candidates, t.HoldsNumbers); i >= 0 {
		t.guess(e, "value", candidates[i])
		return candidates[i : i+1]
	}
	e.columns = append(e.columns, field{key: "value", value: "NAME", open: true, remark: "open: one of " + some(t.Names(), 12)})
	return nil
}

func (t *look) guessUnit(e *entry, survey string, values []int) {
	var value table.Column
	if len(values) > 0 {
		value = t.Columns[values[0]]
	}
	stated := units.Parse(value.Unit)
	switch area := t.areaColumn(); {
	case stated.Per != units.None || stated.Kind == units.Share:
		e.set("unit", scalars(value.Unit), "guess: from the header")
	case survey == "coral" || survey == "algae":
		e.set("unit", "percent", "guess: cover is usually so")
	case area >= 0 && !densityWord.MatchString(value.Name):
		t.guess(e, "area", area)
		e.set("unit", scalars(cmp.Or(value.Unit, "count")+"/m2"), "guess: the value over the area")
	default:
		e.leaveOpen("unit", "count/m2", "the unit of the result")
		e.leaveOpen("area", "20 m2", "if the values are counts, the area that each row sampled")
	}
}

var stratumWord = regexp.MustCompile(`(?i)habitat|depth|zone|strat|method|stage|size`)

// askAboutStrata points out a column whose rows would be pooled though they may not be replicates.
func (t *look) askAboutStrata(e *entry) {
	for _, column := range t.named(stratumWord) {
		if labels := t.labelsOf(column); len(labels) > 1 && len(labels) <= 8 {
			e.leaveOpen(t.name(column), some(labels, 8), "these are pooled; choose one with where, or add the column to columns.site")
		}
	}
}

func (p *project) addSites(t *look) bool {
	site := t.likeliest(usual.ListedSite, siteWord)
	if site < 0 || p.sites != nil {
		return false
	}
	e := t.entry()
	e.fields[0].remark = "guess: a list of sites, since it has no years"
	t.guess(e, "site", site)
	for _, column := range []struct {
		key   string
		names usual.Names
	}{{"name", usual.SiteName}, {"group", usual.Group}, {"protected_since", usual.ProtectedSince}, {"latitude", usual.Latitude}, {"longitude", usual.Longitude}, {"area", usual.ReefArea}} {
		t.guess(e, column.key, column.names.Only(t.Layout))
	}
	if usual.ProtectedSince.Only(t.Layout) < 0 {
		e.columns = append(e.columns, field{key: "protected_since", value: "NAME", open: true, remark: "open: the year of closure to fishing; without it every site is open"})
	}
	p.sites = e
	return true
}
