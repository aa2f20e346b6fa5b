package reeffit

import "math"

// The sampler spends half its time in math.Log and math.Exp. These stand in
// for them in its inner loops, to ten digits and several times faster.

const quickKnots = 128

var quickTables = func() (t [quickKnots]struct{ inverse, log, power float64 }) {
	for i := range t {
		middle := 1 + (float64(i)+0.5)/quickKnots
		t[i].inverse, t[i].log, t[i].power = 1/middle, math.Log(middle), math.Exp2(float64(i)/quickKnots)
	}
	return t
}()

// quickLog is math.Log for a positive, finite x.
func quickLog(x float64) float64 {
	bits := math.Float64bits(x)
	knot := &quickTables[bits>>45%quickKnots]
	r := math.Float64frombits(bits&(1<<52-1)|1023<<52)*knot.inverse - 1
	return float64(int(bits>>52)-1023)*math.Ln2 + knot.log + r + r*r*(r*(1.0/3)-0.5)
}

// quickExp is math.Exp, with x held between -200 and 200 so that a wild
// proposal or shock gives an absurd density and never an infinite one.
func quickExp(x float64) float64 {
	const reach, offset = 200, 1023 * quickKnots
	if !(x > -reach) {
		x = -reach
	} else if x > reach {
		x = reach
	}
	k := int(x*(quickKnots/math.Ln2) + (offset + 0.5))
	r := x - float64(k-offset)*(math.Ln2/quickKnots)
	return math.Float64frombits(uint64(k)/quickKnots<<52) * quickTables[uint(k)%quickKnots].power * (1 + r + r*r*(0.5+r*(1.0/6)))
}
