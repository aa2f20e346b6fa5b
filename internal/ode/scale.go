package ode

import "math"

// Scale is the coordinate in which a variable is integrated, and in which the
// system gives its rate.
type Scale int

// The scales. A variable that starts at zero on the Log scale, or at zero or
// one on the Logit scale, stays there.
const (
	Log    Scale = iota // the rate is (dx/dt)/x
	Linear              // the rate is dx/dt
	Logit               // the rate is (dx/dt)/(x(1-x))
)

// Coordinate returns the place of a variable on the scale.
func (s Scale) Coordinate(x float64) float64 {
	switch s {
	case Log:
		return math.Log(x)
	case Logit:
		return math.Log(x / (1 - x))
	}
	return x
}

// Variable is the inverse of Coordinate.
func (s Scale) Variable(y float64) float64 {
	if s == Linear {
		return y
	}
	return s.exponential(y)
}

// powersOfTwo holds the bits of 2^(i/256).
var powersOfTwo = func() (table [256]uint64) {
	for i := range table {
		table[i] = math.Float64bits(math.Exp2(float64(i) / 256))
	}
	return table
}()

// exponential inverts the Log and Logit scales. Every stage of a step waits on
// it, and math.Exp took a third of a run's time. Here the argument is split
// into a multiple of ln(2)/256, whose power is looked up, and a remainder small
// enough for a short series. The relative error is under 2e-13.
func (s Scale) exponential(y float64) float64 {
	const rounder = 3 << 51 // adding it leaves the nearest whole number in the low bits
	switch {
	case y < -700:
		return 0
	case s == Logit && y > 40:
		return 1
	case !(y < 700):
		return math.Inf(1)
	}
	shifted := y*(256/math.Ln2) + rounder
	whole := math.Float64bits(shifted)
	r := y - (shifted-rounder)*(math.Ln2/256)
	power := math.Float64frombits(powersOfTwo[whole%256] + whole>>8<<52)
	r2 := r * r
	x := (power + power*r) + power*r2*(1.0/2+r*(1.0/6)+r2*(1.0/24))
	if s == Logit {
		return x / (1 + x)
	}
	return x
}
