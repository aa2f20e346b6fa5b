package prose

import (
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/holdfast/holdfast/internal/arith"
)

// Missing stands for a number that does not exist.
const Missing = "–"

// magnitude is the power of ten of x's first digit.
func magnitude(x float64) int {
	if x == 0 || !arith.Finite(x) {
		return 0
	}
	return int(math.Floor(math.Log10(math.Abs(x)) + 1e-12))
}

// Fixed writes x to a number of decimals, with its thousands grouped and a true
// minus sign. Negative decimals round to tens, hundreds and so on.
func Fixed(x float64, decimals int) string {
	if !arith.Finite(x) {
		return Missing
	}
	var text string
	if decimals > 8 || math.Abs(x) >= 1e15 {
		text = strconv.FormatFloat(math.Abs(x), 'g', 2, 64)
	} else {
		step := math.Pow10(-decimals)
		whole, fraction, _ := strings.Cut(strconv.FormatFloat(math.Round(math.Abs(x)/step)*step, 'f', max(decimals, 0), 64), ".")
		n, _ := strconv.ParseInt(whole, 10, 64) // digits alone, and under 1e16
		text = strings.TrimSuffix(humanize.Comma(n)+"."+fraction, ".")
	}
	if x < 0 && strings.Trim(text, "0.") != "" {
		return "−" + text
	}
	return text
}

// Significant writes x to so many figures, with no trailing zeros after the point.
func Significant(x float64, figures int) string {
	text := Fixed(x, figures-1-magnitude(x))
	if strings.Contains(text, ".") && !strings.Contains(text, "e") {
		return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// Within writes x to what an interval of that width supports: two figures, more
// where the interval is narrow, and one where x is small beside it.
func Within(x, width float64) string {
	if width <= 0 || !arith.Finite(width) || x == 0 {
		return Significant(x, 2)
	}
	own, interval := magnitude(x), magnitude(width)
	place := max(min(own-1, interval), min(interval-1, own), own-5)
	if magnitude(math.Round(x/math.Pow10(place))*math.Pow10(place)) > own && place < interval {
		place++ // 9.96 is 10, not 10.0
	}
	return Fixed(x, -place)
}

// Percent writes a share, and never rounds a part to none or to all.
func Percent(share float64) string {
	switch size := math.Abs(share); {
	case !arith.Finite(share):
		return Missing
	case size > 1e-9 && size < 0.0005:
		return "<0.1%"
	case size < 0.0095:
		return Significant(math.Round(share*1000)/10, 1) + "%"
	case size >= 0.995 && size < 0.9995:
		return Fixed(share*100, 1) + "%"
	}
	return Fixed(share*100, 0) + "%"
}

// Likelihood is the IPCC's term for a chance.
func Likelihood(p float64) string {
	switch {
	case p >= 0.9:
		return "very likely"
	case p >= 0.66:
		return "likely"
	case p > 0.33:
		return "about as likely as not"
	case p > 0.1:
		return "unlikely"
	}
	return "very unlikely"
}

// Chance writes a probability. It claims no certainty, and does not round
// across a bound of Likelihood, so that the number and the word agree.
func Chance(p float64) string {
	switch {
	case !arith.Finite(p):
		return Missing
	case p < 0.01:
		return "<1%"
	case p > 0.99:
		return ">99%"
	}
	percent := math.Round(p * 100)
	if Likelihood(percent/100) != Likelihood(p) {
		percent += math.Copysign(1, p*100-percent)
	}
	return Fixed(percent, 0) + "%"
}

// Count writes a number of things, as in "1 row" or "1,200 rows".
func Count(n int, noun string) string {
	return Fixed(float64(n), 0) + " " + english.PluralWord(n, noun, "")
}
