package document

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"pgregory.net/rapid"

	"github.com/holdfast/holdfast/internal/testenv"
)

func design(t *testing.T) Design {
	t.Helper()
	regular, err := ParseFont(liberationsansregular.TTF)
	if err != nil {
		t.Fatal(err)
	}
	bold, err := ParseFont(liberationsansbold.TTF)
	if err != nil {
		t.Fatal(err)
	}
	return Design{Paper: Letter, Regular: regular, Bold: bold, Figures: map[string]Height{"f": {50, 60, 80}}}
}

func printed(page []mark) []mark {
	return slices.DeleteFunc(slices.Clone(page), func(m mark) bool { return m.text == "" })
}

func TestPagesHoldAllTheTextWithinTheirMargins(t *testing.T) {
	d := design(t)
	sentence := rapid.Custom(func(t *rapid.T) string {
		return "x " + strings.Repeat("kelp **forest** ", rapid.IntRange(0, 40).Draw(t, "words")) + strings.Repeat("W", rapid.IntRange(0, 90).Draw(t, "long word"))
	})
	block := rapid.Custom(func(t *rapid.T) string {
		switch start := rapid.SampledFrom([]string{"", "- ", "> ", "1. Topic: ", "![f] ", "## ", "|"}).Draw(t, "kind"); start {
		case "## ":
			return "## HEADING\n" + sentence.Draw(t, "text")
		case "|":
			return "| Name | Count |\n" + strings.Repeat("| "+sentence.Draw(t, "cell")+" | 12 |\n", rapid.IntRange(1, 8).Draw(t, "rows"))
		default:
			return start + sentence.Draw(t, "text")
		}
	})
	testenv.Property(t, func(t *rapid.T) {
		markup := strings.Join(rapid.SliceOfN(block, 1, 14).Draw(t, "blocks"), "\n"+Gap+"\n")
		layout := Lay(Parse(markup), d)
		var all strings.Builder
		for _, page := range layout.pages {
			marks := printed(page)
			for _, m := range marks {
				all.WriteString(m.text)
				right := m.x + d.width(Text{{Text: m.text}}, m.style)
				if m.y < topMargin || m.y > d.Paper.Height-footMargin || right > (d.Paper.Width+textWidth)/2+0.01 {
					t.Fatalf("%q lies outside the margins, at %v to %v across and %v down", m.text, m.x, right, m.y)
				}
			}
			if marks[len(marks)-1].text == "HEADING" {
				t.Fatal("a heading ends a page")
			}
		}
		for _, part := range []string{"W", "kelp", "12"} {
			if strings.Count(all.String(), part) != strings.Count(markup, part) {
				t.Fatalf("the pages lost or gained a %q", part)
			}
		}
	})
}

func TestALongTableRepeatsItsHeaderAndStrandsNoRow(t *testing.T) {
	for rows := 36; rows < 50; rows++ {
		for i, page := range Lay(Parse("| Name | Count |\n"+strings.Repeat("| Reef | 1 |\n", rows)), design(t)).pages {
			if marks := printed(page); marks[0].text != "Name" || len(marks) < 2*(1+keptRows) {
				t.Errorf("with %d rows, page %d starts with %q and has %d cells", rows, i+1, marks[0].text, len(marks))
			}
		}
	}
}

func TestFiguresShrinkToSaveAPage(t *testing.T) {
	d := design(t)
	markup := ""
	for i := range 4 { // 4 of 60 mm, with their captions, overfill the page
		d.Figures[fmt.Sprint(i)] = Height{45, 60, 80}
		markup += fmt.Sprintf("![%d] Caption\n", i)
	}
	if layout := Lay(Parse(markup), d); len(layout.pages) != 1 || layout.Heights["0"] >= 60 || layout.Heights["0"] < 45 {
		t.Errorf("%d pages, with heights %v", len(layout.pages), layout.Heights)
	}
}

func TestTheFirstPageStandsAlone(t *testing.T) {
	for _, c := range []struct{ lines, page int }{{42, 1}, {54, 1}, {5, 0}} { // full; too full for full-size type; nearly empty
		layout := Lay(Parse("1. Topic: "+strings.Repeat(strings.Repeat("kelp ", 19), c.lines)+"\n---\n## Next\nText"), design(t))
		if got := layout.bookmarks[0]; got.page != c.page || c.page > 0 && got.y != topMargin {
			t.Errorf("after %d lines the next section is at %+v", c.lines, got)
		}
	}
}

func TestTypeShrinksOnlyToMeetTheLimitOnPages(t *testing.T) {
	d, line := design(t), "A line of text.\n\n"
	n := 1
	for len(Lay(Parse(strings.Repeat(line, n)), d).pages) < 3 {
		n++
	}
	d.MostPages = 2
	if got := len(Lay(Parse(strings.Repeat(line, n)), d).pages); got != 2 {
		t.Errorf("one line too many gives %d pages", got)
	}
	if far := Lay(Parse(strings.Repeat(line, 2*n)), d); printed(far.pages[0])[0].style != printed(lay(Parse(line), d, 1).pages[0])[0].style {
		t.Error("the type shrank although that could not meet the limit")
	}
}
