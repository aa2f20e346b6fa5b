package table

import (
	"archive/zip"
	"bytes"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/holdfast/holdfast/internal/testenv"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func savedBook(t *testing.T, fill func(f *excelize.File)) string {
	t.Helper()
	f := excelize.NewFile()
	fill(f)
	content, err := f.WriteToBuffer()
	check(t, err)
	return content.String()
}

func TestWorkbookCellsAreReadAsStored(t *testing.T) {
	for _, date1904 := range []bool{false, true} {
		table := read(t, savedBook(t, func(f *excelize.File) {
			check(t, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}))
			check(t, f.SetSheetRow("Sheet1", "B3", &[]any{"date", "rounded", "cover", "number", "text", "formula"}))
			check(t, f.SetSheetRow("Sheet1", "B4", &[]any{time.Date(2019, 12, 31, 0, 0, 0, 0, time.UTC), 0.0513889, 0.07, 1.234, "1,234"}))
			check(t, f.SetCellFormula("Sheet1", "G4", "1+1"))
			for cell, format := range map[string]int{"C4": 2, "D4": 9} {
				style, err := f.NewStyle(&excelize.Style{NumFmt: format})
				check(t, err)
				check(t, f.SetCellStyle("Sheet1", cell, cell, style))
			}
		}), Options{})
		row := table.Rows[0]
		if got := row.Text(1); got != "2019-12-31" {
			t.Errorf("the date is %s", got)
		}
		for column, want := range map[int]Number{2: {Value: 0.0513889}, 3: {Value: 7, Percent: true}, 4: {Value: 1.234}} {
			if got, err := table.Number(row, column); got != want {
				t.Errorf("column %d is %+v (%v), want %+v", column, got, err, want)
			}
		}
		_, err := table.Number(row, 5)
		testenv.Fault(t, err, `sheet "Sheet1", row 4, column "text"`, "set decimal")
		_, err = table.Number(row, 6)
		testenv.Fault(t, err, "formula with no stored result")
	}
}

func TestSheetIsFoundOrAskedFor(t *testing.T) {
	path := saved(t, savedBook(t, func(f *excelize.File) {
		check(t, f.SetSheetCol("Sheet1", "A1", &[]any{"Read me", "These are our surveys."}))
		for _, name := range []string{"Kelp", "Urchin"} {
			_, err := f.NewSheet(name)
			check(t, err)
			check(t, f.SetSheetRow(name, "A1", &[]any{"year", name}))
			check(t, f.SetSheetRow(name, "A2", &[]any{2019, 1}))
		}
	}))
	for _, options := range []Options{{Wanted: []string{"year", "urchin"}}, {Sheet: "urchin "}} {
		if table, err := Read(t.Context(), path, options); err != nil || table.Format.Sheet != "Urchin" {
			t.Errorf("%+v: %v", options, err)
		}
	}
	_, err := Read(t.Context(), path, Options{Wanted: []string{"year"}})
	testenv.Fault(t, err, `"Kelp", "Urchin"`, "name one with sheet")
	_, err = Read(t.Context(), path, Options{Sheet: "Urchins"})
	testenv.Fault(t, err, `did you mean "Urchin"`)
}

func TestRealWorkbookAgreesWithExcelize(t *testing.T) {
	path := testenv.Shared(t, "data/california-landings/FB181_Table4_annual_landings_by_species_statewide.xlsx")
	f, err := excelize.OpenFile(path)
	check(t, err)
	for _, sheet := range f.GetSheetList() {
		want, err := f.GetRows(sheet, excelize.Options{RawCellValue: true})
		check(t, err)
		table, err := Read(t.Context(), path, Options{Sheet: sheet, NoHeader: true})
		if check(t, err); len(table.Rows) < 600 {
			t.Fatalf("%s has %d rows", sheet, len(table.Rows))
		}
		for _, row := range table.Rows {
			for column, cell := range want[row.Line-1] {
				if got := row.Text(column); got != Clean([]byte(cell)) {
					t.Fatalf("%s, row %d, column %d: %q, want %q", sheet, row.Line, column, got, cell)
				}
			}
		}
	}
}

const xmlSpreadsheetSample = `<?xml version="1.0" encoding="windows-1252"?>
<Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Styles><Style ss:ID="p"><NumberFormat ss:Format="0%"/></Style></Styles>
<Worksheet ss:Name="Notes"><Table><Row><Cell><Data ss:Type="String">About</Data></Cell></Row></Table></Worksheet>
<Worksheet ss:Name="Data"><Table>
<Row ss:Index="3"><Cell ss:Index="2" ss:MergeAcross="1"><Data ss:Type="String">North</Data></Cell><Cell><Data ss:Type="String">South</Data></Cell></Row>
<Row><Cell><Data ss:Type="String"><![CDATA[site]]></Data></Cell><Cell><Data ss:Type="String">n</Data></Cell><Cell><Data ss:Type="String">cover</Data></Cell><Cell><Data ss:Type="String">n</Data></Cell></Row>
<Row><Cell><ss:Data ss:Type="String"><B>Ba</B>h` + "\xed" + `a</ss:Data><Comment><Data>remark</Data></Comment></Cell><Cell ss:Index="3" ss:StyleID="p"><Data ss:Type="Number">0.35</Data></Cell><Cell><Data ss:Type="Number">1.234</Data></Cell></Row>
</Table></Worksheet></Workbook>`

