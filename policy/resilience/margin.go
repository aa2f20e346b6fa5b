package resilience

import (
	"math"
	"slices"

	"github.com/holdfast/holdfast/models/dynamics"
)

// Margin is the room that a parameter has before a regime is lost.
type Margin struct {
	// At is the nearest value at which the regime ceases to exist, and Distance
	// its gap from the present value.
	At, Distance float64
}

// MarginOf returns the margin of a regime at the present value of a diagram's
// parameter. It is nil where the regime lasts over the whole axis, and its
// distance is 0 where the regime cannot last at present.
func MarginOf(diagram dynamics.Diagram, regime string, present float64) *Margin {
	var nearest *Margin
	for _, stretch := range diagram.Stretches {
		if slices.Contains(stretch.Regimes, regime) {
			continue
		}
		at := min(max(present, stretch.Low), stretch.High)
		if distance := math.Abs(at - present); nearest == nil || distance < nearest.Distance {
			nearest = &Margin{at, distance}
		}
	}
	return nearest
}

// Hysteresis is the part of an axis over which history decides the regime.
type Hysteresis struct {
	// Width is the length over which two or more regimes can last; 0 for none.
	Width float64
	// Low and High enclose that length, where there is one.
	Low, High float64
	// Cut tells that it reaches an end of the axis, and so may be wider.
	Cut bool
}

// HysteresisOf measures the hysteresis in a diagram.
func HysteresisOf(diagram dynamics.Diagram) Hysteresis {
	var h Hysteresis
	for i, stretch := range diagram.Stretches {
		if len(stretch.Regimes) < 2 {
			continue
		}
		if h.Width == 0 {
			h.Low = stretch.Low
		}
		h.Width += stretch.High - stretch.Low
		h.High = stretch.High
		h.Cut = h.Cut || i == 0 || i == len(diagram.Stretches)-1
	}
	return h
}
