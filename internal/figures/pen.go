package figures

import (
	"cmp"
	"fmt"
	"image/color"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/holdfast/holdfast/internal/prose"
)

// pen holds the styles of lettering.
type pen struct{ title, heading, label, strong, small lettered }

func newPen(regular, bold *sfnt.Font) (pen, error) {
	if regular == nil {
		var err error
		if regular, err = sfnt.Parse(liberationsansregular.TTF); err == nil {
			bold, err = sfnt.Parse(liberationsansbold.TTF)
		}
		if err != nil {
			return pen{}, fmt.Errorf("reading the house font: %w", err)
		}
	}
	plain := func(size vg.Length, c color.NRGBA) lettered {
		return lettered{font.Face{Font: font.Font{Variant: "Sans", Size: size}, Face: regular}, c}
	}
	heavy := func(size vg.Length) lettered {
		return lettered{font.Face{Font: font.Font{Variant: "Sans", Size: size, Weight: xfont.WeightBold}, Face: cmp.Or(bold, regular)}, textColor}
	}
	return pen{title: heavy(11), heading: heavy(8.5), label: plain(8, softColor), strong: heavy(7.5), small: plain(7.5, softColor)}, nil
}

// lettered is one size, weight and colour of text.
type lettered struct {
	face  font.Face
	color color.NRGBA
}

// Where a point lies on the text that is written at it, as shares of the text's size.
const (
	left, centre, right = 0.0, 0.5, 1.0
	bottom, middle, top = 0.0, 0.5, 1.0
)

func (l lettered) in(c color.NRGBA) lettered {
	l.color = c
	return l
}

func (l lettered) leading() vg.Length { return l.face.Font.Size * 1.18 }

func (l lettered) height(lines []string) vg.Length { return vg.Length(len(lines)) * l.leading() }

func (l lettered) width(lines ...string) vg.Length {
	var widest vg.Length
	for _, line := range lines {
		widest = max(widest, l.face.Width(line))
	}
	return widest
}

// wrap breaks text into at most limit lines. What is too long loses its middle,
// since names that are alike mostly differ at the end.
func (l lettered) wrap(text string, width vg.Length, limit int) []string {
	fits := func(s string) bool { return l.face.Width(s) <= width }
	lines := prose.Wrap(prose.Clean(text), fits)
	if limit = max(limit, 1); len(lines) <= limit {
		return lines
	}
	rest := []rune(strings.Join(lines[limit-1:], " "))
	short := "…"
	for keep := 1; keep < len(rest); keep++ {
		tail := keep * 2 / 5
		longer := strings.TrimSpace(string(rest[:keep-tail])) + "…" + strings.TrimSpace(string(rest[len(rest)-tail:]))
		if !fits(longer) {
			break
		}
		short = longer
	}
	return append(lines[:limit-1], short)
}

func (l lettered) box(lines []string, at vg.Point, across, up vg.Length) vg.Rectangle {
	size := vg.Point{X: l.width(lines...), Y: l.height(lines)}
	corner := at.Sub(vg.Point{X: size.X * across, Y: size.Y * up})
	return vg.Rectangle{Min: corner, Max: corner.Add(size)}
}

func (l lettered) write(c vg.Canvas, lines []string, at vg.Point, across, up vg.Length) {
	c.SetColor(l.color)
	y := l.box(lines, at, across, up).Max.Y - l.face.Font.Size*0.93
	for _, line := range lines {
		c.FillString(l.face, vg.Point{X: at.X - l.face.Width(line)*across, Y: y}, line)
		y -= l.leading()
	}
}

// paragraph writes text at the top of area and returns the height taken, gap included.
func (l lettered) paragraph(area draw.Canvas, text string, gap vg.Length) vg.Length {
	lines := l.wrap(text, area.Size().X, 2)
	if len(lines) == 0 {
		return 0
	}
	l.write(area, lines, vg.Point{X: area.Min.X, Y: area.Max.Y}, left, top)
	return l.height(lines) + gap
}

func fill(c vg.Canvas, ink color.NRGBA, r vg.Rectangle) {
	c.SetColor(ink)
	c.Fill(r.Path())
}

func rectangle(x0, y0, x1, y1 vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: min(x0, x1), Y: min(y0, y1)}, Max: vg.Point{X: max(x0, x1), Y: max(y0, y1)}}
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}

func around(p vg.Point, reach vg.Length) vg.Rectangle {
	return rectangle(p.X-reach, p.Y-reach, p.X+reach, p.Y+reach)
}
