package arith

import (
	"math"
	"testing"
)

func TestSumDoesNotDependOnAlignment(t *testing.T) {
	space := make([]float64, 4)
	for offset := range 2 {
		values := space[offset:][:3]
		copy(values, []float64{1e16, 1, -1e16})
		if got := Sum(values); got != 0 { // the 1 is lost in rounding, if the order holds
			t.Errorf("at offset %d the sum is %v", offset, got)
		}
	}
}

func TestLogSDGivesBackTheCV(t *testing.T) {
	// A lognormal's variance over its squared mean is exp(sd²) - 1.
	if cv := math.Sqrt(math.Expm1(Square(LogSD(0.3)))); math.Abs(cv-0.3) > 1e-12 {
		t.Errorf("got %v", cv)
	}
}

func TestMeanChange(t *testing.T) {
	for _, c := range []struct {
		before float64
		values []float64
		want   float64
	}{{5, []float64{5, 5}, 0}, {0, []float64{0}, 0}, {4, []float64{0, 4, 0}, 2}, {3, []float64{1}, 1}} {
		if got := MeanChange(c.before, c.values); got != c.want {
			t.Errorf("%v after %v: got %v, want %v", c.values, c.before, got, c.want)
		}
	}
}
