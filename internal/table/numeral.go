package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// mark is a set of decimal marks.
type mark int

const (
	point mark = 1 << iota
	comma
	eitherMark = point | comma
)

// numeral is a number as written, with its value under each decimal mark that it allows.
type numeral struct {
	byPoint, byComma float64
	allows           mark // 0 if it is no number
	footnote         string
	percent, money   bool
}

// ambiguous reports whether the value hangs on the mark, as that of 1,234 does.
func (n numeral) ambiguous() bool { return n.allows == eitherMark && n.byPoint != n.byComma }

func (n numeral) value(m mark) float64 {
	if m == comma || n.allows == comma {
		return n.byComma
	}
	return n.byPoint
}

// plainNumeral reads digits with at most a point, which is nearly every cell.
// Up to 15 digits the quotient is correctly rounded, as both terms are exact.
func plainNumeral(cell []byte) (n numeral, ok bool) {
	if len(cell) == 0 || len(cell) > 15 {
		return n, false
	}
	digits, dot := int64(0), -1
	for i, c := range cell {
		switch {
		case c >= '0' && c <= '9':
			digits = digits*10 + int64(c-'0')
		case c == '.' && dot < 0 && i+1 < len(cell):
			dot = i
		default:
			return n, false
		}
	}
	whole := float64(digits)
	if dot < 0 {
		return numeral{byPoint: whole, byComma: whole, allows: eitherMark}, true
	}
	decimals := len(cell) - dot - 1
	n = numeral{byPoint: whole / math.Pow10(decimals), allows: point}
	if decimals == 3 && dot >= 1 && dot <= 3 && cell[0] != '0' {
		n.byComma, n.allows = whole, eitherMark
	}
	return n, true
}

var (
	// A bare letter is a footnote only if it could not be a unit or a multiple, as t, k and M are.
	footnoteMark = regexp.MustCompile(`\s*(?:[*†‡§¹²³⁴-⁹⁰ᵃ-ᵛ]+|[(\[](?:[a-fpr]|\d{1,2}|note \d+|[A-FPR]|prov\.?|est\.?)[)\]]|[a-dfpr]| e| \d/)$`)
	currencySign = regexp.MustCompile(`^(?:[A-Z]{0,3}\p{Sc}|USD|EUR|GBP|CAD|AUD|NZD|NOK|ZAR|kr\.?) ?| ?(?:\p{Sc}|USD|EUR|GBP|CAD|AUD|NZD|NOK|ZAR|kr\.?)$`)
)

// parseNumeral reads a clean cell.
func parseNumeral(text string) (n numeral) {
	if !hasDigit(text) || len(text) > 400 {
		return n
	}
	if strings.ContainsFunc(text, func(r rune) bool { return !strings.ContainsRune("0123456789., -+", r) }) {
		text = n.stripSigns(text)
	}
	var ok bool
	if n.byPoint, ok = readDigits(text, '.', ','); ok {
		n.allows |= point
	}
	if n.byComma, ok = readDigits(text, ',', '.'); ok {
		n.allows |= comma
	}
	return n
}

// stripSigns removes what may stand round the digits, and notes it.
func (n *numeral) stripSigns(text string) string {
	if inner, ok := strings.CutPrefix(text, `="`); ok { // how exports keep Excel from reformatting
		text = strings.TrimSuffix(inner, `"`)
	}
	// Footnotes go first, or the 1 of 12¹ would become a digit.
	if at := footnoteMark.FindStringIndex(text); at != nil && at[0] > 0 {
		text, n.footnote = text[:at[0]], strings.TrimSpace(text[at[0]:])
	} else if bare := strings.TrimLeft(text, "*†‡ "); bare != text {
		text, n.footnote = bare, "*"
	}
	if strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.No, r) }) {
		return ""
	}
	text = strings.NewReplacer("−", "-", "–", "-", "’", "'").Replace(norm.NFKC.String(strings.TrimPrefix(text, "'")))
	text, n.percent = strings.CutSuffix(text, "%")
	text, negative := strings.CutPrefix(strings.TrimSpace(text), "-")
	n.money = currencySign.MatchString(text)
	if text = currencySign.ReplaceAllString(text, ""); negative {
		return "-" + text
	}
	return text
}

// readDigits reads a number with that decimal mark, whose thousands may be
// grouped by the other mark, by spaces or by apostrophes.
func readDigits(text string, decimal, grouping byte) (float64, bool) {
	sign, exponent := "", ""
	if text != "" && (text[0] == '-' || text[0] == '+') {
		sign, text = text[:1], text[1:]
	}
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		text, exponent = text[:at], text[at:]
	}
	whole, fraction, _ := strings.Cut(text, string(decimal))
	if at := strings.IndexAny(whole, " '"+string(grouping)); at >= 0 {
		groups := strings.Split(whole, whole[at:at+1])
		if exponent != "" || !wellGrouped(groups) {
			return 0, false
		}
		whole = strings.Join(groups, "")
	}
	if whole+fraction == "" || !allDigits(whole) || !allDigits(fraction) || strings.Contains(exponent, "_") {
		return 0, false
	}
	x, err := strconv.ParseFloat(sign+whole+"."+fraction+"0"+exponent, 64)
	return x, err == nil
}

// wellGrouped accepts threes, and the Indian twos before a last three.
func wellGrouped(groups []string) bool {
	first, last := groups[0], len(groups)-1
	if first == "" || len(first) > 3 || first[0] == '0' || len(groups[last]) != 3 {
		return false
	}
	for _, group := range groups[1:last] {
		if len(group) != len(groups[1]) || len(group) != 3 && (len(group) != 2 || len(first) > 2) {
			return false
		}
	}
	return true
}

func allDigits(text string) bool { return strings.Trim(text, "0123456789") == "" }

// hasDigit also sees the wide digits of East Asian keyboards.
func hasDigit[T string | []byte](text T) bool {
	for i := range len(text) {
		if c := text[i]; c >= '0' && c <= '9' || c == 0xbc && i > 0 && text[i-1] == 0xef {
			return true
		}
	}
	return false
}

// isNumeric reports whether a clean cell is a number, a season or a date.
func isNumeric(text string) bool {
	if !hasDigit(text) {
		return false
	}
	if parseNumeral(text).allows != 0 || plainYear(text) != 0 {
		return true
	}
	dates := parseDate(text)
	return dates != readings{} && dates[0].month+dates[1].month+dates[2].month > 0
}

// Numbers returns what a cell may be as a number: nothing, one value or, as for 1,234, two.
func Numbers(text string) []float64 {
	switch n := parseNumeral(text); {
	case n.allows == 0 || n.footnote != "":
		return nil
	case n.ambiguous():
		return []float64{n.byPoint, n.byComma}
	default:
		return []float64{n.value(point)}
	}
}
