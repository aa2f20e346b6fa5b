package figures

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Line joins points in the order given, and breaks at a value that is left out.
type Line struct {
	X, Y []float64
	// Label stands at the end of the line where every labelled line of the
	// chart reaches the right edge, and otherwise, or if Keyed, in the key.
	Label        string
	Keyed        bool
	Ink          Ink
	Dashed, Thin bool
}

func (l Line) cover(x, y *scale) {
	x.cover(l.X...)
	y.cover(l.Y...)
}

func (l Line) style(ink color.NRGBA) draw.LineStyle {
	style := draw.LineStyle{Color: ink, Width: 1.5}
	if l.Thin {
		style.Width = 0.7
	}
	if l.Dashed {
		style.Dashes = []vg.Length{4, 2.2}
	}
	return style
}

func (l Line) draw(f *frame) {
	for _, run := range f.runs(l.X, l.Y) {
		var path []vg.Point
		for _, i := range run {
			path = append(path, f.at(l.X[i], l.Y[i]))
		}
		// The slack keeps a line that runs along an edge.
		inside := draw.Crop(f.Canvas, -0.1, 0.1, -0.1, 0.1)
		for _, part := range inside.ClipLinesXY(path) {
			f.StrokeLines(l.style(f.inks.color(l.Ink, l.Label)), part)
			f.occupy(part)
		}
	}
}

func (l Line) end(f *frame) (x, y float64, ok bool) {
	runs := f.runs(l.X, l.Y)
	if len(runs) == 0 {
		return 0, 0, false
	}
	last := runs[len(runs)-1]
	return l.X[last[len(last)-1]], l.Y[last[len(last)-1]], true
}

func (l Line) key() keyEntry {
	return keyEntry{l.Label, l.Ink, func(c draw.Canvas, ink color.NRGBA, p vg.Point) {
		c.StrokeLine2(l.style(ink), p.X-swatchWidth/2, p.Y, p.X+swatchWidth/2, p.Y)
	}}
}

// runs returns the stretches of indices at which x and every y can be shown.
func (f *frame) runs(x []float64, ys ...[]float64) [][]int {
	var runs [][]int
	open := false
	for i := range x {
		shown := f.x.shows(x[i])
		for _, y := range ys {
			shown = shown && i < len(y) && f.y.shows(y[i])
		}
		if shown && !open {
			runs = append(runs, nil)
		}
		if open = shown; shown {
			runs[len(runs)-1] = append(runs[len(runs)-1], i)
		}
	}
	return runs
}

// Band shades the space between two lines, such as the ends of an interval.
type Band struct {
	X, Low, High []float64
	// Label goes in the key, unless a line of the chart is named by the same words.
	Label string
	Ink   Ink
	// Solid fills with the ink itself, as for stacked areas, and not with a wash of it.
	Solid bool
}

func (b Band) cover(x, y *scale) {
	x.cover(b.X...)
	y.cover(b.Low...)
	y.cover(b.High...)
}

func (b Band) opacity() float64 {
	if b.Solid {
		return 1
	}
	return 0.18
}

func (b Band) draw(f *frame) {
	for _, run := range f.runs(b.X, b.Low, b.High) {
		outline := make([]vg.Point, 2*len(run))
		for n, i := range run {
			outline[n], outline[len(outline)-1-n] = f.at(b.X[i], b.Low[i]), f.at(b.X[i], b.High[i])
		}
		inside := draw.Crop(f.Canvas, -0.1, 0.1, -0.1, 0.1)
		f.FillPolygon(wash(f.inks.color(b.Ink, b.Label), b.opacity()), inside.ClipPolygonXY(outline))
	}
}

func (b Band) key() keyEntry { return keyEntry{b.Label, b.Ink, blockSwatch(b.opacity())} }

// Rule is a dashed line across the chart, at a threshold or a reference level.
type Rule struct {
	// At is a value of Y, or of X if the rule is Vertical.
	At       float64
	Vertical bool
	// Label stands beside the rule.
	Label string
	// Ink is Black unless set.
	Ink Ink
}

func (r Rule) cover(x, y *scale) {
	if r.Vertical {
		x.cover(r.At)
	} else {
		y.cover(r.At)
	}
}

