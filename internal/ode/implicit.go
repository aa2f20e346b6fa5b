package ode

import (
	"math"

	"github.com/holdfast/holdfast/internal/dense"
)

// The coefficients of Rodas5 (Di Marzo 1993), an L-stable Rosenbrock method of
// order 5(4), in the form of Hairer and Wanner (1996, section IV.7).
const rodasGamma = 0.19

var (
	rodasA = [8][7]float64{
		{},
		{2},
		{3.040894194418781, 1.041747909077569},
		{2.576417536461461, 1.622083060776640, -0.9089668560264532},
		{2.760842080225597, 1.446624659844071, -0.3036980084553738, 0.2877498600325443},
		{-14.09640773051259, 6.925207756232704, -41.47510893210728, 2.343771018586405, 24.13215229196062},
		{-14.09640773051259, 6.925207756232704, -41.47510893210728, 2.343771018586405, 24.13215229196062, 1},
		{-14.09640773051259, 6.925207756232704, -41.47510893210728, 2.343771018586405, 24.13215229196062, 1, 1},
	}
	rodasC = [8][7]float64{
		{},
		{-10.31323885133993},
		{-21.04823117650003, -7.234992135176716},
		{32.22751541853323, -4.943732386540191, 19.44922031041879},
		{-20.69865579590063, -8.816374604402768, 1.260436877740897, -0.7495647613787146},
		{-46.22004352711257, -17.49534862857472, -289.6389582892057, 93.60855400400906, 318.3822534212147},
		{34.20013733472935, -14.15535402717690, 57.82335640988400, 25.83362985412365, 1.408950972071624, -6.551835421242162},
		{42.57076742291101, -13.80770672017997, 93.98938432427124, 18.77919633714503, -31.58359187223370, -6.685968952921985, -5.810979938412932},
	}
)

// implicit is the work space of the Rosenbrock method. Matrices are by rows.
type implicit struct {
	jacobian, inverse []float64
	current           bool // the Jacobian is that of the present state
	right             []float64
	pivots            []int
}

func newImplicit(n int) implicit {
	return implicit{jacobian: make([]float64, n*n), inverse: make([]float64, n*n), right: make([]float64, n), pivots: make([]int, n)}
}

func (s *Solver) tryImplicit(h float64) (excess, stiffness float64) {
	w, n := &s.implicit, len(s.y)
	if !w.current {
		s.differentiate()
	}
	for i, entry := range w.jacobian {
		w.inverse[i] = -entry
	}
	for i := range n {
		w.inverse[i*n+i] += 1 / (h * rodasGamma)
		stiffness = max(stiffness, h*math.Abs(w.jacobian[i*n+i]))
	}
	dense.Invert(w.inverse, w.pivots)

	copy(w.right, s.slope)
	for stage, k := range s.stages {
		if stage > 0 {
			a, c := rodasA[stage][:stage], rodasC[stage][:stage]
			for i := range n {
				at, carried := s.y[i], 0.0
				for j := range a {
					at += a[j] * s.stages[j][i]
					carried += c[j] * s.stages[j][i]
				}
				s.nextY[i], k[i] = at, carried/h
			}
			s.evaluate(s.nextY, s.nextState, w.right)
			for i := range n {
				w.right[i] += k[i]
			}
		}
		for i := range n {
			sum := 0.0
			for j, entry := range w.inverse[i*n : i*n+n] {
				sum += entry * w.right[j]
			}
			k[i] = sum
		}
	}
	last := s.stages[len(s.stages)-1]
	for i := range n {
		s.nextY[i] += last[i]
	}
	s.evaluate(s.nextY, s.nextState, s.nextSlope)
	return s.excess(last), stiffness
}

// differentiate sets the Jacobian of the rates in the coordinates, by forward
// differences.
func (s *Solver) differentiate() {
	const nudge = 1.5e-8
	w, n := &s.implicit, len(s.y)
	for j, x := range s.state {
		change, along := nudge*x, nudge
		switch s.scales[j] {
		case Linear:
			change += nudge * negligible
			along = change
		case Logit:
			change *= 1 - x
		}
		s.state[j] = x + change
		s.system.Rates(s.state, w.right)
		s.state[j] = x
		for i, rate := range w.right {
			w.jacobian[i*n+j] = (rate - s.slope[i]) / along
		}
	}
	w.current = true
}
