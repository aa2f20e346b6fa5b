package simcoast

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/holdfast/holdfast/internal/testenv"
)

var update = flag.Bool("update", false, "write the simulated data into the template")

func TestExampleFilesAreWhatTheGeneratorWrites(t *testing.T) {
	_, files := Example()
	for name, want := range files {
		path := filepath.Join(testenv.Root(t), "templates", "projects", "kelp", name)
		if *update {
			testenv.OK(t, os.WriteFile(path, want, 0o600))
		}
		got := testenv.Must(os.ReadFile(path))
		if diff := cmp.Diff(string(want), string(got)); diff != "" {
			t.Errorf("%s is stale; run go generate ./internal/simcoast\n%s", name, diff)
		}
	}
}

// At the paper's 0.72668 urchins kelp rests at 9.75800 or 0.05472, and the
// three equilibria add to the capacity of 10.
func TestKelpChanceMatchesThePaper(t *testing.T) {
	k := Kelp{Recovery: 0.609199, Collapse: 7.695386, ForestHolds: 0.5, BarrenHolds: 0.5, Ceiling: 1}
	basin := (9.758 - (10 - 9.758 - 0.05472)) / (9.758 - 0.05472)
	for forest, want := range map[bool]float64{true: 0.5 + basin/2, false: basin / 2} {
		if got := k.Chance(forest, 0.72668); got < want-1e-4 || got > want+1e-4 {
			t.Errorf("from forest %v: %.5f, want %.5f", forest, got, want)
		}
	}
}
