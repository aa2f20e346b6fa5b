package assessment

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/testenv"
)

func written(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func icesSource(t *testing.T, id string) Source {
	return Source{File: testenv.Shared(t, "data/assessments/SAG_summary.csv"), ReferencePoints: testenv.Shared(t, "data/assessments/SAG_refpts.csv"), ID: id}
}

func TestICES(t *testing.T) {
	_, cod := statusOf(t, icesSource(t, "COD.27.47d20"))
	if cod.Year != 2018 || cod.BBmsy != nil || cod.MSY != nil || math.Abs(cod.FFmsy.Estimate-0.64/0.31) > 1e-12 || math.Abs(cod.FFmsy.High-0.76/0.31) > 1e-12 {
		t.Errorf("cod: %d %v %v %v", cod.Year, cod.BBmsy, cod.MSY, cod.FFmsy)
	}
	if now, next := quantity(cod, "b_btrigger"), quantity(cod, "biomass_next"); now.Value.Estimate != 101632.0/150000 || next.Value.Estimate != 80475 {
		t.Errorf("cod: %+v, %+v", now, next)
	}
	if _, s := statusOf(t, icesSource(t, "ghl.27.561214")); s.BBmsy.Estimate != 0.66 || s.FFmsy.Estimate != 1.34 {
		t.Errorf("a stock given in ratios: %v %v", s.BBmsy, s.FFmsy)
	}
	if stock, s := statusOf(t, icesSource(t, "lez.27.6b")); quantity(s, "b_btrigger").Name != "" || !strings.Contains(strings.Join(stock.Warnings, " "), "not on the scale") {
		t.Errorf("an index in tonnes was divided by a relative trigger: %+v", s.Quantities)
	}
	if _, s := statusOf(t, icesSource(t, "agn.27.nea")); s.FFmsy != nil || len(s.Missing) != 5 {
		t.Errorf("a stock with landings alone: %+v", s.Missing)
	}
}

func TestEveryICESStockIsRead(t *testing.T) {
	testenv.Long(t)
	ids := map[string]bool{}
	for _, line := range strings.Split(string(contents(t, icesSource(t, "").File)), "\n")[1:] {
		if id, _, ok := strings.Cut(line, ","); ok {
			ids[strings.Trim(id, `"`)] = true
		}
	}
	for id := range ids {
		stock, err := Read(t.Context(), icesSource(t, id))
		if _, bad := json.Marshal(stock); err != nil || bad != nil {
			t.Error(id, err, bad)
		}
	}
}

const summary = `StockKeyLabel;AssessmentYear;Purpose;Year;StockSize;FishingPressure;Landings;Discards;FMSY
a;2020;Advice;2019;90;0,9;1;1;0,1
a;2021;Bench;2020;80;0,8;1;1;0,1
a;2021;Advice;2020;50;0,3;7;2;0,2
a;2021;Advice;2021;60;0,25;;;0,2
`

func TestICESTakesTheLatestAdvice(t *testing.T) {
	stock, s := statusOf(t, Source{File: written(t, summary)})
	if s.Year != 2020 || math.Abs(s.FFmsy.Estimate-1.5) > 1e-12 || s.FFmsy.HasInterval() || *s.Years[0].Catch != 9 || len(stock.Warnings) != 1 {
		t.Errorf("%+v %q", s, stock.Warnings)
	}
	stock, s = statusOf(t, Source{File: written(t, summary), ReferencePoints: written(t, "StockKeyLabel,AssessmentYear,FMSY\na,2021,0.2\na,2021,0.3\n")})
	if s.FFmsy != nil || !strings.Contains(stock.Warnings[1], "different values of FMSY") {
		t.Errorf("two values of FMSY gave %v, %q", s.FFmsy, stock.Warnings)
	}
}

func TestRAM(t *testing.T) {
	_, s := statusOf(t, Source{File: testenv.Shared(t, "data/assessments/albaspac_timeseries_2015.csv")})
	if text, _ := json.Marshal(s.BBmsy); s.Year != 2013 || string(text) != `{"estimate":2.86,"low":null,"high":null}` || s.FFmsy.Estimate != 0.47 || s.MSY != nil {
		t.Errorf("%d %s %v %v", s.Year, text, s.FFmsy, s.MSY)
	}
	stock, err := Read(t.Context(), Source{File: testenv.Shared(t, "data/assessments/ram_v4.491_lobster_abalone.csv"), ID: "SSLOBSTERSASC"})
	if err != nil {
		t.Fatal(err)
	}
	if catch, index := stock.Series[0], stock.Series[1]; stock.Status != nil || stock.LastYear != 2014 || catch.Unit != "t" || catch.Points[41].Value != 359 || index.Points[41].Value != 1070 {
		t.Errorf("%+v", stock)
	}
}

func TestRAMInLongForm(t *testing.T) {
	_, s := statusOf(t, Source{File: written(t, `stockid,tsid,tsyear,tsvalue
A,TCbest-MT,2000,12
A,TCbest-MT,2001,13
A,SSBdivSSBmsy-dimensionless,2000,0.5
A,R-E00,2000,1e6
`)})
	if s.Year != 2000 || s.BBmsy.Estimate != 0.5 || s.Unit != "t" || s.Missing["f_fmsy"] == "" {
		t.Errorf("%+v", s)
	}
}

func TestOpenMSE(t *testing.T) {
	stock, err := Read(t.Context(), Source{File: testenv.Shared(t, "data/assessments/Cobia.csv")})
	if err != nil {
		t.Fatal(err)
	}
	catch, index := stock.Series[0], stock.Series[1]
	if stock.Name != "Cobia" || stock.Status != nil || len(catch.Points) != 62 || catch.Unit != "1000 lbs" || index.Points[0].Year != 1981 || index.Points[0].Value != 0.72 || index.Points[0].SE != 0 {
		t.Errorf("%+v", stock)
	}
}

func TestOpenMSEWithSeveralIndices(t *testing.T) {
	stock, err := Read(t.Context(), Source{File: written(t, `Name,Data
Name,Made up
Time-Series,
Year,1,2,3
Catch,5,6,7
Abundance index,NA,NA,NA
Index 1,2,NA,4
CV Index 1,0.1,NA,0.5
Recruitment index,1,1,1
`)})
	if err != nil || stock.Name != "Made up" || len(stock.Series) != 2 || stock.Series[1].Points[1].SE != 2 || stock.LastYear != 3 {
		t.Errorf("%+v, %v", stock, err)
	}
}

func TestFaults(t *testing.T) {
	const two = "stockid,year,biomass,catch\nAB,2000,5,1\nCD,2000,5,1\n"
	for want, c := range map[string]struct{ text, id, points string }{
		"holds 2 stocks":              {text: two},
		`did you mean "AB"`:           {text: two, id: "ABB"},
		"has 2000 in row 2 as well":   {text: two + "AB,2000,6,1\n", id: "AB"},
		`row 4, column "catch"`:       {text: two + "AB,2001,6,lots\n", id: "AB"},
		"negative":                    {text: "Year,1,2\nCatch,1,-2\n"},
		"no year above":               {text: "Year,1,2\nCatch,1,2,3\n"},
		"go with an ICES":             {text: two, id: "AB", points: two},
		"not a table of ICES":         {text: summary, points: two},
		"table of ICES reference":     {text: "StockKeyLabel,FMSY\na,0.2\n"},
		"the purpose Advice":          {text: strings.ReplaceAll(summary, "Advice", "Bench")},
		"from Stock Synthesis 3.10":   {text: strings.Replace(string(contents(t, "testdata/two-areas.sso")), "V3.30", "V3.10", 1)},
		"is not an assessment file; ": {text: "year,catch,cpue\n2000,1,2\n"},
	} {
		source := Source{File: written(t, c.text), ID: c.id}
		if c.points != "" {
			source.ReferencePoints = written(t, c.points)
		}
		_, err := Read(t.Context(), source)
		if !fault.Is(err) || !strings.Contains(err.Error(), want) || errors.Is(err, ErrUnknown) != strings.HasPrefix(want, "is not an") {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
