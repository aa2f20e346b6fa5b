package figures

import (
	"image/color"

	"github.com/holdfast/holdfast/internal/palette"
)

// Ink is a colour of the house palette.
type Ink int

// The inks. Auto takes the next one from Blue on, and the same one for marks
// that share a label.
const (
	Auto Ink = iota
	Blue
	Orange
	Green
	Purple
	Sky
	Sand
	Grey
	Black
)

var (
	white     = color.NRGBA{255, 255, 255, 255}
	textColor = palette.Text.NRGBA()
	softColor = palette.Slate.NRGBA()
	gridColor = color.NRGBA{0xE2, 0xE6, 0xE8, 255}
)

func (i Ink) color() color.NRGBA {
	return [...]palette.Color{
		Auto: palette.Blue, Blue: palette.Blue, Orange: palette.Orange, Green: palette.Green, Purple: palette.Purple,
		Sky: palette.Sky, Sand: palette.Sand, Grey: palette.Grey, Black: palette.Text,
	}[i].NRGBA()
}

// lettering is the ink darkened until small text in it can be read on white.
func lettering(c color.NRGBA) color.NRGBA {
	for lightness(c) > 0.44 {
		c = blend(c, textColor, 0.1)
	}
	return c
}

// lightness runs from 0 for black to 1 for white, as a grey print shows it.
func lightness(c color.NRGBA) float64 {
	return (0.299*float64(c.R) + 0.587*float64(c.G) + 0.114*float64(c.B)) / 255
}

func blend(from, to color.NRGBA, share float64) color.NRGBA {
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (float64(b)-float64(a))*share + 0.5) }
	return color.NRGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 255}
}

// wash lets what lies beneath show through.
func wash(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(255 * opacity)
	return c
}

// inkwell holds the ink that Auto stands for under each label.
type inkwell map[string]Ink

func newInkwell(charts []Chart) inkwell {
	well := inkwell{"": Blue}
	for _, chart := range charts {
		for _, mark := range chart.Marks {
			if entry := mark.key(); entry.ink == Auto && well[entry.label] == Auto {
				well[entry.label] = Blue + Ink(len(well)-1)%Black
			}
		}
	}
	return well
}

func (w inkwell) color(ink Ink, label string) color.NRGBA {
	if ink == Auto {
		ink = w[label]
	}
	return ink.color()
}
