// Package dense does arithmetic on tiny square matrices, stored by rows, without
// allocating. At this size a call into LAPACK costs more than the arithmetic.
package dense

import "math"

// Dot returns the product of a vector and the row with which a matrix begins.
func Dot(matrix, vector []float64) float64 {
	sum := 0.0
	for j, entry := range matrix[:len(vector)] {
		sum += entry * vector[j]
	}
	return sum
}

// Apply sets product to a matrix times a vector.
func Apply(product, matrix, vector []float64) {
	for i := range product {
		product[i] = Dot(matrix[i*len(vector):], vector)
	}
}

// Invert replaces a matrix by its inverse, by Gauss-Jordan elimination with row
// pivoting; pivots is work space with one place for each row. A singular matrix
// yields values that are not finite.
func Invert(matrix []float64, pivots []int) {
	n := len(pivots)
	for c := range n {
		best := c
		for r := c + 1; r < n; r++ {
			if math.Abs(matrix[r*n+c]) > math.Abs(matrix[best*n+c]) {
				best = r
			}
		}
		pivots[c] = best
		row := matrix[c*n : c*n+n]
		if best != c {
			for j := range row {
				row[j], matrix[best*n+j] = matrix[best*n+j], row[j]
			}
		}
		scale := 1 / row[c]
		row[c] = 1
		for j := range row {
			row[j] *= scale
		}
		for r := range n {
			other := matrix[r*n:][:len(row)]
			if factor := other[c]; r != c && factor != 0 {
				other[c] = 0
				for j, entry := range row {
					other[j] -= factor * entry
				}
			}
		}
	}
	for c := n - 1; c >= 0; c-- {
		if p := pivots[c]; p != c {
			for r := range n {
				matrix[r*n+c], matrix[r*n+p] = matrix[r*n+p], matrix[r*n+c]
			}
		}
	}
}
