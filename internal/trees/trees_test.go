package trees

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/internal/work"
)

// uniform draws predictors on 0 to 1, and a response with normal noise.
func uniform(rows, predictors int, noise float64, response func(x []float64) float64) Data {
	rng := random.Seed(7).Stream()
	data := Data{Predictors: make([][]float64, predictors)}
	x := make([]float64, predictors)
	for range rows {
		for j := range x {
			x[j] = rng.Float64()
			data.Predictors[j] = append(data.Predictors[j], x[j])
		}
		data.Response = append(data.Response, response(x)+noise*rng.NormFloat64())
	}
	return data
}

func forestOf(t testing.TB, pool work.Pool, data Data, trees int) Forest {
	t.Helper()
	forest, err := GrowForest(t.Context(), pool, random.Seed(1), data, trees)
	if err != nil {
		t.Fatal(err)
	}
	return forest
}

func prunedOf(t *testing.T, data Data) (*Tree, float64) {
	t.Helper()
	tree, explained, err := GrowPruned(t.Context(), work.Serial(), random.Seed(1), data)
	if err != nil {
		t.Fatal(err)
	}
	return tree, explained
}

// In an additive model, shuffling a predictor raises the squared error by twice
// the variance of its term: 2 × 9/12 for 3x, and 2 × 1/4 for a step of 1 at a half.
func TestImportanceIsTwiceEachTermsVariance(t *testing.T) {
	data := uniform(4000, 6, 0.1, func(x []float64) float64 { return 3*x[0] + math.Round(x[1]) })
	forest := forestOf(t, work.Serial(), data, 60)
	for j, want := range []float64{1.5, 0.5, 0, 0, 0, 0} {
		if got := forest.Importance[j]; math.Abs(got-want) > 0.1*want+0.005 {
			t.Errorf("predictor %d: importance %.3f, want %.3f", j, got, want)
		}
	}
	// The noise is 1% of the variance, so no honest forest explains over 0.99.
	if forest.Explained < 0.95 || forest.Explained > 0.991 {
		t.Errorf("explained %.3f, want 0.95 to 0.99", forest.Explained)
	}
}

func TestNoiseIsNotExplained(t *testing.T) {
	data := uniform(600, 4, 1, func([]float64) float64 { return 0 })
	if forest := forestOf(t, work.Serial(), data, 50); forest.Explained > 0.02 {
		t.Errorf("the forest explains %.3f of pure noise", forest.Explained)
	}
	if tree, _ := prunedOf(t, data); tree.Below != nil {
		t.Errorf("pure noise is split on predictor %d", tree.Predictor)
	}
}

func TestAConstantResponseGivesNothing(t *testing.T) {
	data := uniform(100, 3, 0, func([]float64) float64 { return 0.1 })
	if diff := cmp.Diff(Forest{Importance: []float64{0, 0, 0}}, forestOf(t, work.Serial(), data, 10)); diff != "" {
		t.Error(diff)
	}
	if tree, explained := prunedOf(t, data); tree.Below != nil || tree.Mean != 0.1 || explained != 0 {
		t.Errorf("got %+v, explaining %v", tree, explained)
	}
}

func TestForestIsTheSameOnAnyWorkers(t *testing.T) {
	data := uniform(300, 5, 0.3, func(x []float64) float64 { return x[0] * x[1] })
	if diff := cmp.Diff(forestOf(t, work.Serial(), data, 45), forestOf(t, work.Pool{Workers: 3}, data, 45)); diff != "" {
		t.Error(diff)
	}
}

func TestPrunedTreeFindsTheSteps(t *testing.T) {
	tree, explained := prunedOf(t, uniform(2000, 5, 0.3, func(x []float64) float64 {
		switch {
		case x[3] < 0.3:
			return 5
		case x[1] < 0.6:
			return 1
		}
		return 2
	}))
	if tree.Predictor != 3 || math.Abs(tree.At-0.3) > 0.005 || tree.Above.Predictor != 1 || math.Abs(tree.Above.At-0.6) > 0.005 {
		t.Fatalf("splits are %+v and %+v", tree, tree.Above)
	}
	for i, leaf := range []*Tree{tree.Below, tree.Above.Below, tree.Above.Above} {
		if want := []float64{5, 1, 2}[i]; leaf.Below != nil || math.Abs(leaf.Mean-want) > 0.04 {
			t.Errorf("leaf %d is %+v, want a mean of %v", i, leaf, want)
		}
	}
	// The steps have a variance of 2.88, and the noise one of 0.09.
	if math.Abs(explained-2.88/2.97) > 0.01 {
		t.Errorf("explained %.3f, want 0.97", explained)
	}
}

// A split that explains little stays where those under it pay for it, and a
// weak one under a strong one goes alone.
func TestWorthFollowsTheWeakestLink(t *testing.T) {
	fork := func(explains float64, below, above *Tree) *Tree {
		return &Tree{Explains: explains, Below: below, Above: above}
	}
	leaf := &Tree{}
	tree := fork(0.02, fork(0.4, fork(0.03, leaf, leaf), leaf), fork(0.3, leaf, leaf))
	tree.rate()
	got := []float64{tree.worth, tree.Below.worth, tree.Below.Below.worth, tree.Above.worth}
	for i, want := range []float64{(0.02 + 0.4 + 0.3) / 3, 0.4, 0.03, 0.3} {
		if math.Abs(got[i]-want) > 1e-12 {
			t.Errorf("worths are %v; number %d should be %v", got, i, want)
		}
	}
}

func TestBestSplitAgreesWithBruteForce(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		n := rapid.IntRange(2, 150).Draw(t, "rows")
		column := rapid.SliceOfN(rapid.Map(rapid.IntRange(0, 90), func(i int) float64 { return float64(i) }), n, n)
		data := Data{Predictors: [][]float64{column.Draw(t, "x0"), column.Draw(t, "x1")}, Response: column.Draw(t, "y")}
		least := float64(rapid.IntRange(1, 4).Draw(t, "least"))
		b := bin(data, 256)
		var samples []sample
		for row, y := range b.response {
			samples = append(samples, sample{int32(row), total{1, y}})
		}
		want := sumOfSquares(samples)
		for _, x := range data.Predictors {
			for _, at := range x {
				var sides [2][]sample
				for row, s := range samples {
					if x[row] < at {
						sides[0] = append(sides[0], s)
					} else {
						sides[1] = append(sides[1], s)
					}
				}
				if float64(min(len(sides[0]), len(sides[1]))) >= least {
					want = min(want, sumOfSquares(sides[0])+sumOfSquares(sides[1]))
				}
			}
		}
		got, s := sumOfSquares(samples), newSplitter(b, least)
		if best, found := s.best(samples, totalOf(samples), []int{0, 1}); found {
			below := s.partition(samples, best)
			got = sumOfSquares(samples[:below]) + sumOfSquares(samples[below:])
		}
		if math.Abs(got-want) > 1e-6 {
			t.Fatalf("the split leaves %v, and the best leaves %v", got, want)
		}
	})
}

func BenchmarkForest(b *testing.B) {
	data := uniform(4000, 24, 0.05, func(x []float64) float64 { return x[0]*x[1] + max(x[2]-x[3], 0) })
	for b.Loop() {
		forestOf(b, work.Serial(), data, 500)
	}
}