func TestXMLSpreadsheet(t *testing.T) {
	table := read(t, xmlSpreadsheetSample, Options{})
	if got, want := show(table), "site|North / n|cover|South / n // Bahía||35%|1.234"; got != want || table.Rows[0].Line != 5 {
		t.Errorf("got %s in row %d", got, table.Rows[0].Line)
	}
	_, err := Read(t.Context(), saved(t, strings.TrimSuffix(xmlSpreadsheetSample, "</Table></Worksheet></Workbook>")), Options{})
	testenv.Fault(t, err, "cut short")
}

// zipBook makes a workbook whose sheet is written by the caller.
func zipBook(t testing.TB, sheet func(archive *zip.Writer)) string {
	t.Helper()
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for name, text := range map[string]string{
		"xl/workbook.xml": `<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/s.xml"/>` +
			`<Relationship Type="x/sharedStrings" Target="t.xml"/><Relationship Type="x/styles" Target="y.xml"/></Relationships>`,
		"xl/t.xml": `<sst><si><r><t>ye</t></r><r><t>ar</t></r><rPh><t>sound</t></rPh></si></sst>`,
		"xl/y.xml": `<styleSheet><cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="9"/></cellXfs></styleSheet>`,
	} {
		addPart(t, archive, name, text)
	}
	sheet(archive)
	check(t, archive.Close())
	return content.String()
}

func addPart(t testing.TB, archive *zip.Writer, name, text string) {
	t.Helper()
	part, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store})
	check(t, err)
	_, err = io.WriteString(part, text)
	check(t, err)
}

const sheetSample = `<worksheet><sheetData><row><c t="s"><v>0</v></c><c t="inlineStr"><is><t>n</t></is></c></row>` +
	`<row r="3"><c r="A3" s="1"><v>43672</v></c><c r="B3" s="2"><f>1/2</f><v>0.5</v></c></row></sheetData></worksheet>`

func bookOf(t testing.TB, sheet string) string {
	t.Helper()
	return zipBook(t, func(archive *zip.Writer) { addPart(t, archive, "xl/s.xml", sheet) })
}

func TestSheetThatStopsEarlyIsAFault(t *testing.T) {
	if got := show(read(t, bookOf(t, sheetSample), Options{})); got != "year|n // 2019-07-26|50%" {
		t.Errorf("got %s", got)
	}
	_, err := Read(t.Context(), saved(t, bookOf(t, strings.TrimSuffix(sheetSample, "</sheetData></worksheet>"))), Options{})
	testenv.Fault(t, err, "cut short")
}

func TestLimitsAreRefusedInLittleMemory(t *testing.T) {
	declaring := func(name string, size uint64) string {
		return saved(t, zipBook(t, func(archive *zip.Writer) {
			addPart(t, archive, "xl/other.xml", "")
			part, err := archive.CreateRaw(&zip.FileHeader{Name: name, UncompressedSize64: size, CompressedSize64: uint64(len(sheetSample))})
			check(t, err)
			_, err = io.WriteString(part, sheetSample)
			check(t, err)
		}))
	}
	huge := saved(t, "a,b\n")
	check(t, os.Truncate(huge, maxFileBytes+1)) // sparse, so it takes no room
	for _, c := range []struct{ path, want string }{
		{huge, "past the limit of 2 GB"},
		{declaring("xl/s.xml", 40<<30), "unzips to 40 GB, past the limit of 2 GB"},
		{declaring("xl/t.xml", 1<<30), "past the limit of 256 MB"},
		{declaring("xl/s.xml", 10), "damaged"}, // larger than it says
		{saved(t, bookOf(t, "<worksheet><row><c><v>"+strings.Repeat("1", 9<<20))), "limit of 8 MB"},
		{saved(t, "a,b\n1,"+strings.Repeat("x", 3<<20)), "limit of 1 MB"},
		{saved(t, "a,b\n1,2\n"+strings.Repeat("1,", 20000)), "limit of 16384 columns"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Read(t.Context(), c.path, Options{})
		runtime.ReadMemStats(&after)
		if testenv.Fault(t, err, c.want); after.TotalAlloc-before.TotalAlloc > 100<<20 {
			t.Errorf("%s took %d MB", c.want, (after.TotalAlloc-before.TotalAlloc)>>20)
		}
	}
}
