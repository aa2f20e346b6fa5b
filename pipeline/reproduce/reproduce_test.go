package reproduce

import (
	"context"
	"errors"
	"maps"
	"testing"

	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/catalog"
)

// The counts pin what differs, so that a landmark cannot drift or be dropped unseen.
func TestVerdicts(t *testing.T) {
	type counts = map[models.Verdict]int
	for name, want := range map[string]counts{
		"cascade":    {models.Agrees: 37, models.Misprinted: 6, models.Differs: 2},
		"coralline":  {models.Agrees: 5, models.RestsOnAssumed: 2, models.Misprinted: 2},
		"rocky-reef": {models.Agrees: 17, models.Differs: 2},
		"coral-reef": {models.RestsOnAssumed: 30, models.Differs: 18},
	} {
		t.Run(name, func(t *testing.T) {
			if name == "coral-reef" {
				testenv.Long(t)
			}
			model, err := catalog.Find(name)
			if err != nil {
				t.Fatal(err)
			}
			landmarks, err := Landmarks(t.Context(), work.Pool{}, model)
			got := counts{}
			for _, landmark := range landmarks {
				got[landmark.Verdict()]++
				if verdict := landmark.Verdict(); (verdict == models.Differs || verdict == models.Misprinted) && landmark.Note == "" {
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
	if got := (models.Landmark{Published: 1, Ours: 2, Tolerance: 0.5, Assumed: true}).Verdict(); got != models.Differs {
		t.Errorf("got %q", got)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, model := range catalog.All() {
		if _, err := Landmarks(ctx, work.Pool{}, model); model.HasRates() && !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", model.Name, err)
		}
	}
}
