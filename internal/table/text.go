package table

import (
	"bufio"
	"bytes"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// sniffBytes is how much of a text is looked at to tell how it is written.
const sniffBytes = 256 << 10

const (
	nameUTF8    = "UTF-8"
	nameWindows = "Windows-1252"
)

// KnownEncoding reports whether name is a character set that can be read.
func KnownEncoding(name string) bool { return encodingNamed(name) != nil }

func encodingNamed(name string) encoding.Encoding {
	aliases := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "macroman": "macintosh", "latin-1": "latin1"}
	if alias := aliases[strings.ToLower(name)]; alias != "" {
		name = alias
	}
	switch strings.ToLower(name) {
	case "cp437":
		return charmap.CodePage437
	case "cp850":
		return charmap.CodePage850
	}
	found, err := htmlindex.Get(name)
	if err != nil {
		return nil
	}
	return found
}

// decode returns a text as UTF-8 without its byte-order mark, and the name of
// its encoding. A mark outranks the name given. Bytes that are not UTF-8 pass
// through, and Clean reads them as Windows-1252: that costs nothing for the
// cells never looked at, and copes with a file joined from both.
func decode(raw io.Reader, given string) (*bufio.Reader, string) {
	in := bufio.NewReaderSize(raw, sniffBytes)
	head, _ := in.Peek(1024) // an error comes again with the first read
	via := func(e encoding.Encoding, name string) (*bufio.Reader, string) {
		return bufio.NewReaderSize(e.NewDecoder().Reader(in), sniffBytes), name
	}
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xef\xbb\xbf"):
		_, _ = in.Discard(3) // they were just peeked at
		return in, nameUTF8
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return via(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32")
	case starts("\xff\xfe"), starts("\xfe\xff"), zeros[1] > len(head)/8 && zeros[0] <= zeros[1]/8:
		return via(utf16.UTF16(utf16.LittleEndian, utf16.UseBOM), "UTF-16")
	case zeros[0] > len(head)/8 && zeros[1] <= zeros[0]/8:
		return via(utf16.UTF16(utf16.BigEndian, utf16.UseBOM), "UTF-16")
	case KnownEncoding(given):
		return via(encodingNamed(given), given)
	}
	return in, nameUTF8
}

var terminalColour = regexp.MustCompile("\x1b\\[[0-9;]*m")

// Clean returns a cell as UTF-8 in composed form and usual width, with no control or invisible
// characters, no outer spaces, and one plain space for any run of spaces.
func Clean(cell []byte) string {
	cell = trim(cell)
	if isPlain(cell) {
		return string(cell)
	}
	var text strings.Builder
	for rest := terminalColour.ReplaceAll(cell, nil); len(rest) > 0; {
		r, n := utf8.DecodeRune(rest)
		if r == utf8.RuneError && n == 1 {
			r = charmap.Windows1252.DecodeByte(rest[0])
		}
		rest = rest[n:]
		if unicode.IsSpace(r) || !unicode.IsControl(r) && !strings.ContainsRune("\ufeff\u200b\u00ad\u200e\u200f", r) {
			text.WriteRune(r)
		}
	}
	return norm.NFC.String(width.Fold.String(strings.Join(strings.Fields(text.String()), " ")))
}

// isPlain reports whether text is printable ASCII with single spaces.
func isPlain[T string | []byte](text T) bool {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c > '~' || c == ' ' && i > 0 && text[i-1] == ' ' {
			return false
		}
	}
	return true
}

func trim(cell []byte) []byte {
	for len(cell) > 0 && cell[0] <= ' ' && cell[0] != '\x1b' {
		cell = cell[1:]
	}
	for len(cell) > 0 && cell[len(cell)-1] <= ' ' {
		cell = cell[:len(cell)-1]
	}
	return cell
}

// Blank reports whether a cell shows nothing.
func Blank(cell []byte) bool {
	cell = trim(cell)
	return len(cell) == 0 || (cell[0] > '~' || cell[0] < ' ') && Clean(cell) == ""
}

// Fold returns the form in which names are compared: without regard to case,
// outer spaces, or how accents, apostrophes and wide letters are stored.
func Fold(text string) string {
	if isPlain(text) {
		return strings.ToLower(strings.TrimSpace(text))
	}
	return strings.ReplaceAll(cases.Fold().String(norm.NFKC.String(Clean([]byte(text)))), "’", "'")
}

// Letters folds a name further, to its letters and digits without accents, so
// that SurveyYear, survey_year and "Survey year" agree.
func Letters(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, norm.NFD.String(Fold(text)))
}

// Quote puts a cell in quotes for a message, cutting a long one short.
func Quote(text string) string {
	const longest = 60
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "…"
	}
	return strconv.Quote(text)
}

// looksForeign reports whether the bytes that are not UTF-8 come mostly in runs,
// or are signs that no name has in Windows-1252, as with other scripts.
func looksForeign(text []byte) bool {
	const rareSigns = "\x81\x82\x83\x86\x87\x88\x89\x8b\x8d\x8f\x90\x95\x98\x9b\x9d"
	stray, inRuns, rare := 0, 0, 0
	for i, r := range string(text) {
		if r == utf8.RuneError && text[i] != 0xa0 {
			stray++
			inRuns += oneIf(i > 0 && text[i-1] > 0x80 || i+1 < len(text) && text[i+1] > 0x80)
			rare += oneIf(strings.IndexByte(rareSigns, text[i]) >= 0)
		}
	}
	return inRuns >= 3 && inRuns*3 >= stray*2 || rare >= 2
}
