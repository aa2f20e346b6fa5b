package random

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestKeysThatDifferGiveUnrelatedStreams(t *testing.T) {
	const n = 4000
	pairs := map[string][2]Key{
		"seeds":    {Seed(1), Seed(2)},
		"names":    {Seed(1).Named("a"), Seed(1).Named("b")},
		"order":    {Seed(1).At(1).At(2), Seed(1).At(2).At(1)},
		"overlaps": {Seed(1).At(2), Seed(2).At(1)},
	}
	for name, keys := range pairs {
		x, y := make([]float64, n), make([]float64, n)
		for i := range n {
			x[i], y[i] = keys[0].At(i).Stream().Float64(), keys[1].At(i).Stream().Float64()
		}
		if r := stat.Correlation(x, y, nil); math.Abs(r) > 4/math.Sqrt(n) {
			t.Errorf("%s: correlation %.3f", name, r)
		}
	}
}

func TestOneKeyGivesOneStream(t *testing.T) {
	a, b := Seed(7).Named("site").Stream(), Seed(7).Named("site").Stream()
	if a.Uint64() != b.Uint64() {
		t.Error("the same key gave two streams")
	}
}
