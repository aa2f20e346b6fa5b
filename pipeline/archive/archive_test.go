package archive

import (
	"bytes"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/pipeline/inputs"
	"github.com/holdfast/holdfast/reports/findings"
)

const projectText = `surveys:
  kelp: {file: kelp.csv, unit: count/m2}
  urchin: {file: urchin.csv, unit: count/m2}
reef: {forest_at_least: 0.5}
`

// sample is a run of two sites: A a forest and B bare, in 2020.
func sample(t testing.TB, dir string, overrides ...string) Record {
	t.Helper()
	project, err := config.Parse(filepath.Join(dir, config.FileName), []byte(projectText), overrides)
	if err != nil {
		t.Fatal(err)
	}
	now := time.Date(2027, 1, 1, 8, 0, 0, 0, time.UTC)
	return Record{
		Project: project, Version: "v1.0.0", Started: now, Now: func() time.Time { return now },
		Data: &inputs.Data{AsOf: 2020, Series: []findings.Series{
			{Name: "kelp", Unit: "count/m2", Points: []findings.Point{{Site: "A", Year: 2020, Value: 1}, {Site: "B", Year: 2020}}},
		}},
		Results: &findings.Results{Format: findings.Format, Reef: &findings.Reef{Sites: []findings.ReefSite{
			{ID: "A", Status: "forest", Forecast: []findings.Forecast{{Year: 2021, PForest: 0.8}}},
			{ID: "B", Status: "bare", Forecast: []findings.Forecast{{Year: 2021, PForest: 0.3}}},
		}}},
		Render: func(dir string, _ findings.Edition) error {
			return os.WriteFile(filepath.Join(dir, BriefFile), []byte("brief"), 0o600)
		},
	}
}

