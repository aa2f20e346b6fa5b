package document

import (
	"context"
	"fmt"

	"github.com/johnfercher/maroto/v2"
	"github.com/johnfercher/maroto/v2/pkg/components/col"
	"github.com/johnfercher/maroto/v2/pkg/components/text"
	"github.com/johnfercher/maroto/v2/pkg/config"
	"github.com/johnfercher/maroto/v2/pkg/consts/align"
	"github.com/johnfercher/maroto/v2/pkg/consts/extension"
	"github.com/johnfercher/maroto/v2/pkg/consts/fontstyle"
	"github.com/johnfercher/maroto/v2/pkg/consts/linestyle"
	"github.com/johnfercher/maroto/v2/pkg/consts/orientation"
	"github.com/johnfercher/maroto/v2/pkg/core"
	"github.com/johnfercher/maroto/v2/pkg/core/entity"
	"github.com/johnfercher/maroto/v2/pkg/fontrepository"
	"github.com/johnfercher/maroto/v2/pkg/props"
)

const family = "body"

// PDF draws the pages, with a PNG of each figure at the height that the layout chose.
func (l *Layout) PDF(ctx context.Context, pictures map[string][]byte) ([]byte, error) {
	drawn, err := l.draw(pictures)
	if err != nil {
		return nil, fmt.Errorf("drawing the PDF: %w", err)
	}
	bound, err := l.bind(ctx, drawn)
	if err != nil {
		return nil, fmt.Errorf("finishing the PDF: %w", err)
	}
	return bound, nil
}

func (l *Layout) draw(pictures map[string][]byte) ([]byte, error) {
	d := l.design
	fonts, err := fontrepository.New().
		AddUTF8FontFromBytes(family, fontstyle.Normal, d.Regular.data).
		AddUTF8FontFromBytes(family, fontstyle.Bold, d.Bold.data).
		Load()
	if err != nil {
		return nil, err
	}
	m := maroto.New(config.NewBuilder().
		WithDimensions(d.Paper.Width, d.Paper.Height).
		WithLeftMargin(0).WithRightMargin(0).WithTopMargin(0).WithBottomMargin(0).
		WithCustomFonts(fonts).WithDefaultFont(&props.Font{Family: family}).
		WithCompression(true).
		Build())
	for _, marks := range l.pages {
		// Two rows of this height cannot share a page.
		m.AddRow(d.Paper.Height-1, col.New().Add(sheet{text.New(""), d, marks, pictures}))
	}
	document, err := m.Generate()
	if err != nil {
		return nil, err
	}
	return document.GetBytes(), nil
}

// sheet is a Maroto component that holds one page. Maroto's own text has one
// weight a paragraph and cannot flow over a page, so lines arrive here set.
type sheet struct {
	core.Component
	design   Design
	marks    []mark
	pictures map[string][]byte
}

// Render draws the page's marks.
func (s sheet) Render(pdf core.Provider, _ *entity.Cell) {
	for _, m := range s.marks {
		cell := &entity.Cell{X: m.x, Y: m.y, Width: m.width, Height: m.height}
		switch {
		case m.picture == logoName:
			pdf.AddImageFromBytes(s.design.Logo.png, cell, &props.Rect{Percent: 100}, extension.Png)
		case m.picture != "":
			pdf.AddImageFromBytes(s.pictures[m.picture], cell, &props.Rect{Percent: 100}, extension.Png)
		case m.text != "":
			weight := fontstyle.Normal
			if m.style.bold {
				weight = fontstyle.Bold
			}
			// Maroto puts the baseline one size under the top of the cell.
			cell.Y, cell.Width = m.y-m.style.size*mmPerPoint, s.design.Paper.Width
			pdf.AddText(s.design.font(m.style.bold).printable(m.text), cell,
				&props.Text{Family: family, Style: weight, Size: m.style.size, Color: &m.style.color, Align: align.Left})
		case m.height > 0:
			pdf.AddLine(cell, &props.Line{
				Color: &m.style.color, Style: linestyle.Solid, Thickness: m.height,
				Orientation: orientation.Horizontal, OffsetPercent: 50, SizePercent: 100,
			})
		}
	}
}
