package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestInvertAgreesWithLAPACK(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		n := 2 + trial%5
		matrix := make([]float64, n*n)
		for i := 1; i < len(matrix); i++ { // the first pivot is zero
			matrix[i] = random.NormFloat64()
		}
		var want mat.Dense
		if err := want.Inverse(mat.NewDense(n, n, slices.Clone(matrix))); err != nil {
			t.Fatal(err)
		}
		Invert(matrix, make([]int, n))
		if !floats.EqualApprox(matrix, want.RawMatrix().Data, 1e-8) {
			t.Fatalf("got %v, want %v", matrix, want.RawMatrix().Data)
		}
	}
}

func TestSingularMatrixIsNotFinite(t *testing.T) {
	matrix := []float64{1, 2, 2, 4}
	Invert(matrix, make([]int, 2))
	if sum := floats.Sum(matrix); !math.IsNaN(sum) && !math.IsInf(sum, 0) {
		t.Errorf("got %v", matrix)
	}
}