func (r Rule) draw(f *frame) {
	along, from, to := f.y, vg.Point{X: f.Max.X, Y: f.Y(f.y.share(r.At))}, vg.Point{X: f.Min.X, Y: f.Y(f.y.share(r.At))}
	if r.Vertical {
		along, from, to = f.x, vg.Point{X: f.X(f.x.share(r.At)), Y: f.Max.Y}, vg.Point{X: f.X(f.x.share(r.At)), Y: f.Min.Y}
	}
	if !along.shows(r.At) || math.Abs(along.share(r.At)-0.5) > 0.5001 {
		return
	}
	ink := textColor
	if r.Ink != Auto {
		ink = r.Ink.color()
	}
	f.StrokeLine2(draw.LineStyle{Color: ink, Width: 0.6, Dashes: []vg.Length{2.5, 2}}, from.X, from.Y, to.X, to.Y)
	f.occupy([]vg.Point{from, to})
	if r.Label != "" {
		f.labels = append([]func(){func() { r.name(f, f.pen.small.in(lettering(ink)), from, to) }}, f.labels...)
	}
}

// name looks along the rule, on both sides, for a free spot.
func (r Rule) name(f *frame, style lettered, from, to vg.Point) {
	for _, width := range []vg.Length{f.Size().X * 0.6, 62} {
		lines := style.wrap(r.Label, width, 3)
		for share := vg.Length(0); share <= 1; share += 0.04 {
			at := from.Add(to.Sub(from).Scale(share))
			if r.Vertical && (f.place(style, lines, at.Add(vg.Point{X: 3}), left, top) || f.place(style, lines, at.Sub(vg.Point{X: 3}), right, top)) ||
				!r.Vertical && (f.place(style, lines, at.Add(vg.Point{Y: 1.6}), right, bottom) || f.place(style, lines, at.Sub(vg.Point{Y: 1.5}), right, top)) {
				return
			}
		}
	}
	// With no free spot, a label on a white patch is better than a rule with no name.
	lines, at, up := style.wrap(r.Label, f.Size().X*0.6, 2), from.Add(vg.Point{X: -2, Y: 1.6}), vg.Length(bottom)
	if r.Vertical || at.Y+style.height(lines) > f.Max.Y {
		at.Y, up = from.Y-1.6, top
	}
	box := style.box(lines, at, right, up)
	if box.Min.X >= f.Min.X && box.Min.Y >= f.Min.Y && !slices.ContainsFunc(f.written, func(w vg.Rectangle) bool { return overlap(box, w) }) {
		fill(f, wash(white, 0.88), rectangle(box.Min.X-1.5, box.Min.Y, box.Max.X+1.5, box.Max.Y))
		style.write(f, lines, at, right, up)
		f.taken, f.written = append(f.taken, box), append(f.written, box)
	}
}

func (Rule) key() keyEntry { return keyEntry{} }

// Region tints a rectangle. It has no say in the ranges of the axes, and a
// direction whose two ends are equal spans the whole chart.
type Region struct {
	X0, X1, Y0, Y1 float64
	// Label stands in a free corner, the outermost first.
	Label string
	Ink   Ink
}

func (Region) cover(_, _ *scale) {}

func (r Region) draw(f *frame) {
	if math.IsNaN(r.X0) || math.IsNaN(r.X1) || math.IsNaN(r.Y0) || math.IsNaN(r.Y1) {
		return
	}
	if r.X0 == r.X1 {
		r.X0, r.X1 = f.x.low, f.x.high
	}
	if r.Y0 == r.Y1 {
		r.Y0, r.Y1 = f.y.low, f.y.high
	}
	box, ink := f.within(r.X0, r.Y0, r.X1, r.Y1), f.inks.color(r.Ink, "")
	fill(f, wash(ink, 0.05/(1.02-lightness(ink))), box) // so that dark and light inks tint alike
	f.labels = append(f.labels, func() {
		style := f.pen.small.in(lettering(ink))
		lines := style.wrap(r.Label, box.Size().X-6, 9)
		if len(lines) == 0 || len(lines) > 3 || style.height(lines) > box.Size().Y-4 {
			return
		}
		var across, up vg.Length = left, top
		if box.Min.X > f.Min.X && box.Max.X >= f.Max.X {
			across = right
		}
		if box.Max.Y < f.Max.Y && box.Min.Y <= f.Min.Y {
			up = bottom
		}
		for _, corner := range []vg.Point{{X: across, Y: up}, {X: 1 - across, Y: up}, {X: across, Y: 1 - up}, {X: 1 - across, Y: 1 - up}} {
			at := vg.Point{X: box.Min.X + 3 + (box.Size().X-6)*corner.X, Y: box.Min.Y + 2 + (box.Size().Y-4)*corner.Y}
			if f.place(style, lines, at, corner.X, corner.Y) {
				return
			}
		}
	})
}

func (Region) key() keyEntry { return keyEntry{} }
