package inputs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/internal/table"
)

// usual are the names by which a column is found when the project does not
// name it. An earlier rank outranks a later; two columns of one rank are a tie
// that the project must settle. Names compare without case or punctuation.
type usual [][]string

func ranks(text string) (u usual) {
	for rank := range strings.SplitSeq(text, ";") {
		u = append(u, strings.Fields(rank))
	}
	return u
}

func usualSite() usual {
	return ranks("site; site_code; site_id; site_name; site_number site_no; station station_code station_id; station_name; reef reef_id; reef_name; location sitio standort")
}

func usualYear() usual {
	return ranks("year; yr survey_year landing_year sample_year fishing_year año ano année jahr år")
}

func usualDate() usual {
	return ranks("date; survey_date sample_date landing_date event_date fecha datum")
}

func usualSeason() usual { return ranks("season fishing_season") }

func usualSpecies() usual {
	return ranks("species; species_code; scientific_name; common_name; species_name; taxon taxa; spp; sp_code; class_code; especie espèce")
}

func usualArea() usual {
	return ranks("area_m2 area_sqm; area_sampled sampled_area area_surveyed survey_area transect_area quadrat_area total_area_surveyed; area")
}

func usualValue(role role, name string) usual {
	const amounts = "density mean_density cover percent_cover count total_count abundance number biomass"
	switch role {
	case catch:
		return ranks("catch; catches total_catch landings landed_weight weight harvest yield captura; value")
	case index:
		return ranks("index cpue abundance_index lpue; value; " + amounts)
	}
	return ranks(fmt.Sprintf("%[1]s %[1]ss %[1]s_density %[1]s_cover %[1]s_count; value; %s", name, amounts))
}

func (u usual) names() []string { return slices.Concat(u...) }

// columns returns the columns of the first rank that the table has.
func (u usual) columns(t *table.Layout) []int {
	for _, rank := range u {
		var found []int
		for _, name := range rank {
			found = append(found, t.Matching(name)...)
		}
		if len(found) > 0 {
			slices.Sort(found)
			return slices.Compact(found)
		}
	}
	return nil
}

// only returns the one column with a usual name, or -1 if there is none or a tie.
func (u usual) only(t *table.Layout) int {
	if found := u.columns(t); len(found) == 1 {
		return found[0]
	}
	return -1
}

// finder finds the columns of one entry of the project, and gathers the faults.
type finder struct {
	table  *table.Layout
	key    string // of the entry, such as surveys.kelp
	used   []string
	faults []error
}

// keyOf returns the full name of one of the entry's keys.
func keyOf(entry, key string) string { return strings.TrimPrefix(entry+"."+key, ".") }

// find returns the columns given under columns.<what>, or else the one with a usual name.
func (f *finder) find(what string, u usual, given ...string) []int {
	key := keyOf(f.key, "columns."+what)
	var columns []int
	for _, name := range given {
		if name == "" {
			continue
		}
		u = nil
		column, err := f.table.Locate(name, key)
		switch {
		case err != nil:
			f.faults = append(f.faults, err)
		case slices.Contains(columns, column):
			f.faults = append(f.faults, f.table.HeaderFault(fmt.Sprintf("%s names the column %s twice", key, table.Quote(name)), "name it once"))
		default:
			columns = append(columns, column)
		}
	}
	if u != nil {
		if columns = u.columns(f.table); len(columns) > 1 {
			f.faults = append(f.faults, f.table.HeaderFault(fmt.Sprintf("the %s could be any of the columns %s", what, list(quoted(f.names(columns)))), "name one with "+key))
		}
	}
	f.use(what, columns...)
	return columns
}

// one is find for a single column. It returns -1 if there is none.
func (f *finder) one(what string, u usual, given string) int {
	if columns := f.find(what, u, given); len(columns) > 0 {
		return columns[0]
	}
	return -1
}

// need is find for what the entry cannot do without.
func (f *finder) need(what string, u usual, given ...string) []int {
	before := len(f.faults)
	columns := f.find(what, u, given...)
	if len(columns) == 0 && len(f.faults) == before {
		f.lack(what)
	}
	return columns
}

func (f *finder) lack(what string) {
	f.faults = append(f.faults, f.table.HeaderFault(fmt.Sprintf("no column has a usual name for the %s", what),
		fmt.Sprintf("name it with %s; the columns are %s", keyOf(f.key, "columns."+what), list(quoted(f.table.Names())))))
}

func (f *finder) use(what string, columns ...int) {
	if len(columns) > 0 {
		f.used = append(f.used, what+" = "+strings.Join(f.names(columns), " + "))
	}
}

func (f *finder) names(columns []int) []string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = f.table.Columns[column].Name
	}
	return names
}
