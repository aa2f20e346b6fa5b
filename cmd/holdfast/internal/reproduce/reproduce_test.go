package reproduce

import (
	"context"
	"errors"
	"maps"
	"testing"

	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/models/catalog"
)

// The counts pin what differs, so that a landmark cannot drift or be dropped unseen.
func TestVerdicts(t *testing.T) {
	type counts = map[Verdict]int
	for name, want := range map[string]counts{
		"cascade":    {Agrees: 37, Misprinted: 6, Differs: 2},
		"coralline":  {Agrees: 5, RestsOnAssumed: 2, Misprinted: 2},
		"rocky-reef": {Agrees: 17, Differs: 2},
		"invasion":   {Agrees: 1, RestsOnAssumed: 14, Differs: 2},
		"coral-reef": {RestsOnAssumed: 30, Differs: 18},
	} {
		t.Run(name, func(t *testing.T) {
			if name == "coral-reef" {
				testenv.Long(t)
			}
			model, err := catalog.Find(name)
			if err != nil {
				t.Fatal(err)
			}
			landmarks, err := Landmarks(t.Context(), model, 0)
			got := counts{}
			for _, landmark := range landmarks {
				got[landmark.Verdict()]++
				if verdict := landmark.Verdict(); (verdict == Differs || verdict == Misprinted) && landmark.Note == "" {
					t.Errorf("%s differs with no word of why", landmark.Quantity)
				}
			}
			if err != nil || !maps.Equal(got, want) {
				t.Errorf("got %v and %v, want %v", got, err, want)
			}
		})
	}
}

func TestAssumedValuesDoNotExcuseAMiss(t *testing.T) {
	if got := (Landmark{Published: 1, Ours: 2, Tolerance: 0.5, Assumed: true}).Verdict(); got != Differs {
		t.Errorf("got %q", got)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, model := range catalog.All() {
		if _, err := Landmarks(ctx, model, 0); model.HasRates() && !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", model.Name, err)
		}
	}
}
