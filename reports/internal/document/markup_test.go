package document

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/holdfast/holdfast/internal/prose"
	"github.com/holdfast/holdfast/internal/testenv"
)

func TestMarkupToMarkdown(t *testing.T) {
	blocks := Parse("# Title\nOne\n\n  **two **three\n .\n" + Gap + "\n1. Reefs: **Good.** Ratio: 2\n1. Stocks: fine\n>\nBoxed\n" +
		"= Caption\n| Name | Empty | Count |\n| A | | 1\n(2 to 3) |\n| B |\n= No rows\n| Name |\n![map] Where\n+ Changed: nothing\n---\n- \n")
	want := `# Title

One **two** three.

1. Reefs: **Good.** Ratio: 2
2. Stocks: fine

> Boxed

Caption

| Name | Count |
|---|--:|
| A | 1 (2 to 3) |
| B |  |

![](figures/map.png)

Where

### Changed

nothing

---
`
	if diff := cmp.Diff(want, string(Markdown(blocks, "figures"))); diff != "" {
		t.Error(diff)
	}
}

func TestEscapedTextIsNeverMarkup(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"**", "|", `\`, "# ", "- ", "1. ", "![x]", ": ", "---", "\n", Gap, " .", "= ", "> ", "ā", "a", " "})
	testenv.Property(t, func(t *rapid.T) {
		name := strings.Join(rapid.SliceOf(pieces).Draw(t, "name"), "") + "z"
		want := Text{{Text: strings.Join(strings.Fields(prose.Clean(name)), " ")}}
		blocks := Parse(Escape(name) + "\n| h | h |\n| " + Escape(name) + " | x |")
		if len(blocks) != 2 || blocks[0].Kind != Paragraph || !cmp.Equal(blocks[0].Text, want) || !cmp.Equal(blocks[1].Rows[1][0], want) {
			t.Fatalf("%q was read as %+v", name, blocks)
		}
	})
}

func TestMarkdownKeepsNamesAsText(t *testing.T) {
	for name, want := range map[string]string{
		"=1+1": `\=1+1`, "+A": `\+A`, "- B": `\- B`, "@C": `\@C`, "3. Reef": `3\. Reef`, "3.5 km": "3.5 km",
		"<b>x</b> &amp;": `\<b\>x\</b\> \&amp;`, "[a](b) *c* _d_ `e` | #": "\\[a\\](b) \\*c\\* \\_d\\_ \\`e\\` \\| \\#",
		"www.example.org http://x": `www\.example.org http\://x`, "Île-à-Vache": "Île-à-Vache",
	} {
		if got := strings.TrimSpace(string(Markdown(Parse(Escape(name)), ""))); got != want {
			t.Errorf("%q became %q, want %q", name, got, want)
		}
	}
}
