package figures

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// Bars stands a bar at each position.
type Bars struct {
	// At holds the positions; nil means 0, 1, 2 and so on, as on an axis of Names.
	At     []float64
	Values []float64
	// Base is where each bar starts, for stacking; nil means zero.
	Base []float64
	// Texts stand at the ends of the bars, as far as there is room.
	Texts []string
	// Label goes in the key.
	Label      string
	Ink        Ink
	Horizontal bool
	// Width is in units of position; 0 means 0.72.
	Width float64
}

// each gives the corners of every bar, as X and Y.
func (b Bars) each(visit func(i int, x0, y0, x1, y1 float64)) {
	half := b.Width / 2
	if half <= 0 {
		half = 0.36
	}
	for i, value := range b.Values {
		at, base := float64(i), 0.0
		if i < len(b.At) {
			at = b.At[i]
		}
		if i < len(b.Base) {
			base = b.Base[i]
		}
		switch sum := at + base + value; {
		case math.IsNaN(sum) || math.IsInf(sum, 0):
		case b.Horizontal:
			visit(i, base, at-half, base+value, at+half)
		default:
			visit(i, at-half, base, at+half, base+value)
		}
	}
}

func (b Bars) cover(x, y *scale) {
	b.each(func(_ int, x0, y0, x1, y1 float64) {
		x.cover(x0, x1)
		y.cover(y0, y1)
	})
}

func (b Bars) draw(f *frame) {
	b.each(func(i int, x0, y0, x1, y1 float64) {
		box := f.within(x0, y0, x1, y1)
		fill(f, f.inks.color(b.Ink, b.Label), box)
		f.taken = append(f.taken, box)
		if i >= len(b.Texts) {
			return
		}
		f.labels = append(f.labels, func() {
			style, text := f.pen.small.in(textColor), []string{b.Texts[i]}
			if b.Horizontal {
				if box.Size().Y > style.leading()*0.6 {
					style.write(f, text, vg.Point{X: box.Max.X + labelGap, Y: (box.Min.Y + box.Max.Y) / 2}, left, middle)
				}
			} else {
				f.place(style, text, vg.Point{X: (box.Min.X + box.Max.X) / 2, Y: box.Max.Y + 1}, centre, bottom)
			}
		})
	})
}

// barTextRoom is what the texts of horizontal bars need beyond the right edge.
func (f *frame) barTextRoom() vg.Length {
	var room vg.Length
	for _, mark := range f.chart.Marks {
		if bars, ok := mark.(Bars); ok && bars.Horizontal && len(bars.Texts) > 0 {
			room = max(room, f.pen.small.width(bars.Texts...)+labelGap)
		}
	}
	return room
}

func (b Bars) key() keyEntry { return keyEntry{b.Label, b.Ink, blockSwatch(1)} }

// contrast is the colour in which text can be read on a fill.
func contrast(fill color.NRGBA) color.NRGBA {
	if lightness(fill) < 0.52 {
		return white
	}
	return textColor
}
