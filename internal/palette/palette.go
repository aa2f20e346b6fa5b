// Package palette holds the colours that the figures, the brief and the workbook
// share. The hues stay apart for colour-blind readers, and Green, Orange, Sky
// and Sand stay apart in grey too.
package palette

import (
	"fmt"
	"image/color"
)

// Color is red, green and blue, as 0xRRGGBB.
type Color uint32

// The house colours. Text is for type, and Slate for what should recede.
const (
	Blue   Color = 0x1F5FA3
	Orange Color = 0xD2621B
	Green  Color = 0x0B5F57
	Purple Color = 0x9A4C8E
	Sky    Color = 0x6DB4DA
	Sand   Color = 0xF0CF8C
	Grey   Color = 0x7D888E
	Slate  Color = 0x556168
	Text   Color = 0x222B30
)

// NRGBA returns the colour, opaque.
func (c Color) NRGBA() color.NRGBA {
	return color.NRGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: 255}
}

// Hex returns the six digits by which a workbook names the colour.
func (c Color) Hex() string { return fmt.Sprintf("%06X", uint32(c)) }
