package config

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/testenv"
)

const smallProject = `version: 1
title: Île-à-Vache
surveys:
  kelp: &kelp
    file: data\kelp.csv
    where: {Site.Code: [NO, 007, null], Depth m: 1e1}
    unit: count/m2
  urchin:
    <<: *kelp
    file: urchin.csv
reef:
  forest_at_least: 0.05 # assumed; one plant in 20 m2
`

func parseText(t *testing.T, text string, overrides ...string) *Project {
	t.Helper()
	project, err := Parse("p.yaml", []byte(text), overrides)
	if err != nil {
		t.Fatal(err)
	}
	return project
}

func effective(t *testing.T, project *Project) string {
	t.Helper()
	text, err := json.MarshalIndent(project, "", " ")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestNamesOfColumnsAndSitesSurviveAsWritten(t *testing.T) {
	project := parseText(t, smallProject)
	want := map[string][]string{"Site.Code": {"NO", "007", "null"}, "Depth m": {"1e1"}}
	if diff := cmp.Diff(want, project.Surveys.Urchin.Where); diff != "" {
		t.Error(diff)
	}
	if got := project.Path(project.Surveys.Kelp.File); got != filepath.Join("data", "kelp.csv") {
		t.Errorf("the Windows path became %q", got)
	}
	if got := project.Surveys.Urchin.File; got != "urchin.csv" {
		t.Errorf("the merged key beat the section's own: %q", got)
	}
}

func TestTheProjectIsTheSameHoweverItWasSaved(t *testing.T) {
	want := effective(t, parseText(t, smallProject))
	for name, encoder := range map[string]encoding.Encoding{
		"UTF-8 with a mark": unicode.UTF8BOM,
		"UTF-16":            unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16, no mark":   unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"Windows-1252":      charmap.Windows1252,
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			saved, err := encoder.NewEncoder().String(strings.ReplaceAll(smallProject, "\n", lineEnd))
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(want, effective(t, parseText(t, saved))); diff != "" {
				t.Errorf("%s with %q: %s", name, lineEnd, diff)
			}
		}
	}
}

func TestFaultsNameTheLineAndTheMend(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"title:", "titel:", `p.yaml: line 2, titel: unknown key; did you mean "title"?`},
		{"0.05", "0,05", `line 12, reef.forest_at_least: "0,05" cannot be read; write a number with a decimal point`},
		{"0.05", ".nan", `".nan" cannot be read`},
		{"0.05", "", "this key has no value"},
		{"0.05", "[1, 2]", "needs one value"},
		{"version: 1", "version: 2\nnew_key: 1", "line 1, version: this Holdfast reads version 1"},
		{"reef:", "title: again\nreef:", "line 11, title: this key is also on line 2"},
		{"urchin.csv", `"data\new.csv"`, "single quotes"},
		{"urchin.csv", `"data\kelp.csv"`, "single quotes"},
		{"  forest", "\tforest", "indent with spaces"},
		{"reef:", "---\nreef:", "a second document"},
		{"[NO, 007, null]", "[]", "this list is empty"},
		{"title: Île-à-Vache", "title: &a [*a]", "anchors repeat"},
		{"title: Île-à-Vache", "sites: list.csv", "needs keys of its own"},
	} {
		_, err := Parse("p.yaml", []byte(strings.Replace(smallProject, c.old, c.new, 1)), nil)
		if !fault.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %q got %v, want %q", c.new, err, c.want)
		}
	}
}

func TestEveryFaultIsListedOnce(t *testing.T) {
	text := strings.NewReplacer("title:", "titel:", "0.05", "lots").Replace(smallProject)
	_, err := Parse("p.yaml", []byte(text), []string{"sede=2"})
	if err == nil || strings.Count(err.Error(), "\n") != 2 {
		t.Errorf("want three faults, got %v", err)
	}
}

func TestFlagsBeatTheEnvironmentWhichBeatsTheFile(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, FileName), []byte(smallProject), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("HOLDFAST_SEED", "5")
	t.Setenv("HOLDFAST_REEF_HINDCAST", "false")
	t.Setenv("HOLDFAST_SEEED", "6")
	t.Setenv(PasswordVariable, "hunter2")
	project, err := Load(dir, []string{"seed=0", "surveys.kelp.where.Site.Code=[A, B]", "title=a: b"})
	if err != nil {
		t.Fatal(err)
	}
	if project.Seed != 0 || project.Reef.Hindcast || project.Title != "a: b" {
		t.Errorf("seed %d, hindcast %v, title %q", project.Seed, project.Reef.Hindcast, project.Title)
	}
	if kelp, urchin := project.Surveys.Kelp.Where["Site.Code"], project.Surveys.Urchin.Where["Site.Code"]; len(kelp) != 2 || len(urchin) != 3 {
		t.Errorf("the override gave kelp %v and urchins %v", kelp, urchin)
	}
	if w := project.Origin.Warnings; len(w) != 1 || !strings.Contains(w[0], "did you mean HOLDFAST_SEED?") {
		t.Errorf("warnings: %q", w)
	}
	again := parseText(t, string(project.Origin.Text), project.Origin.Overrides...)
	if diff := cmp.Diff(effective(t, project), effective(t, again)); diff != "" {
		t.Error(diff)
	}
}

func TestTheChannelIslandsCaseListsWhatItAssumes(t *testing.T) {
	project, err := Load(testenv.Shared(t, "cases/channel-islands/holdfast.yaml"), []string{"stocks.red_urchin.priors.r.median=0.4", "policies="})
	if err != nil {
		t.Fatal(err)
	}
	if project.Policies != nil {
		t.Error("an empty override left the section in place")
	}
	for _, want := range []Assumption{
		{Key: "sites.default_area", Value: "10 ha"},
		{Key: "reef.forest_at_least", Value: "0.05", Note: "in the kelp survey's unit"},
		{Key: "stocks[1].priors.r", Value: "median 0.4, cv 0.5"},
		{Key: "controls.restoration_cost", Value: "name cheap, factor 0.5, probability 0.5; name dear, factor 3, probability 0.5", Note: "what work on bare reef costs, as a multiple of the above"},
	} {
		if !slices.Contains(project.Origin.Assumptions, want) {
			t.Errorf("%+v is not among %+v", want, project.Origin.Assumptions)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(smallProject), "seed=2")
	starters, _ := filepath.Glob("../templates/projects/*/holdfast.yaml")
	for _, file := range starters {
		text, err := os.ReadFile(file)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text, "stocks.0.priors.r={median: 1, cv: 2}")
	}
	f.Fuzz(func(t *testing.T, text []byte, assignment string) {
		project, err := Parse("p.yaml", text, []string{assignment})
		if err != nil {
			if !fault.Is(err) {
				t.Fatalf("not reported as bad input: %v", err)
			}
			return
		}
		effective(t, project)
	})
}
