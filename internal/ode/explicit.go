package ode

import (
	"math"

	"github.com/holdfast/holdfast/internal/arith"
)

// tryExplicit tries a step of the Runge-Kutta pair of order 5(4) of Tsitouras
// (2011). Its last two stages share a time, which gives an estimate of stiffness
// for free (Hairer and Wanner 1996, section IV.2). The stages are written out,
// with the newest rate added last, because this is the innermost loop.
func (s *Solver) tryExplicit(h float64) (stiffness float64) {
	variables := s.variables
	trial, rates := s.trial[:len(variables)], s.rates[:len(variables)]
	for i := range variables {
		v := &variables[i]
		v.k[0] = h * v.slope
		trial[i] = v.scale.Variable(v.y + 0.161*v.k[0])
	}
	s.system.Rates(trial, rates)
	for i := range variables {
		v := &variables[i]
		v.k[1] = h * rates[i]
		trial[i] = v.scale.Variable(v.y - 0.008480655492356989*v.k[0] + 0.335480655492357*v.k[1])
	}
	s.system.Rates(trial, rates)
	for i := range variables {
		v := &variables[i]
		v.k[2] = h * rates[i]
		trial[i] = v.scale.Variable(v.y + 2.8971530571054935*v.k[0] - 6.359448489975075*v.k[1] + 4.3622954328695815*v.k[2])
	}
	s.system.Rates(trial, rates)
	for i := range variables {
		v := &variables[i]
		v.k[3] = h * rates[i]
		trial[i] = v.scale.Variable(v.y + 5.325864828439257*v.k[0] - 11.748883564062828*v.k[1] + 7.4955393428898365*v.k[2] -
			0.09249506636175525*v.k[3])
	}
	s.system.Rates(trial, rates)
	for i := range variables {
		v := &variables[i]
		v.k[4] = h * rates[i]
		v.next = v.y + 5.86145544294642*v.k[0] - 12.92096931784711*v.k[1] + 8.159367898576159*v.k[2] -
			0.071584973281401*v.k[3] - 0.028269050394068383*v.k[4]
		trial[i] = v.scale.Variable(v.next)
	}
	s.system.Rates(trial, rates)
	for i := range variables {
		v := &variables[i]
		v.k[5], v.k[7] = h*rates[i], v.next
		v.next = v.y + 0.09646076681806523*v.k[0] + 0.01*v.k[1] + 0.4798896504144996*v.k[2] + 1.379008574103742*v.k[3] -
			3.290069515436081*v.k[4] + 2.324710524099774*v.k[5]
		trial[i] = v.scale.Variable(v.next)
	}
	s.system.Rates(trial, rates)

	var rise, run float64
	for i := range variables {
		v := &variables[i]
		v.k[6] = h * rates[i]
		v.err = 0.001780011052225777*v.k[0] + 0.0008164344596567469*v.k[1] - 0.007880878010261995*v.k[2] + 0.1447110071732629*v.k[3] -
			0.5823571654525552*v.k[4] + 0.45808210592918697*v.k[5] - 1.0/66*v.k[6]
		weight := 1.0
		if v.scale == Linear {
			weight = 1 / (v.y + negligible)
		}
		if apart := v.next - v.k[7]; !math.IsNaN(apart) { // as it is for an absent variable
			rise += arith.Square((v.k[6] - v.k[5]) * weight)
			run += arith.Square(apart * weight)
		}
	}
	if run == 0 {
		return 0
	}
	return math.Sqrt(rise / run)
}
