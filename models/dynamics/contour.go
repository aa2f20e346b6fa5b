package dynamics

import "slices"

// zeroCurves returns the curves on which a function changes sign, over a
// rectangle that starts at the origin, by marching squares. The grid is finer
// toward the axes, which the lower arm of a fold often hugs.
func zeroCurves(size [2]float64, function func(at [2]float64) float64) []Curve {
	const cells = 160
	corner := func(i, j int) [2]float64 {
		x, y := (float64(i)+0.01)/cells, (float64(j)+0.01)/cells
		return [2]float64{size[0] * min(x*x, 1), size[1] * min(y*y, 1)}
	}
	var segments []Curve
	for i := range cells {
		for j := range cells {
			a, b, c, d := corner(i, j), corner(i+1, j), corner(i+1, j+1), corner(i, j+1)
			// A side is always read in the same direction, so two cells find the same crossing.
			var crossings Curve
			for _, side := range [][2][2]float64{{a, b}, {b, c}, {d, c}, {a, d}} {
				if at, ok := crossing(side[0], side[1], function); ok {
					crossings = append(crossings, at)
				}
			}
			segments = slices.AppendSeq(segments, slices.Chunk(crossings, 2))
		}
	}
	return joined(segments)
}

func crossing(from, to [2]float64, function func(at [2]float64) float64) (at [2]float64, ok bool) {
	positive := function(from) > 0
	if function(to) > 0 == positive {
		return at, false
	}
	for range 30 {
		at = [2]float64{(from[0] + to[0]) / 2, (from[1] + to[1]) / 2}
		if function(at) > 0 == positive {
			from = at
		} else {
			to = at
		}
	}
	return at, true
}

// joined strings together the segments that share an end.
func joined(segments []Curve) []Curve {
	var curves []Curve
	for len(segments) > 0 {
		curve := slices.Clone(segments[0])
		segments = segments[1:]
		for range 2 {
			for {
				end := curve[len(curve)-1]
				i := slices.IndexFunc(segments, func(s Curve) bool { return slices.Contains(s, end) })
				if i < 0 {
					break
				}
				curve = append(curve, segments[i][1-slices.Index(segments[i], end)])
				segments = slices.Delete(segments, i, i+1)
			}
			slices.Reverse(curve)
		}
		curves = append(curves, curve)
	}
	return curves
}
