// Package prose prepares text and numbers for a reader: cleaned, broken into
// lines, and rounded to what is known.
package prose

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// NoBreak is a space at which no line ends, as between a number and its unit.
const NoBreak = "\u00a0"

// Clean puts text on one line, composes its accents, which fonts draw best
// that way, and drops the characters that print nothing.
func Clean(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case r != '\u00a0' && unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), unicode.Is(unicode.Cf, r), r == 0xFFFE, r == 0xFFFF:
			return -1
		}
		return r
	}, text)
	return norm.NFC.String(text)
}

// Wrap breaks text into lines that fit, at spaces where it can.
func Wrap(text string, fits func(line string) bool) []string {
	var lines []string
	line := ""
	for word := range strings.SplitSeq(text, " ") {
		switch {
		case word == "":
		case line != "" && fits(line+" "+word):
			line += " " + word
		default:
			if line != "" {
				lines = append(lines, line)
			}
			pieces := Split(word, fits)
			lines, line = append(lines, pieces[:len(pieces)-1]...), pieces[len(pieces)-1]
		}
	}
	if line != "" {
		lines = append(lines, line)
	}
	return lines
}

// Split cuts a word that is too long for a line into pieces that fit: after
// punctuation where there is some, and never between a letter and its accent.
func Split(word string, fits func(piece string) bool) []string {
	var pieces []string
	for !fits(word) {
		cut, joint := 0, 0
		for i, r := range word {
			if i == 0 || unicode.Is(unicode.Mn, r) {
				continue
			}
			if cut > 0 && !fits(word[:i]) {
				break
			}
			if cut = i; strings.ContainsRune(`-_./\,`, rune(word[i-1])) || strings.HasSuffix(word[:i], NoBreak) {
				joint = i
			}
		}
		if cut == 0 {
			break
		}
		if joint > cut/3 {
			cut = joint
		}
		pieces, word = append(pieces, word[:cut]), word[cut:]
	}
	return append(pieces, word)
}

// Capital gives text a capital first letter.
func Capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// Join links the parts that are not empty.
func Join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" }), separator)
}

// Sentences runs sentences together, passing over the empty ones.
func Sentences(parts ...string) string { return Join(" ", parts...) }
