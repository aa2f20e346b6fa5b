package coralreef

import (
	"math"
	"testing"
)

func TestOvergrowthIsAHillFunction(t *testing.T) {
	for _, slope := range []float64{1, 2.5, 7, 100} {
		for _, algae := range []float64{0, 1e-300, 0.1, 0.3, 0.9} {
			want := math.Pow(algae, slope) / (math.Pow(algae, slope) + math.Pow(0.3, slope))
			if got := (&reef{slope: slope, halfCover: 0.3}).overgrowth(algae); !(math.Abs(got-want) <= 1e-12*want) {
				t.Errorf("slope %g, algae %g: got %g, want %g", slope, algae, got, want)
			}
		}
	}
}
