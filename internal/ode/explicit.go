package ode

import "math"

// tryExplicit tries a step of the 5(4) pair of Dormand and Prince (1980). Its
// last two stages share a time, which gives an estimate of stiffness for free
// (Hairer and Wanner 1996, section IV.2).
func (s *Solver) tryExplicit(h float64) (excess, stiffness float64) {
	y := s.y
	n := len(y)
	k1, k2, k3, k4 := s.slope[:n], s.stages[0][:n], s.stages[1][:n], s.stages[2][:n]
	k5, k6, k7 := s.stages[3][:n], s.stages[4][:n], s.nextSlope[:n]
	at, next, errs := s.stages[5][:n], s.nextY[:n], s.stages[6][:n]

	for i := range y {
		at[i] = y[i] + h*(1.0/5)*k1[i]
	}
	s.evaluate(at, s.nextState, k2)
	for i := range y {
		at[i] = y[i] + h*(3.0/40*k1[i]+9.0/40*k2[i])
	}
	s.evaluate(at, s.nextState, k3)
	for i := range y {
		at[i] = y[i] + h*(44.0/45*k1[i]-56.0/15*k2[i]+32.0/9*k3[i])
	}
	s.evaluate(at, s.nextState, k4)
	for i := range y {
		at[i] = y[i] + h*(19372.0/6561*k1[i]-25360.0/2187*k2[i]+64448.0/6561*k3[i]-212.0/729*k4[i])
	}
	s.evaluate(at, s.nextState, k5)
	for i := range y {
		at[i] = y[i] + h*(9017.0/3168*k1[i]-355.0/33*k2[i]+46732.0/5247*k3[i]+49.0/176*k4[i]-5103.0/18656*k5[i])
	}
	s.evaluate(at, s.nextState, k6)
	for i := range y {
		next[i] = y[i] + h*(35.0/384*k1[i]+500.0/1113*k3[i]+125.0/192*k4[i]-2187.0/6784*k5[i]+11.0/84*k6[i])
	}
	s.evaluate(next, s.nextState, k7)

	var rise, run float64
	for i := range y {
		errs[i] = h * (71.0/57600*k1[i] - 71.0/16695*k3[i] + 71.0/1920*k4[i] - 17253.0/339200*k5[i] + 22.0/525*k6[i] - 1.0/40*k7[i])
		if apart := next[i] - at[i]; !math.IsNaN(apart) {
			weight := 1.0
			if s.scales[i] == Linear {
				weight = 1 / (math.Abs(next[i]) + negligible)
			}
			rise += square((k7[i] - k6[i]) * weight)
			run += square(apart * weight)
		}
	}
	if run > 0 {
		stiffness = h * math.Sqrt(rise/run)
	}
	return s.excess(errs), stiffness
}

func square(x float64) float64 { return x * x }