func save(t testing.TB, out string, record Record) Run {
	t.Helper()
	run, err := Of(record.Project.Origin.File).Save(t.Context(), out, record)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func TestRunsThatEndTogetherEachGetAFolder(t *testing.T) {
	dir := t.TempDir()
	var group sync.WaitGroup
	for range 4 {
		record := sample(t, dir)
		group.Go(func() {
			if _, err := Of(dir).Save(t.Context(), "", record); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	runs, err := Of(dir).List()
	testenv.OK(t, err)
	if len(runs) != 4 || runs[3].Manifest.ID != "2027-01-01T080000Z-4" {
		t.Fatalf("got %+v", runs)
	}
	for _, run := range runs {
		if flaws := run.Verify(); len(flaws) > 0 {
			t.Errorf("%s: %v", run.Dir, flaws)
		}
	}
}

func TestVerifyFindsChangedAndMissingFiles(t *testing.T) {
	run := save(t, "", sample(t, t.TempDir()))
	testenv.OK(t, os.WriteFile(run.Path(BriefFile), []byte("brieF"), 0o600))
	testenv.OK(t, os.Remove(run.Path(dataCopy)))
	manifest, err := os.ReadFile(run.Path(manifestFile))
	testenv.OK(t, err)
	testenv.OK(t, os.WriteFile(run.Path(manifestFile), bytes.Replace(manifest, []byte("v1.0.0"), []byte("v1.0.1"), 1), 0o600))
	want := []Flaw{{manifestFile, "changed"}, {BriefFile, "changed"}, {dataCopy, "missing"}}
	if diff := cmp.Diff(want, Open(run.Dir).Verify()); diff != "" {
		t.Error(diff)
	}
}

func TestAFailedRunLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	record := sample(t, dir)
	render := record.Render
	record.Render = func(dir string, edition findings.Edition) error {
		return errors.Join(render(dir, edition), errors.New("out of ink"))
	}
	for _, out := range []string{dir, filepath.Join(dir, "new")} {
		if _, err := Of(dir).Save(t.Context(), out, record); err == nil {
			t.Fatal("the failure was swallowed")
		}
		if left, _ := os.ReadDir(dir); len(left) > 0 {
			t.Errorf("with --out %s, left behind: %v", out, left)
		}
	}
}

func TestOutOverwritesNothing(t *testing.T) {
	dir := t.TempDir()
	testenv.OK(t, os.WriteFile(filepath.Join(dir, "notes.txt"), nil, 0o600))
	testenv.OK(t, Of(dir).Ready(dir))
	run := save(t, dir, sample(t, dir))
	if err := Of(dir).Ready(dir); !fault.Is(err) {
		t.Errorf("a second run was let in: %v", err)
	}
	if _, err := Of(dir).Save(t.Context(), dir, sample(t, dir, "seed=2")); !errors.Is(err, fs.ErrExist) || len(run.Verify()) > 0 {
		t.Errorf("a second run gave %v and left %v", err, run.Verify())
	}
}

func TestConfidentialValuesStayOutOfTheRunAndComeBackForARepeat(t *testing.T) {
	record := sample(t, t.TempDir())
	record.Data.Series = append(record.Data.Series, findings.Series{Name: "cod.catch", Confidential: true, Points: []findings.Point{{Year: 2020, Value: 987.654}}})
	run := save(t, "", record)
	for _, file := range append(run.Manifest.Outputs, findings.File{Path: manifestFile}) {
		if text, err := os.ReadFile(run.Path(file.Path)); err != nil || bytes.Contains(text, []byte("987.654")) {
			t.Errorf("%s holds the value (%v)", file.Path, err)
		}
	}
	_, data, err := run.Inputs()
	testenv.OK(t, err)
	if diff := cmp.Diff(record.Data.Series, data.Series); diff != "" {
		t.Error(diff)
	}
	testenv.OK(t, os.RemoveAll(filepath.Join(run.Dir, "..", ".confidential")))
	if flaws := run.Verify(); len(flaws) != 1 || flaws[0].Problem != "missing" {
		t.Errorf("without the confidential values: %v", flaws)
	}
}

func TestChangesNameTheirCause(t *testing.T) {
	none := []string{}
	for name, c := range map[string]struct {
		overrides []string
		change    func(*Record)
		want      findings.Causes
	}{
		"nothing that bears on the results": {[]string{"title=<New>", "schedule.cron=@monthly", "surveys.kelp.file=k2.csv"}, func(*Record) {},
			findings.Causes{NewSeries: none, RevisedSeries: none, Settings: none}},
		"new data": {nil, func(r *Record) {
			r.Data.Series[0].Points = append(r.Data.Series[0].Points, findings.Point{Site: "B", Year: 2021})
		}, findings.Causes{NewValues: 1, NewSeries: []string{"kelp"}, RevisedSeries: none, Settings: none}},
		"revised and withdrawn data": {nil, func(r *Record) { r.Data.Series[0].Points = []findings.Point{{Site: "A", Year: 2020, Value: 2}} },
			findings.Causes{RevisedValues: 2, NewSeries: none, RevisedSeries: []string{"kelp"}, Settings: none}},
		"settings": {[]string{"seed=2", "surveys.predator={file: p.csv, unit: count/m2}"}, func(*Record) {},
			findings.Causes{NewSeries: none, RevisedSeries: none, Settings: []string{"seed", "surveys.predator"}}},
		"data of a later year": {nil, func(r *Record) { r.Data.Waiting = 2 },
			findings.Causes{WaitingValues: 2, NewSeries: none, RevisedSeries: none, Settings: none}},
		"an earlier year": {nil, func(r *Record) { r.AsOfGiven, r.Data.AsOf, r.Data.Series[0].Points = true, 2019, nil },
			findings.Causes{NewSeries: none, RevisedSeries: none, Settings: []string{"--as-of"}}},
		"version": {nil, func(r *Record) { r.Version = "v1.1.0" },
			findings.Causes{NewSeries: none, RevisedSeries: none, Settings: none, Version: &findings.Shift{Kind: "version", Before: "v1.0.0", After: "v1.1.0"}}},
	} {
		dir := t.TempDir()
		save(t, "", sample(t, dir))
		second := sample(t, dir, c.overrides...)
		c.change(&second)
		edition, err := save(t, "", second).Edition()
		testenv.OK(t, err)
		if diff := cmp.Diff(c.want, edition.Changes.Causes); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestLastTimesForecastsAreScoredAgainstNewSurveys(t *testing.T) {
	dir := t.TempDir()
	first, second := save(t, "", sample(t, dir)), sample(t, dir)
	kelp := &second.Data.Series[0]
	kelp.Points = append(kelp.Points, findings.Point{Site: "A", Year: 2021, Value: 0.5}, findings.Point{Site: "B", Year: 2021, Value: 3})
	second.Results.Reef.Sites[1].Status = "forest"
	second.Results.Reef.Collapse.Estimate = 40
	second.Results.Policies = []findings.Policy{{Name: "Closed", Recommended: true}}
	changes, err := Compare(first, save(t, "", second))
	testenv.OK(t, err)
	// Both are forests: ((1-0.8)^2 + (1-0.3)^2) / 2, and B changed.
	if f := changes.Forecasts; f.N != 2 || f.Right != 1 || math.Abs(f.Brier-0.265) > 1e-12 || f.BrierNoChange != 0.5 {
		t.Errorf("got %+v", f)
	}
	want := []findings.Shift{{Kind: "status", ID: "B", Before: "bare", After: "forest"}, {Kind: "policy", After: "Closed"}}
	if diff := cmp.Diff(want, slices.Concat(changes.Sites, changes.Advice)); diff != "" {
		t.Error(diff)
	}
	if len(changes.Estimates) != 1 || changes.Estimates[0].Kind != findings.ShiftCollapse {
		t.Errorf("got %+v", changes.Estimates)
	}
}

func TestAYearThatComesInPartsIsStillScored(t *testing.T) {
	dir := t.TempDir()
	first, second := sample(t, dir), sample(t, dir)
	first.Data.Series[0].Points[1].Year = 2019
	first.Results.Reef.Sites[1].History = []findings.ReefYear{{Year: 2019}, {Year: 2020, PForest: 0.4}}
	second.Results.Reef.Sites[0].Status = "bare"
	changes, err := Compare(save(t, "", first), save(t, "", second))
	testenv.OK(t, err)
	if f := changes.Forecasts; f == nil || f.N != 1 || math.Abs(f.Brier-0.16) > 1e-12 || !changes.Sites[0].Inferred {
		t.Errorf("got %+v and %+v", f, changes.Sites)
	}
}

func TestATrialIsComparedWithOnlyForWantOfAnotherRun(t *testing.T) {
	dir := t.TempDir()
	since := func(overrides ...string) (run string, changes *findings.Changes) {
		edition, err := save(t, "", sample(t, dir, overrides...)).Edition()
		testenv.OK(t, err)
		return edition.Run.ID, edition.Changes
	}
	trial, _ := since("seed=2")
	plain, fromTrial := since()
	since("seed=3")
	if _, changes := since(); fromTrial.Since != trial || !fromTrial.SinceTrial || changes.Since != plain || changes.SinceTrial || !changes.Causes.None() {
		t.Errorf("got %+v, and then %+v", fromTrial, changes)
	}
}

func TestTwoProjectsCanShareAFolderOfCopies(t *testing.T) {
	shared := t.TempDir()
	north, south := save(t, "", sample(t, t.TempDir())), save(t, "", sample(t, t.TempDir()))
	for _, run := range []Run{north, south, south} {
		testenv.OK(t, run.CopyTo(shared))
	}
	if copies, err := (Archive{Dir: shared}).List(); err != nil || len(copies) != 2 || copies[1].Manifest.ProjectFile != south.Manifest.ProjectFile {
		t.Errorf("got %+v, %v", copies, err)
	}
}

func TestReissueKeepsTheEarlierReportsAndStillVerifies(t *testing.T) {
	run := save(t, "", sample(t, t.TempDir()))
	superseded, err := run.Reissue(func(dir string) error {
		return os.WriteFile(filepath.Join(dir, BriefFile), []byte("with a logo"), 0o600)
	})
	testenv.OK(t, err)
	if old, _ := os.ReadFile(filepath.Join(superseded, BriefFile)); string(old) != "brief" {
		t.Errorf("the earlier brief is now %q", old)
	}
	if flaws := Open(run.Dir).Verify(); len(flaws) > 0 {
		t.Error(flaws)
	}
}

func TestALaterFormatIsRefusedByName(t *testing.T) {
	dir := t.TempDir()
	testenv.OK(t, os.WriteFile(filepath.Join(dir, ResultsFile), []byte(`{"format": 99, "reef": "reshaped"}`), 0o600))
	if _, err := Open(dir).Results(); !fault.Is(err) || !bytes.Contains([]byte(err.Error()), []byte("upgrade Holdfast")) {
		t.Errorf("got %v", err)
	}
}
