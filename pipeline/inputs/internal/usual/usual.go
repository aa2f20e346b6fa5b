// Package usual knows the names by which a column is found when the project
// does not name it.
package usual

import (
	"fmt"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/internal/table"
)

// Names are ranks of names, with semicolons between the ranks and spaces
// within one. An earlier rank outranks a later; two columns of one rank are a
// tie that the project must settle. Names compare without case or punctuation.
type Names string

// The usual names of the columns of a series.
const (
	Site Names = "site; site_code; site_id; site_name; site_number site_no; station station_code station_id; station_name; " +
		"reef reef_id; reef_name; location sitio standort"
	Year    Names = "year; yr survey_year landing_year sample_year fishing_year año ano année jahr år"
	Date    Names = "date; survey_date sample_date landing_date event_date fecha datum"
	Season  Names = "season fishing_season"
	Species Names = "species; species_code; scientific_name; common_name; species_name; taxon taxa; spp; sp_code; class_code; especie espèce"
	Area    Names = "area_m2 area_sqm; area_sampled sampled_area area_surveyed survey_area transect_area quadrat_area total_area_surveyed; area"
	Catch   Names = "catch; catches total_catch landings landed_weight weight harvest yield captura; value"
	Index   Names = "index cpue abundance_index lpue; value; " + amounts
	SE      Names = "se; std_error standard_error"
	Unit    Names = "unit units; catch_unit catch_units"

	amounts Names = "density mean_density cover percent_cover count total_count abundance number biomass"
)

// The usual names of the columns of the site list.
const (
	ListedSite     Names = Site + "; id; code; name"
	SiteName       Names = "name; site_name; station_name; reef_name"
	Group          Names = "group; island; island_name; region; shore; coast"
	ProtectedSince Names = "protected_since; reserve_since; reserve_year; mpa_year; year_protected; closed_since"
	Latitude       Names = "latitude; lat; decimal_latitude"
	Longitude      Names = "longitude; lon; long; lng; decimal_longitude"
	ReefArea       Names = "area_ha; hectares; reef_area"
)

// Survey returns the usual names for the value of a survey such as kelp.
func Survey(name string) Names {
	return Names(fmt.Sprintf("%[1]s %[1]ss %[1]s_density %[1]s_cover %[1]s_count; value; %s", name, amounts))
}

// All lists the names.
func (n Names) All() []string { return strings.Fields(strings.ReplaceAll(string(n), ";", " ")) }

// Columns returns the columns of the first rank that the table has.
func (n Names) Columns(t *table.Layout) []int {
	for rank := range strings.SplitSeq(string(n), ";") {
		var found []int
		for name := range strings.FieldsSeq(rank) {
			found = append(found, t.Matching(name)...)
		}
		if len(found) > 0 {
			slices.Sort(found)
			return slices.Compact(found)
		}
	}
	return nil
}

// Only returns the one column with a usual name, or -1 if there is none or a tie.
func (n Names) Only(t *table.Layout) int {
	if found := n.Columns(t); len(found) == 1 {
		return found[0]
	}
	return -1
}
