package inputs

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/reports/findings"
)

// project saves files, given as name and content in turn, and reads a project beside them.
func project(t testing.TB, yaml string, files ...string) *config.Project {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	p, err := config.Parse(filepath.Join(dir, config.FileName), []byte(yaml), nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func load(t *testing.T, p *config.Project) *Data {
	t.Helper()
	data, err := Load(t.Context(), p, 0)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func asSurvey(keys string) string { return "surveys: {urchin: {file: t.csv, " + keys + "}}" }
func asCatch(keys string) string  { return "stocks: [{id: s, catch: {file: t.csv, " + keys + "}}]" }

// show writes points as "A 2001 1.5; A 2002 2+", where + marks a lower bound.
func show(points []findings.Point) string {
	var all []string
	for _, p := range points {
		text := strings.TrimSpace(fmt.Sprintf("%s %d %.10g", p.Site, p.Year, p.Value))
		if p.LowerBound {
			text += "+"
		}
		all = append(all, text)
	}
	return strings.Join(all, "; ")
}

const perM2 = "unit: count/m2"

// In each case, rows are parted by " / ", and an empty warning means that there is none.
func TestReadings(t *testing.T) {
	for name, c := range map[string]struct{ yaml, rows, want, warning string }{
		"replicates give total over total area": {asSurvey("columns: {area: m}, " + perM2), "site,year,count,m / A,2001,10,10 / A,2001,10,30 / A,2001,NA,60", "A 2001 0.5", ""},
		"or else the mean":                      {asSurvey(perM2), "site,year,value / A,2001,1 / A,2001,2 / A,2001,-999", "A 2001 1.5", ""},
		"groups are pooled, then added": {asSurvey("columns: {sum_over: sp}, area: 20 m2, " + perM2),
			"site,year,sp,count / A,2001,red,10 / A,2001,Red ,30 / A,2001,purple,60", "A 2001 4", ""},
		"columns are added":          {asSurvey("columns: {value: [a, b]}, area: 0.002 ha, unit: count/ha"), "site,year,a,b / A,2001,1,3", "A 2001 2000", ""},
		"a site of two columns":      {asSurvey("columns: {site: [site, zone]}, " + perM2), "site,zone,year,value / A,deep,2001,1 / A,flat,2001,2", "A deep 2001 1; A flat 2001 2", ""},
		"where compares numbers":     {asSurvey("where: {sp.code: 2002}, " + perM2), "site,year,sp.code,value / A,2001,2002.00,1 / A,2001,2002.5,9", "A 2001 1", ""},
		"NA and NO are names":        {asSurvey("where: {site: [NA, NO]}, " + perM2), "site,year,value / NA,2001,1 / no ,2001,2 / B,2001,3", "NA 2001 1; no 2001 2", ""},
		"spellings of one site":      {asSurvey(perM2), "site,year,value / ahnd,2001,1 / AHND ,2002,2", "AHND 2001 1; AHND 2002 2", "AHND (also ahnd)"},
		"sites nearly alike":         {asSurvey(perM2), "site,year,value / Gull,2001,1 / Gull.,2002,2", "Gull 2001 1; Gull. 2002 2", "nearly the same"},
		"where nearly matches":       {asSurvey("where: {sp: Purple urchin}, " + perM2), "site,year,sp,value / A,2001,Purple urchin,1 / A,2002,Purple urchn,2", "A 2001 1", `"Purple urchn"`},
		"where matches in part":      {asSurvey("where: {site: [A, Z]}, " + perM2), "site,year,value / A,2001,1", "A 2001 1", `no row has "Z"`},
		"species taken as repeats":   {asSurvey(perM2), "site,year,species,value / A,2001,red,1 / A,2001,purple,3", "A 2001 2", "columns.sum_over"},
		"codes taken as repeats":     {asSurvey("where: {code: [r, p]}, " + perM2), "site,year,code,value / A,2001,r,1 / A,2001,p,3", "A 2001 2", `differ in "code"`},
		"two tables on a sheet":      {asSurvey(perM2), "Kelp / site,year,value / A,2001,1 /  / Urchins / site,year,value / A,2001,3", "A 2001 2", "different headings"},
		"total in a remark":          {asSurvey(perM2), "site,year,value,notes / A,2001,1,a rough total / A,2002,3,", "A 2001 1; A 2002 3", ""},
		"where knows the mark":       {asSurvey("where: {depth: 2}, " + perM2), "site;year;depth;value / A;2001;2.000;1 / A;2002;2;3 / A;2003;2,5;3", "A 2002 3", ""},
		"a row of means":             {asSurvey(perM2), "site,year,value / A,2001,1 / SUM,2001,3 / Average,2001,2", "A 2001 1; SUM 2001 3", `"Average" in column "site" were left out`},
		"notes on years":             {asCatch("unit: t"), "year,catch / 2001 a/,5 / 2002-03 (provisional),6 / Made by the agency, 2020", "2001 5; 2002 6", ""},
		"thousands in the header":    {asCatch("unit: t"), "year,Catch ('000 t) / 2001,5", "2001 5000", "converted"},
		"thousands in the title":     {asCatch("unit: t"), "Landings in thousand tonnes / year,catch / 2001,5", "2001 5", "title speaks of thousand tonnes"},
		"counts beside an area":      {asSurvey(perM2), "site,year,count,area_m2 / A,2001,10,20", "A 2001 0.5", ""},
		"values beside an area":      {asSurvey(perM2), "site,year,value,area / A,2001,10,20", "A 2001 10", "not divided"},
		"a group's value is missing": {asSurvey("columns: {sum_over: sp}, " + perM2), "site,year,sp,value / A,2001,r,1 / A,2001,p, / A,2002,r,1 / A,2002,p,2", "A 2002 3", "went unused"},
		"percent signs":              {asSurvey("unit: fraction"), "site,year,cover / A,2001,35%", "A 2001 0.35", ""},
		"fractions called percent":   {asSurvey("unit: percent"), "site,year,cover / A,2001,0.35", "A 2001 0.35", "source_unit to fraction"},
		"a row cut short":            {asSurvey(perM2), "site,year,value,diver / A,2001,12,Jo / A,2002,1", "A 2001 12; A 2002 1", "cut short"},
		"a row behind a hash":        {asSurvey(perM2), "site,year,value / A,2001,1 / #A,2002,2 / A,2003,3", "A 2001 1; A 2003 3", "start with #"},
		"labels filled down": {asSurvey(perM2), "site,year,value / A,2001,1 / ,2002,2 / Subtotal,,3 / B,2001,3 / ,2002,4 / Total,,10",
			"A 2001 1; A 2002 2; B 2001 3; B 2002 4", ""},
		"labels as headings":      {asSurvey(perM2), "site,year,value / A,, / ,2001,1 / ,2002,2 / B,, / ,2001,3", "A 2001 1; A 2002 2; B 2001 3", ""},
		"labels filled on demand": {asSurvey("fill_down: site, " + perM2), "site,year,value / A,2001,1 / A,2002,2 / ,2003,3", "A 2001 1; A 2002 2; A 2003 3", ""},
		"values are never filled": {asSurvey(perM2), "site,year,value / A,2001,1 / A,2002, / A,2003,3 / A,2004,", "A 2001 1; A 2003 3", ""},
		"a stray blank label": {asCatch("where: {code: L}, unit: t"), "year,code,catch / 2001,K,5 / 2001,L,1 / 2001,,9 / 2002,K,5 / 2002,L,2",
			"2001 1; 2002 2", "fill_down"},
		"years across":         {asSurvey(perM2), "site,X2001,2002*,Total / A,1,,1 / B,2,3,5 / Total,3,3,6", "A 2001 1; B 2001 2; B 2002 3", ""},
		"years over two parts": {asCatch("columns: {value: Weight}, unit: t"), ",2001,,2002, / sp,Weight,Value,Weight,Value / L,1,50,2,70", "2001 1; 2002 2", ""},
		"seasons":              {asCatch("unit: t"), "season,catch / 2011-12,5 / 2012-13,6", "2011 5; 2012 6", ""},
		"tickets by season":    {asCatch("columns: {sum_over: date}, year_starts: 10, unit: t"), "date,catch / 2011-10-02,5 / 2012-03-01,6 / 2012-10-05,9", "2011 11; 2012 9", ""},
		"totals are not added": {asCatch("columns: {sum_over: port}, unit: t"), "year,region,port,catch / 2001,N,a,1 / 2001,N,b,2 / 2001,N SUBTOTAL,,3 / 2001,,All ports,3 / Mean,,,3",
			"2001 3", ""},
		"a total asked for":    {asCatch("where: {port: total}, unit: t"), "year,port,catch / 2001,a,1 / 2001,Total,3", "2001 3", ""},
		"a year of total only": {asCatch("columns: {sum_over: port}, unit: t"), "year,port,catch / 2000,Total,4 / 2001,a,1 / 2001,Total,1", "2001 1", "nothing but a total for 2000"},
		"a total by another name": {asCatch("columns: {sum_over: port}, unit: t"), "year,port,catch / 2001,a,1 / 2001,b,2 / 2001,CA,3 / 2002,a,4 / 2002,b,1 / 2002,CA,5",
			"2001 6; 2002 10", `group "ca" equals the sum`},
		"a zero catch is a closure":  {asCatch("unit: t"), "year,catch / 2001,5 / 2002,0 / 2003,5", "2001 5; 2002 0; 2003 5", ""},
		"a blank catch skipped":      {asCatch("years: 2002-, unit: t"), "year,catch / 2001, / 2002,5", "2002 5", ""},
		"a blank catch to be filled": {"stocks: [{id: s, missing_catch: zero, catch: {file: t.csv, unit: t}}]", "year,catch / 2001,5 / 2002,* / 2003,5", "2001 5; 2003 5", "confidential, in 2002"},
		"a flag beside a number":     {asCatch("columns: {flag: f}, unit: t"), "year,catch,f / 2001,5,* / 2002,6,FALSE", "2001 5+; 2002 6", "in 2001, so those values are lower bounds"},
		"a withheld part":            {asCatch("columns: {value: [a, b]}, unit: t"), "year,a,b / 2001,5,[c]", "2001 5+", "lower bounds"},
		"a footnote mark":            {asCatch("unit: t"), "year,catch / 2001,5*", "2001 5", "footnote"},
		"a part year":                {asCatch("unit: t"), "year,catch / 2001,100 / 2002,110 / 2003,105 / 2004,30", "2001 100; 2002 110; 2003 105; 2004 30", "2004 is far under"},
		"a poor year, not the last":  {asCatch("years: 2001-2004, unit: t"), "year,catch / 2001,100 / 2002,110 / 2003,105 / 2004,30 / 2005,9", "2001 100; 2002 110; 2003 105; 2004 30", ""},
		"a unit to convert from":     {asCatch("source_unit: kg, unit: t"), "year,catch / 2001,52800", "2001 52.8", ""},
		"a unit in the header":       {asCatch("unit: kg"), "year,Catch (lb) / 2001,100", "2001 45.359237", "converted from lb"},
		"a unit in each row":         {asCatch("columns: {sum_over: fleet}, unit: t"), "year,fleet,catch,unit / 2001,a,2,t / 2001,b,500,kg", "2001 2.5", ""},
		"no unit":                    {asCatch("years: 2001"), "year,catch / 2001,2", "2001 2", "t is assumed"},
		"a mistyped year":            {asSurvey(perM2), "site,year,value / A,2001,1 / A,2002,2 / A,2030,3", "A 2001 1; A 2002 2; A 2030 3", "2030 stands far"},
		"a change of unit": {asCatch("unit: t"), "year,catch / 2001,1 / 2002,2 / 2003,1 / 2004,1000 / 2005,2000 / 2006,1500",
			"2001 1; 2002 2; 2003 1; 2004 1000; 2005 2000; 2006 1500", "hundredfold in 2004"},
		"a code for missing": {asCatch("unit: t"), "year,catch / 2001,1 / 2002,2 / 2003,9999 / 2004,1 / 2005,2 / 2006,1 / 2007,2 / 2008,2",
			"2001 1; 2002 2; 2003 9999; 2004 1; 2005 2; 2006 1; 2007 2; 2008 2", "2003 is far above"},
	} {
		t.Run(name, func(t *testing.T) {
			data := load(t, project(t, c.yaml, "t.csv", strings.ReplaceAll(c.rows, " / ", "\n")))
			if got := show(data.Series[0].Points); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			if testenv.Holds(t, strings.Join(data.Warnings, " "), c.warning); c.warning == "" && len(data.Warnings) > 0 {
				t.Errorf("warned: %q", data.Warnings)
			}
		})
	}
}

func TestFaults(t *testing.T) {
	for name, c := range map[string]struct {
		yaml, rows string
		parts      []string
	}{
		"missing file":     {"surveys: {kelp: {file: T.CSV.bak}}", "", []string{"T.CSV.bak", "no such file"}},
		"unknown column":   {asSurvey("columns: {value: Cuont}"), "site,year,Count / A,2001,1", []string{"t.csv", "row 1", "surveys.urchin.columns.value", `did you mean "Count"`}},
		"two usual names":  {asSurvey(perM2), "site,year,count,density / A,2001,1,2", []string{`"count" and "density"`, "columns.value"}},
		"where keeps none": {asSurvey("where: {sp: LOBZ}"), "site,year,sp,value / A,2001,LOBS,1", []string{`column "sp"`, "surveys.urchin.where keeps no row", `did you mean "LOBS"`}},
		"never together":   {asSurvey("where: {sp: a, site: B}"), "site,year,sp,value / A,2001,a,1 / B,2001,b,1", []string{"never together"}},
		"years keep none":  {asCatch("years: 1990-1991"), "year,catch / 2001,1", []string{"1990-1991", "stocks[0].catch.years"}},
		"only totals":      {asCatch("where: {sp: L}"), "year,sp,port,catch / 2001,L,Total,1 / 2001,K,a,1", []string{"every row kept is a total"}},
		"a count of -9":    {asSurvey(perM2), "site,year,value / A,2001,1 / A,2002,-9", []string{`row 3, column "value"`, "-9 is below zero", "missing"}},
		"an area of 0":     {asSurvey("columns: {area: m}"), "site,year,value,m / A,2001,1,0", []string{`row 2, column "m"`, "area of 0"}},
		"a tiny area":      {asSurvey("columns: {area: m}"), "site,year,value,m / A,2001,1,1e-320", []string{"row 2", "too small"}},
		"a blank site":     {asSurvey(perM2), "site,year,value / A,2001,1 / A,2002,1 / ,2003,1", []string{`row 4, column "site"`, "fill_down"}},
		"a blank catch":    {asCatch("unit: t"), "year,catch / 2001,5 / 2002, / 2003,5", []string{"row 3", "catch of 2002 is blank", "stocks[0].missing_catch", "years"}},
		"a flagged blank":  {asCatch("columns: {flag: f}"), "year,catch,f / 2001,5, / 2002,,* / 2003,5,", []string{"catch of 2002 is withheld as confidential"}},
		"a year twice":     {asCatch("unit: t"), "year,port,catch / 2001,a,5 / 2001,b,6", []string{"row 3", "row 2", "2001", "sum_over", `differ in "port"`}},
		"1,234 alone":      {asCatch("unit: t"), `year,catch / 2001,"1,234"`, []string{`row 2, column "catch"`, "1234 or 1.234", "decimal"}},
		"03/04/2019":       {asCatch("year_starts: 4"), "date,catch / 03/04/2019,1", []string{"row 2", "2019 or to 2018", "date_order"}},
		"no unit of catch": {asCatch("unit: tons"), "year,catch / 2001,5", []string{`"tons"`, "short ton"}},
		"count to weight":  {asCatch("source_unit: count, unit: kg"), "year,catch / 2001,5", []string{"count (a count)", "kg (a weight)"}},
		"divided twice":    {asSurvey("area: 20 m2, " + perM2), "site,year,density (count/m2) / A,2001,1", []string{"densities already"}},
		"fleets by column": {asCatch("columns: {value: [a, b]}, unit: kg"), "year,a (kg),b (numbers) / 2001,5,6", []string{"numbers", "kg"}},
		"fleets by row":    {asCatch("columns: {sum_over: f}"), "year,f,catch,unit / 2001,a,5,kg / 2001,b,6,count", []string{"row 3", "count", "kg"}},
		"fleets by sector": {"stocks: [{id: s, sectors: [{name: a, file: t.csv, unit: kg}, {name: b, file: t.csv, unit: count}]}]", "year,catch / 2001,5",
			[]string{"stocks[0].sectors[1].unit", "count", "kg"}},
		"all in one pass": {"surveys: {kelp: {file: no.csv}, urchin: {file: t.csv}, predator: {file: t.csv, columns: {value: z}}}",
			"site,year,value / A,2001,few / A,soon,1 / A,2003,1,5 / A,2004,-1", []string{"no.csv", `"few"`, `"soon"`, "row 4", "row 5", `"z"`}},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Load(t.Context(), project(t, c.yaml, "t.csv", strings.ReplaceAll(c.rows, " / ", "\n")), 0)
			testenv.Fault(t, err, c.parts...)
		})
	}
}

func TestSectorsShareTheUnitOfTheFirst(t *testing.T) {
	data := load(t, project(t, "stocks: [{id: s, catch: {file: t.csv, unit: t}, sectors: [{name: sport, file: t.csv, unit: kg}]}]", "t.csv", "year,catch\n2001,500"))
	if sport := data.Find("s.catch.sport"); sport.Unit != "t" || show(sport.Points) != "2001 0.5" {
		t.Errorf("%+v", sport)
	}
}

func TestAreaAndErrorOfAPoint(t *testing.T) {
	data := load(t, project(t, asSurvey("columns: {area: m, se: se, sum_over: sp}, "+perM2), "t.csv",
		"site,year,sp,count,m,se\nA,2001,red,10,10,0.6\nA,2001,red,10,10,0.8\nA,2001,purple,120,40,1.2\n"))
	// Red has 1/m2 with an error of sqrt(0.36+0.64)/2, purple 3/m2; 140 were found in all.
	if p := data.Series[0].Points[0]; p.Value != 4 || p.AreaM2 != 35 || fmt.Sprintf("%.12g", p.SE) != "1.3" {
		t.Errorf("%+v", p)
	}
}

func TestAsOf(t *testing.T) {
	p := project(t, "surveys: {kelp: {file: s.csv, unit: count/m2}, urchin: {file: s.csv, unit: count/m2}}\n"+asCatch("unit: t"),
		"s.csv", "site,year,kelp,urchins\nA,2001,1,2\nA,2002,1,2\nB,2002,1,2\nA,2003,1,\n", "t.csv", "year,catch\n2001,5\n2002,5\n2003,5\n2004,\n")
	for asked, want := range map[int][2]int{0: {2002, 2}, 2001: {2001, 1}, 2003: {2003, 2}} {
		found, err := Inspect(t.Context(), p, asked)
		if err != nil {
			t.Fatal(err)
		}
		d, catches := found.Data, found.Data.Find("s.catch").Points
		if d.AsOf != want[0] || len(d.Sites) != want[1] || catches[len(catches)-1].Year != d.AsOf {
			t.Errorf("asked for %d: as of %d with %d sites and catch %s", asked, d.AsOf, len(d.Sites), show(catches))
		}
		if asked == 0 && len(found.Series[2].Points) != 3 {
			t.Errorf("check would show only %s", show(found.Series[2].Points))
		}
	}
	_, err := Load(t.Context(), p, 1990)
	testenv.Fault(t, err, "no data up to 1990")
}

func TestConfidentialValuesReachNoMessage(t *testing.T) {
	yaml := asCatch("confidential: true, unit: t")
	found, err := Inspect(t.Context(), project(t, yaml, "t.csv", "year,catch\n2001,7771*\n2002,7772\n2003,7773\n2004,777\n"), 0)
	if err != nil || len(found.Data.Series[0].Points) != 4 {
		t.Fatal(err)
	}
	_, err = Load(t.Context(), project(t, yaml, "t.csv", "year,catch\n2001,\"7,771\"\n2002,-7772\n2003,7773 t\n"), 0)
	testenv.Fault(t, err, "row 2", "row 3", "row 4")
	if text := fmt.Sprint(found.Series, found.Sources, found.Data.Warnings, err); strings.Contains(text, "77") {
		t.Errorf("a value shows in %s", text)
	}
}

func TestSiteList(t *testing.T) {
	const yaml = "sites: {file: sites.csv, default_area: 2 ha}\nsurveys: {kelp: {file: t.csv, unit: count/m2}}"
	const survey = "site,year,value\nahnd,2001,1\n7.0,2001,1\nC,2001,1\nD,2001,1\n"
	data := load(t, project(t, yaml, "t.csv", survey, "sites.csv",
		"Site;Name;Protected since;Lat;Lon;Reef area (m2)\nAhnd;Arch;2003;34,022;-120,5;5000\n07;;Outside;33°30'S;120 15 36 W;\nC;;yes;-999;200;\nE;;;;;\n"))
	var got []string
	for _, s := range data.Sites {
		text := fmt.Sprint(s.ID, " ", s.Name, " ", s.Protection, " ", s.ProtectedSince, " ", s.AreaHa)
		if s.Latitude != nil {
			text += fmt.Sprintf(" %.3f %.3f", *s.Latitude, *s.Longitude)
		}
		got = append(got, text)
	}
	if want := "07 07 open 0 2 -33.500 -120.260; Ahnd Arch reserve 2003 0.5 34.022 -120.500; C C open 0 2; D D unknown 0 2"; strings.Join(got, "; ") != want {
		t.Errorf("got %q", got)
	}
	testenv.Holds(t, strings.Join(data.Warnings, " "), "lacks D", `C ("yes")`)
	for list, part := range map[string]string{
		"site,lat\nC,-120\n": "swapped", "site,lon\nC,(120.5)\n": "not a number", "site,lon\nC,120.5-\n": "not a number",
		"site,name\nC,x\nc,y\n": "also in row 2", "site,name\nY,x\nZ,y\n": "none of the sites", "site,area_ha\nC,0\n": "not above zero",
	} {
		_, err := Load(t.Context(), project(t, yaml, "t.csv", survey, "sites.csv", list), 0)
		testenv.Fault(t, err, "sites.csv", part)
	}
}

func TestReadStock(t *testing.T) {
	for rows, want := range map[string]string{
		"year,catch_kg,cpue,cv,remark / 2000,,2,0.1,x / 2001,5,4,0.5,good / 2002,6,0,,": "catch kg: 2001 5; 2002 6 | cpue : 2000 2; 2001 4; 2002 0",
		"row,year,catch,LL_1,LL_1_se,LL2 / 1,2001,5,4,2, / 2,2002,6,,,3":                "catch : 2001 5; 2002 6 | LL_1 : 2001 4 | LL2 : 2002 3",
		"year,catch,effort / 2001,5,10 / 2002,6,3":                                      "catch : 2001 5; 2002 6 | catch over effort : 2001 0.5; 2002 2",
	} {
		p := project(t, asCatch("unit: t"), "t.csv", strings.ReplaceAll(rows, " / ", "\n"))
		data, err := ReadStock(t.Context(), config.Table{File: p.Path("t.csv")})
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, s := range data.Series {
			got = append(got, s.Name+" "+s.Unit+": "+show(s.Points))
		}
		if strings.Join(got, " | ") != want {
			t.Errorf("got %q, want %s", got, want)
		}
		if in2001 := pointsIn(data.Series[1].Points, func(year int) bool { return year == 2001 })[0]; in2001.Value == 4 && in2001.SE != 2 {
			t.Errorf("%s has the error %v, want 2", rows, in2001.SE)
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add("site,year,sp,value,area,lat\nA,2001,a,1,20,34°1'N\n,2002,b,2*,20,\nTotal,,a,3,40,\n")
	f.Add("site;sp;2001;2002;catch (lb)\nA;a;1,5;x;1.234\n")
	p := project(f, `
sites: {file: t.csv}
surveys: {kelp: {file: t.csv, where: {sp: a}}, urchin: {file: t.csv, columns: {area: area, sum_over: sp}}}
stocks: [{id: s, catch: {file: t.csv, columns: {sum_over: site}}, indices: [{file: t.csv}]}]`)
	f.Fuzz(func(t *testing.T, content string) {
		if err := os.WriteFile(p.Path("t.csv"), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		found, err := Inspect(t.Context(), p, 0)
		if err != nil && !fault.Is(err) {
			t.Fatalf("not a fault: %v", err)
		}
		if _, err := json.Marshal(found); err != nil { // as it would on NaN or Inf
			t.Fatal(err)
		}
		if _, err := ReadStock(t.Context(), config.Table{File: p.Path("t.csv")}); err != nil && !fault.Is(err) {
			t.Fatalf("not a fault: %v", err)
		}
	})
}
