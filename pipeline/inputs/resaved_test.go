package inputs

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/reports/findings"
)

// saving is one way of saving a table again.
type saving struct {
	Separator          rune // 0 for xlsx
	Encoding           int
	LineEnd, Dates     string
	DecimalComma       bool
	Grouped            bool
	Capitals           bool // in the header
	Titles, EmptyLines bool
}

var decimalNumber = regexp.MustCompile(`^(-?\d*)(\.\d+)?$`)

func (s saving) cell(text string) string {
	for _, layout := range []string{"1/2/2006 15:04:05", "1/2/2006"} {
		if day, err := time.Parse(layout, text); err == nil && s.Dates == "serial" {
			return strconv.Itoa(int(day.Sub(time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)).Hours() / 24))
		} else if err == nil {
			return day.Format(s.Dates)
		}
	}
	parts := decimalNumber.FindStringSubmatch(text)
	if parts == nil || s.Separator == 0 {
		return text
	}
	whole, decimal, grouping := parts[1], ".", ","
	if s.DecimalComma {
		decimal, grouping = ",", "."
	}
	for at := len(whole) - 3; s.Grouped && at > strings.Count(whole, "-"); at -= 3 {
		whole = whole[:at] + grouping + whole[at:]
	}
	return whole + strings.Replace(parts[2], ".", decimal, 1)
}

func (s saving) save(original [][]string) ([]byte, error) {
	var rows [][]string
	if s.Titles {
		rows = [][]string{{"Réseau côtier: sites, years and catch; all data"}, {"Exported", "2020-03-09"}, {}}
	}
	for i, row := range original {
		row = slices.Clone(row)
		for j := range row {
			if i > 0 {
				row[j] = s.cell(row[j])
			} else if s.Capitals {
				row[j] = strings.ToUpper(row[j])
			}
		}
		if rows = append(rows, row); s.EmptyLines && i%7 == 3 {
			rows = append(rows, make([]string, i%2*len(row)))
		}
	}
	if s.Titles {
		rows = append(rows, []string{}, []string{"* Figures for the last year are provisional."})
	}
	if s.Separator == 0 {
		return saveWorkbook(rows)
	}
	var text bytes.Buffer
	w := csv.NewWriter(&text)
	w.Comma = s.Separator
	if err := w.WriteAll(rows); err != nil {
		return nil, err
	}
	encodings := []encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)}
	return encodings[s.Encoding].NewEncoder().Bytes(bytes.ReplaceAll(text.Bytes(), []byte("\n"), []byte(s.LineEnd)))
}

func saveWorkbook(rows [][]string) ([]byte, error) {
	f := excelize.NewFile()
	for i, row := range rows {
		cells := make([]any, len(row))
		for j, text := range row {
			cells[j] = text
			if x, err := strconv.ParseFloat(text, 64); err == nil {
				cells[j] = x
			}
		}
		if err := f.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &cells); err != nil {
			return nil, err
		}
	}
	content, err := f.WriteToBuffer()
	return content.Bytes(), err
}

func drawSaving(t *rapid.T) saving {
	return saving{
		Separator: rapid.SampledFrom([]rune{',', ';', '\t', '|', 0}).Draw(t, "separator"), Encoding: rapid.IntRange(0, 4).Draw(t, "encoding"),
		LineEnd:      rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "line end"),
		Dates:        rapid.SampledFrom([]string{time.DateOnly, "02/01/2006", "2.1.2006", "2-Jan-2006", "January 2, 2006", "20060102", "serial"}).Draw(t, "dates"),
		DecimalComma: rapid.Bool().Draw(t, "comma"), Grouped: rapid.Bool().Draw(t, "grouped"), Capitals: rapid.Bool().Draw(t, "capitals"),
		Titles: rapid.Bool().Draw(t, "titles"), EmptyLines: rapid.Bool().Draw(t, "empty lines"),
	}
}

