package infer

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/holdfast/holdfast/internal/arith"
)

// metric maps whitened coordinates y to parameters x = L y, where L is lower
// triangular in its leading block and diagonal after it.
type metric struct {
	dense        int
	lower, upper *mat.Dense // the block and its transpose, so that both are read by row
	scale        []float64  // the diagonal; unused within the block
}

func newMetric(dim, dense int, guess []float64) *metric {
	m := &metric{dense: dense, scale: make([]float64, dim)}
	for i := range m.scale {
		m.scale[i] = 1
		if i < len(guess) && guess[i] > 0 && arith.Finite(guess[i]) {
			m.scale[i] = guess[i]
		}
	}
	if dense > 0 {
		m.setBlock(mat.NewDiagDense(dense, m.scale[:dense]))
	}
	return m
}

func (m *metric) setBlock(lower mat.Matrix) {
	m.lower, m.upper = mat.DenseCopyOf(lower), mat.DenseCopyOf(lower.T())
}

func (m *metric) unwhiten(x, y []float64) {
	for i := range m.dense {
		x[i] = dot(m.lower.RawRowView(i)[:i+1], y[:i+1])
	}
	floats.MulTo(x[m.dense:], m.scale[m.dense:], y[m.dense:])
}

func (m *metric) whiten(y, x []float64) {
	for i := range m.dense {
		row := m.lower.RawRowView(i)
		y[i] = (x[i] - dot(row[:i], y[:i])) / row[i]
	}
	floats.DivTo(y[m.dense:], x[m.dense:], m.scale[m.dense:])
}

func (m *metric) whitenGradient(whitened, grad []float64) {
	for i := range m.dense {
		whitened[i] = dot(m.upper.RawRowView(i)[i:], grad[i:m.dense])
	}
	floats.MulTo(whitened[m.dense:], m.scale[m.dense:], grad[m.dense:])
}

// learn rescales the space so that positions and gradients spread alike. For a
// normal density the covariance of the gradients is the inverse of that of the
// positions, so their geometric mean finds the shape from very few draws.
func (m *metric) learn(window *moments) {
	// Both spreads are shrunk toward 1, which leaves unexplored directions as they were.
	ridge := 1 / window.count
	for i := m.dense; i < len(m.scale); i++ {
		position, gradient := window.position.squares[i]/window.count, window.gradient.squares[i]/window.count
		if factor := math.Pow((position+ridge)/(gradient+ridge), 0.25); factor > 0 && arith.Finite(factor) {
			m.scale[i] *= factor
		}
	}
	if m.dense == 0 {
		return
	}
	ridge *= max(1, float64(m.dense)/10)
	factor, ok := balance(window.position.covariance(window.count, ridge), window.gradient.covariance(window.count, ridge))
	if ok {
		var lower mat.Dense
		lower.Mul(m.lower, mat.DenseCopyOf(factor))
		m.setBlock(&lower)
	}
}

// balance returns the Cholesky factor of the S for which S G S = P.
func balance(p, g *mat.SymDense) (*mat.TriDense, bool) {
	// With G = U'U, S is the square root of U P U', taken back through U.
	var cholesky mat.Cholesky
	var u, inverse, factor mat.TriDense
	if !cholesky.Factorize(g) {
		return nil, false
	}
	cholesky.UTo(&u)
	var root mat.SymDense
	if inverse.InverseTri(&u) != nil || root.PowPSD(sandwich(&u, p), 0.5) != nil || !cholesky.Factorize(sandwich(&inverse, &root)) {
		return nil, false
	}
	cholesky.LTo(&factor)
	return &factor, arith.Finite(mat.Sum(&factor))
}

// sandwich returns A S A'.
func sandwich(a mat.Matrix, s *mat.SymDense) *mat.SymDense {
	// Dense copies take gonum's fast path; a triangle times a symmetric matrix does not.
	outer := mat.DenseCopyOf(a)
	var half, product mat.Dense
	half.Mul(outer, mat.DenseCopyOf(s))
	product.Mul(&half, outer.T())
	return mat.NewSymDense(s.SymmetricDim(), product.RawMatrix().Data)
}

// moments gathers the spread of a window's positions and gradients.
type moments struct {
	count              float64
	position, gradient spread
}

func newMoments(dim, dense int) *moments {
	return &moments{position: newSpread(dim, dense), gradient: newSpread(dim, dense)}
}

func (m *moments) add(p *point) {
	m.count++
	m.position.add(p.position, m.count)
	m.gradient.add(p.gradient, m.count)
}

// spread is Welford's running sum of squares, with products in the leading block.
type spread struct {
	mean, squares, gap []float64
	products           *mat.SymDense
}

func newSpread(dim, dense int) spread {
	s := spread{mean: make([]float64, dim), squares: make([]float64, dim), gap: make([]float64, dim)}
	if dense > 0 {
		s.products = mat.NewSymDense(dense, nil)
	}
	return s
}

func (s *spread) add(x []float64, count float64) {
	share := (count - 1) / count
	for i := range x {
		s.gap[i] = x[i] - s.mean[i]
		s.mean[i] += s.gap[i] / count
		s.squares[i] += share * s.gap[i] * s.gap[i]
	}
	if s.products != nil {
		n := s.products.SymmetricDim()
		s.products.SymRankOne(s.products, share, mat.NewVecDense(n, s.gap[:n]))
	}
}

func (s *spread) covariance(count, ridge float64) *mat.SymDense {
	var c mat.SymDense
	c.ScaleSym(1/count, s.products)
	for i := range c.SymmetricDim() {
		c.SetSym(i, i, c.At(i, i)+ridge)
	}
	return &c
}

// dot adds in a fixed order. An assembly routine may order its sum by the
// slices' alignment, and a chain would then not repeat to the bit.
func dot(a, b []float64) float64 {
	var s0, s1, s2, s3 float64
	b = b[:len(a)]
	i := 0
	for ; i+4 <= len(a); i += 4 {
		x, y := a[i:i+4:i+4], b[i:i+4:i+4]
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
	}
	for ; i < len(a); i++ {
		s0 += a[i] * b[i]
	}
	return s0 + s1 + s2 + s3
}
