package brief

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"codeberg.org/go-fonts/liberation/liberationserifregular"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/reports/findings"
	"github.com/holdfast/holdfast/templates"
)

func styleOf(t *testing.T, report config.Report, files map[string]string) (*Style, error) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return LoadStyle(&config.Project{Report: report, Origin: config.Origin{File: filepath.Join(dir, "holdfast.yaml")}})
}

func worded(t *testing.T, text string) (*Style, error) {
	t.Helper()
	return styleOf(t, config.Report{Templates: []string{"ours.tmpl"}}, map[string]string{"ours.tmpl": text})
}

func oneStock() findings.Edition {
	return findings.Edition{Results: &findings.Results{Title: "Lobster", Stocks: []findings.Stock{stock("lobster", "Spiny lobster")}}}
}

func TestHouseStyle(t *testing.T) {
	var logo bytes.Buffer
	if err := png.Encode(&logo, image.NewNRGBA64(image.Rect(0, 0, 123, 45))); err != nil {
		t.Fatal(err)
	}
	style, err := styleOf(t,
		config.Report{Agency: "Te Tari o te Moana", Logo: "logo.png", Font: "serif.ttf", Paper: config.PaperLetter, Templates: []string{"ours.tmpl"}},
		map[string]string{
			"logo.png": logo.String(), "serif.ttf": string(liberationserifregular.TTF),
			"ours.tmpl": "\ufeff{{define \"finding on stocks\"}}\r\n{{template \"ours\" .}}{{end}}\r\n" +
				`{{define "ours"}}We assessed {{len .Stocks}}.{{end}}{{define "label.figure"}}Plate {{.}}{{end}}{{define "limits"}}{{end}}`,
		})
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(style.Files(), " "); got != "serif.ttf logo.png ours.tmpl" {
		t.Errorf("files: %s", got)
	}
	e := oneStock()
	e.Results.Title = "昆布 🦞"
	dir, warnings := write(t, style, e, 0)
	wantAll(t, strings.Join(warnings, ""), "昆 (U+6606)", "U+1F99E", "report.font")
	wantAll(t, read(t, dir, "brief.md"), "昆布 🦞", "Te Tari o te Moana", "We assessed 1.", "Plate 1", "!Limits of the method")
	wantAll(t, read(t, dir, "figures", "summary.svg"), "Liberation Serif")
	pdf := filepath.Join(dir, "brief.pdf")
	wantAll(t, output(t, "pdfinfo", pdf), "(letter)", "Te Tari o te Moana")
	wantAll(t, strings.Join(strings.Fields(output(t, "pdfimages", "-list", pdf)), " "), "image 123 45")
}

func TestBadStyleFilesAreAllNamed(t *testing.T) {
	_, err := styleOf(t,
		config.Report{Logo: "logo.svg", Font: "font.otf", FontBold: "cut.ttf", Templates: []string{"none.tmpl", "."}},
		map[string]string{"logo.svg": "<svg/>", "font.otf": "OTTO", "cut.ttf": string(liberationserifregular.TTF[:5000])})
	if !fault.Is(err) {
		t.Fatalf("got %v", err)
	}
	wantAll(t, err.Error(), "report.logo: logo.svg", "report.font: font.otf", "report.font_bold: cut.ttf", "there is no file none.tmpl", "report.templates[1]")
}

func TestBrokenWordingIsCaughtBeforeARun(t *testing.T) {
	for text, want := range map[string]string{
		"\n{{define \"limits\"}}{{if .Reefs}}":                                    "line 2",
		`{{define "limts"}}x{{end}}`:                                              `did you mean "limits"`,
		"{{define \"limits\"}}{{if .Simulated}}\n{{.Reefs.Forsts}}{{end}}{{end}}": "line 2: <.Reefs.Forsts>",
		`{{define "limits"}}{{mony 1}}{{end}}`:                                    `"mony" not defined`,
		`{{define "limits"}}{{percent .Title}}{{end}}`:                            "expected float64",
		`{{define "limits"}}{{template "gone"}}{{end}}`:                           `"gone" not defined`,
		`{{define "limits"}}{{label "forrest"}}{{end}}`:                           `did you mean "label.forest"`,
		`{{define "limits"}}{{template "limits" .}}{{end}}`:                       "includes itself",
		`{{define "label.to"}}{{label "to"}}{{end}}`:                              "uses labels",
		`{{define "label.forest"}}{{.Name}}{{end}}`:                               "Name",
		"{{define \"limits\"}}\n![reef-mop] x{{end}}":                             `line 2: there is no figure "reef-mop"`,
		"\n\nOur own words":                                                       "line 3: text outside a definition",
		"caf\xe9":                                                                 "UTF-8",
	} {
		if _, err := worded(t, text); !fault.Is(err) || !strings.HasPrefix(err.Error(), "ours.tmpl") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

// As a project's own, the built-in wording is type-checked in every branch.
func TestTheBuiltInWordingPassesTheChecks(t *testing.T) {
	if _, err := worded(t, templates.Brief()); err != nil {
		t.Error(err)
	}
}

func TestWordingThatFailsInARunGivesWayToTheBuiltIn(t *testing.T) {
	style, err := worded(t, `{{define "finding on stocks"}}{{.Reefs.Total}} reefs{{end}}`)
	if err != nil {
		t.Fatal(err)
	}
	dir, warnings := write(t, style, oneStock(), 0)
	wantAll(t, strings.Join(warnings, ""), "ours.tmpl: line 1")
	wantAll(t, read(t, dir, "brief.md"), "Spiny lobster is likely healthy")
}