// readsAlike wants every saving of a table to give the same series and sites,
// or else to name the key that settles a cell such as 1,234, and then to give them.
func readsAlike(t *testing.T, text string, yaml func(decimal string) string, savings int) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	want := load(t, project(t, yaml(""), "t.csv", text))
	for i := range savings {
		s := rapid.Custom(drawSaving).Example(i)
		content, err := s.save(rows)
		if err != nil {
			t.Fatal(err)
		}
		got, err := Load(t.Context(), project(t, yaml(""), "t.csv", string(content)), 0)
		if s.Grouped && strings.Contains(fmt.Sprint(err, got), "set decimal") {
			got, err = Load(t.Context(), project(t, yaml(map[bool]string{false: "decimal: point,", true: "decimal: comma,"}[s.DecimalComma]), "t.csv", string(content)), 0)
		}
		if err != nil {
			t.Fatalf("%+v: %v", s, err)
		}
		if diff := cmp.Diff(want, got, cmp.FilterPath(func(p cmp.Path) bool { return p.String() == "Files" }, cmp.Ignore()),
			cmp.Comparer(slices.Equal[[]findings.Point])); diff != "" {
			t.Fatalf("%+v: %s", s, diff)
		}
	}
}

func withKeys(yaml string) func(string) string {
	return func(keys string) string { return strings.ReplaceAll(yaml, "file: t.csv,", "file: t.csv, "+keys) }
}

func TestEverySavingReadsAlike(t *testing.T) {
	readsAlike(t, `Site,Date,Species,Count,Area
Île-à-Vache,7/26/2017,"Urchin, purple",1250,20.5
Île-à-Vache,7/26/2017,"Urchin, red",12,20.5
Île-à-Vache,3/4/2018,"Urchin, purple",2310,40
Île-à-Vache,3/4/2018,"Urchin, red",0,40
NA,12/31/2018,Kelp,7,40
NA,12/31/2018,"Urchin, purple",87,60
NA,12/31/2018,"Urchin, red",3,60
`, withKeys(asSurvey(`where: {species: ["urchin, purple", "urchin, red"]}, columns: {area: area, sum_over: species}, `+perM2)), 60)
	readsAlike(t, "year,catch,cpue\n2001,980,1.125\n2002,1250,0.875\n2003,1100,1.25\n",
		withKeys("stocks: [{id: s, catch: {file: t.csv, unit: t}, indices: [{file: t.csv, unit: kg/trap}]}]"), 60)
	readsAlike(t, "year,catch\n2001,980\n2002,1250\n2003,1100\n", withKeys(asCatch("unit: t")), 60)
}

func TestRealFilesSavedAgainReadAlike(t *testing.T) {
	const quadrats = "columns: {site: SiteCode, date: SurveyDate, value: TotalCount, area: TotalAreaSurveyed_sqm}, " + perM2
	for file, yaml := range map[string]string{
		"channel-islands/KFM_1mQuadrat_Summary_1982-2021.txt":    asSurvey("where: {Species: 2002}, " + quadrats),
		"channel-islands/KFM_BandTransect_Summary_1982-2021.txt": asSurvey("where: {Species: 2016}, " + quadrats),
		"california-landings/ALL001-California-1980---2021.csv":  asCatch("where: {PACFIN_SPECIES_CODE: MSQD}, unit: t"),
		"california-landings/ALL005-C-1980---2020.csv":           asCatch("where: {PACFIN_SPECIES_CODE: RURC}, columns: {value: SBA_LANDED_WEIGHT_MTONS}, unit: t"),
		"san-nicolas/SNI_SubtidalSwath_OriginalDataFile.csv":     asSurvey("columns: {value: [StrPur, MesFra]}, area: 20 m2, " + perM2),
		"vancouver-island/INPUT_WVI_Untransformed.csv":           asSurvey("columns: {value: SFRAN}, unit: count"),
		"moorea/temporal_data_joined.csv":                        asSurvey("columns: {site: [site, habitat], value: mean_coral_cover}, unit: percent"),
		"stocks/hake.csv":                                        "stocks: [{id: s, catch: {file: t.csv, unit: t}, indices: [{file: t.csv, unit: index}]}]",
	} {
		t.Run(file, func(t *testing.T) {
			content, err := os.ReadFile(testenv.Shared(t, "data/"+file))
			if err != nil {
				t.Fatal(err)
			}
			lines := slices.Collect(strings.Lines(string(content)))
			t.Run("opening", func(t *testing.T) { readsAlike(t, strings.Join(lines[:min(len(lines), 300)], ""), withKeys(yaml), 6) })
			t.Run("whole", func(t *testing.T) {
				testenv.Long(t)
				readsAlike(t, string(content), withKeys(yaml), 25)
			})
		})
	}
}
