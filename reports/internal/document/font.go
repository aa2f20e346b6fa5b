package document

import (
	"errors"
	"slices"
	"strings"

	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"github.com/holdfast/holdfast/internal/work"
)

const mmPerPoint = 25.4 / 72

// Font is one TrueType face.
type Font struct {
	Face *sfnt.Font
	data []byte
}

// ParseFont reads a TrueType file.
func ParseFont(data []byte) (*Font, error) {
	face, err := sfnt.Parse(data)
	if magic := string(data[:min(len(data), 4)]); err != nil || magic != "\x00\x01\x00\x00" && magic != "true" {
		return nil, errors.New("it is not a single TrueType font")
	}
	return &Font{Face: face, data: data}, nil
}

// Try fails unless the font can be embedded in a PDF, which the writer finds
// out only when it is asked to.
func (f *Font) Try() error {
	if _, err := f.Face.Name(nil, sfnt.NameIDFamily); err != nil || len(f.Lacks("Aa0")) > 0 {
		return errors.New("it lacks a name, or the Latin letters and digits")
	}
	if work.Guard(func() error {
		_, err := Lay(Parse("Aa0"), Design{Paper: A4, Regular: f, Bold: f}).draw(nil)
		return err
	}) != nil {
		return errors.New("it cannot be embedded in a PDF")
	}
	return nil
}

// has reports whether r can be printed. The PDF writer reaches only the Basic
// Multilingual Plane.
func (f *Font) has(r rune) bool {
	glyph, err := f.Face.GlyphIndex(nil, r)
	return err == nil && glyph != 0 && r < 0xFFFE
}

// standIns replace typographic characters in a font that lacks them.
var standIns = map[rune]rune{'\u00a0': ' ', '−': '-', '–': '-', '’': '\'', '“': '"', '”': '"', '•': '-', '·': '-', '²': '2'}

// Lacks returns the characters of text that the font cannot print, in order.
func (f *Font) Lacks(text string) []rune {
	characters := []rune(text)
	slices.Sort(characters)
	return slices.DeleteFunc(slices.Compact(characters), func(r rune) bool { return r <= ' ' || r == '\u00a0' || f.has(r) })
}

// printable puts a stand-in, or else a visible gap, where the font lacks a character.
func (f *Font) printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch standIn, ok := standIns[r]; {
		case r != '\u00a0' && f.has(r):
			return r
		case ok:
			return standIn
		case f.has('□'):
			return '□'
		}
		return '?'
	}, text)
}

// width is in mm, for a size in points. The PDF writer does not kern.
func (f *Font) width(text string, size float64) float64 {
	var buffer sfnt.Buffer
	em := fixed.Int26_6(f.Face.UnitsPerEm())
	var total fixed.Int26_6
	for _, r := range f.printable(text) {
		glyph, _ := f.Face.GlyphIndex(&buffer, r) // a glyph that cannot be read takes no room
		advance, _ := f.Face.GlyphAdvance(&buffer, glyph, em, font.HintingNone)
		total += advance
	}
	return float64(total) / float64(em) * size * mmPerPoint
}
