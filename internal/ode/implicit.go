package ode

import (
	"math"

	"github.com/holdfast/holdfast/internal/dense"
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

// tryImplicit tries a step of Rodas5 (Di Marzo 1993), an L-stable Rosenbrock
// method of order 5(4), in the form of Hairer and Wanner (1996, section IV.7).
func (s *Solver) tryImplicit(h float64) (stiffness float64) {
	const gamma = 0.19
	w, n := &s.implicit, len(s.variables)
	if !w.current {
		s.differentiate()
	}
	for i, entry := range w.jacobian {
		w.inverse[i] = -entry
	}
	perTime := 1 / h
	for i := range n {
		w.inverse[i*n+i] += perTime * (1 / gamma)
		stiffness = max(stiffness, h*math.Abs(w.jacobian[i*n+i]))
		w.right[i] = s.variables[i].slope
	}
	dense.Invert(w.inverse, w.pivots)

	for stage := range 8 {
		for i := range s.variables {
			v := &s.variables[i]
			v.k[stage] = dense.Dot(w.inverse[i*n:], w.right)
			v.err = perTime * v.rosenbrock(stage)
			s.trial[i] = v.scale.Variable(v.next)
		}
		s.system.Rates(s.trial, s.rates)
		for i := range s.variables {
			w.right[i] = s.rates[i] + s.variables[i].err
		}
	}
	for i := range s.variables {
		s.variables[i].err = s.variables[i].k[7]
	}
	return stiffness
}

// rosenbrock sets the coordinate that follows a stage, and returns what the
// stages so far carry into the next one.
func (v *variable) rosenbrock(stage int) (carried float64) {
	k := &v.k
	switch stage {
	case 0:
		v.next = v.y + 2*k[0]
		return -10.31323885133993 * k[0]
	case 1:
		v.next = v.y + 3.040894194418781*k[0] + 1.041747909077569*k[1]
		return -21.04823117650003*k[0] - 7.234992135176716*k[1]
	case 2:
		v.next = v.y + 2.576417536461461*k[0] + 1.622083060776640*k[1] - 0.9089668560264532*k[2]
		return 32.22751541853323*k[0] - 4.943732386540191*k[1] + 19.44922031041879*k[2]
	case 3:
		v.next = v.y + 2.760842080225597*k[0] + 1.446624659844071*k[1] - 0.3036980084553738*k[2] + 0.2877498600325443*k[3]
		return -20.69865579590063*k[0] - 8.816374604402768*k[1] + 1.260436877740897*k[2] - 0.7495647613787146*k[3]
	case 4:
		v.next = v.y - 14.09640773051259*k[0] + 6.925207756232704*k[1] - 41.47510893210728*k[2] + 2.343771018586405*k[3] +
			24.13215229196062*k[4]
		return -46.22004352711257*k[0] - 17.49534862857472*k[1] - 289.6389582892057*k[2] + 93.60855400400906*k[3] +
			318.3822534212147*k[4]
	case 5:
		v.next += k[5]
		return 34.20013733472935*k[0] - 14.15535402717690*k[1] + 57.82335640988400*k[2] + 25.83362985412365*k[3] +
			1.408950972071624*k[4] - 6.551835421242162*k[5]
	case 6:
		v.next += k[6]
		return 42.57076742291101*k[0] - 13.80770672017997*k[1] + 93.98938432427124*k[2] + 18.77919633714503*k[3] -
			31.58359187223370*k[4] - 6.685968952921985*k[5] - 5.810979938412932*k[6]
	}
	v.next += k[7]
	return 0
}

// differentiate sets the Jacobian of the rates in the coordinates, by forward
// differences.
func (s *Solver) differentiate() {
	const nudge = 1.5e-8
	w, n := &s.implicit, len(s.variables)
	for j, x := range s.state {
		change, perChange := nudge*x, 1/nudge
		switch s.variables[j].scale {
		case Linear:
			change += nudge * negligible
			perChange = 1 / change
		case Logit:
			change *= 1 - x
		}
		s.state[j] = x + change
		s.system.Rates(s.state, s.rates)
		s.state[j] = x
		for i, rate := range s.rates {
			w.jacobian[i*n+j] = (rate - s.variables[i].slope) * perChange
		}
	}
	w.current = true
}
