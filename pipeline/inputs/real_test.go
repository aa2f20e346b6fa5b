package inputs

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/reports/findings"
)

func pointAt(t *testing.T, series *findings.Series, site string, year int) findings.Point {
	t.Helper()
	i := slices.IndexFunc(series.Points, func(p findings.Point) bool { return p.Site == site && p.Year == year })
	if i < 0 {
		t.Fatalf("%s has no value for %s in %d", series.Name, site, year)
	}
	return series.Points[i]
}

func TestChannelIslands(t *testing.T) {
	p, err := config.Load(testenv.Shared(t, "cases/channel-islands/holdfast.yaml"), nil)
	if err != nil {
		t.Fatal(err)
	}
	found, err := Inspect(t.Context(), p, 0)
	if err != nil {
		t.Fatal(err)
	}
	data := found.Data
	for _, c := range []struct {
		series, site string
		year         int
		want         float64
	}{
		{"kelp", "SA", 2019, 1}, {"urchin", "SA", 2019, 2.791667}, {"predator", "SA", 2019, 0.0513889},
		{"lobster.catch", "", 1981, 52.8}, {"lobster.catch", "", 2019, 203.3},
	} {
		if got := pointAt(t, data.Find(c.series), c.site, c.year).Value; math.Abs(got/c.want-1) > 1e-6 {
			t.Errorf("%+v: got %v", c, got)
		}
	}
	surveys, complete, forest, surveyed := map[string]int{}, 0, 0, 0
	for _, name := range []string{"kelp", "urchin", "predator"} {
		for _, p := range data.Find(name).Points {
			if surveys[placeOf(p)]++; surveys[placeOf(p)] == 3 {
				complete++
			}
			if name == "kelp" && p.Year == 2019 {
				if surveyed++; p.Value >= 0.05 {
					forest++
				}
			}
		}
	}
	if got := [...]int{data.AsOf, complete, forest, surveyed}; got != [...]int{2019, 852, 16, 33} {
		t.Errorf("as of, site-years, forests and sites are %v", got)
	}
	var unknown []string
	for _, site := range data.Sites {
		if site.Protection == findings.ProtectionUnknown && !site.OpenIn(2000) {
			unknown = append(unknown, site.ID)
		}
	}
	if got := strings.Join(unknown, " "); got != "BSC EP HBC NWH" || len(data.Warnings) != 1 {
		t.Errorf("unlisted: %s; warnings: %q", got, data.Warnings)
	}
	testenv.Holds(t, data.Warnings[0], unknown...)
	if len(found.Sources) != 4 || len(found.Sources[1].Readings) != 3 {
		t.Errorf("want four passes, of which one serves three series: %+v", found.Sources)
	}
}

func TestPublishedLandings(t *testing.T) {
	const total = `columns: {value: TOTAL / Landed Weight (mt), flag: TOTAL / Confidential}, unit: t`
	for _, c := range []struct{ file, keys, want, warning string }{
		{"ALL002-CDFG-2000---2022.xlsx", "where: {Species Code: LOBS}, years: 2000-2001, " + total, "2000 319.9+; 2001 315.8+", "lower bounds"},
		{"FB181_Table4_annual_landings_by_species_statewide.xlsx", `where: {species: "Lobster, California spiny", type: Landings (lb)}, years: 1987, unit: lb`, "1987 449488", ""},
		{"ALL002-All Agencies-1980---1999.xls", "where: {Species Code: PWHT}, years: 1999, " + total, "1999 139994", ""},
		{"ALL005-C-1980---2020.csv", "where: {PACFIN_SPECIES_CODE: LOBS}, columns: {value: SBA_LANDED_WEIGHT_MTONS}, years: 2018-, unit: t",
			"2018 200.8; 2019 203.3; 2020 56.1", "2020 is far under the years before it and may be a part year"},
	} {
		data := load(t, project(t, fmt.Sprintf("stocks: [{id: s, catch: {file: %q, %s}}]", testenv.Shared(t, "data/california-landings/"+c.file), c.keys)))
		if got := show(data.Series[0].Points); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s gives %s, want %s", c.file, got, c.want)
		}
		if warned := strings.Join(data.Warnings, " "); !strings.Contains(warned, c.warning) || c.warning == "" && warned != "" {
			t.Errorf("%s warns %q, want %q", c.file, warned, c.warning)
		}
	}
}

// The workbook has 23 years of species among subtotals at three levels, and gives its own grand total.
func TestSpeciesAddUpToThePublishedTotal(t *testing.T) {
	path := testenv.Shared(t, "data/california-landings/ALL002-CDFG-2000---2022.xlsx")
	data := load(t, project(t, fmt.Sprintf(`
stocks:
  - {id: parts, catch: {file: %[1]q, columns: {value: TOTAL / Landed Weight (mt), sum_over: [Management Group, Complex, Species Code]}, unit: t}}
  - {id: withheld, catch: {file: %[1]q, where: {Management Group: XXXX SUBTOTAL}, columns: {value: TOTAL / Landed Weight (mt)}, unit: t}}
  - {id: total, catch: {file: %[1]q, where: {Agency: C TOTAL}, columns: {value: TOTAL / Landed Weight (mt)}, unit: t}}`, path)))
	for _, total := range data.Find("total.catch").Points {
		sum := pointAt(t, data.Find("parts.catch"), "", total.Year).Value + pointAt(t, data.Find("withheld.catch"), "", total.Year).Value
		if math.Abs(sum-total.Value) > 3 { // some 200 species, each rounded to 0.1 t
			t.Errorf("%d: the parts add up to %v, and the total is %v", total.Year, sum, total.Value)
		}
	}
}

func TestAssessmentFileIsLoaded(t *testing.T) {
	data := load(t, project(t, fmt.Sprintf("stocks: [{id: s, assessment: {file: %q}}]", testenv.Shared(t, "data/assessments/ss-3.30/Report.sso"))))
	if data.AsOf != 2022 || data.Assessments["s"].Status == nil || data.Find("s.catch") == nil || len(data.Files) != 1 {
		t.Errorf("as of %d, with %+v and %v", data.AsOf, data.Assessments["s"], data.Files)
	}
}
