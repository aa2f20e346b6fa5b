package inputs

import (
	"bufio"
	"fmt"
	"os"
	"runtime"
	"testing"
)

// BenchmarkLoadSurvey loads three series from one export of five million rows,
// whose 25 species alternate from row to row.
func BenchmarkLoadSurvey(b *testing.B) {
	const entry = "{file: t.csv, where: {Species: %s}, columns: {site: SiteCode, year: SurveyYear, value: Count, area: Area_sqm}, unit: count/m2}"
	p := project(b, fmt.Sprintf("surveys: {kelp: "+entry+", urchin: "+entry+", predator: "+entry+"}", "2002", "2010", "2020"))
	f, err := os.Create(p.Path("t.csv"))
	if err != nil {
		b.Fatal(err)
	}
	w := bufio.NewWriter(f)
	fmt.Fprintln(w, `"SiteCode","SiteName","SurveyYear","SurveyDate","Quadrat","Species","ScientificName","Count","Area_sqm"`)
	for i := range 5_000_000 {
		species, quadrat, year, site := i%25, i/25%10, 1980+i/250%40, i/10_000
		fmt.Fprintf(w, "\"S%03d\",\"Reef number %d\",%d,7/26/%d,%d,%d.00,\"Genus species%d\",%d.00,2.00\n", site, site, year, year, quadrat, 2000+species, species, i%47)
	}
	if err := w.Flush(); err != nil || f.Close() != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		found, err := Inspect(b.Context(), p, 0)
		if err != nil || len(found.Sources) != 1 || len(found.Data.Find("predator").Points) != 500*40 {
			b.Fatalf("want one pass and 20,000 points: %v", err)
		}
		b.SetBytes(found.Data.Files[0].Bytes)
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
}
