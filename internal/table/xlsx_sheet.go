package table

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/holdfast/holdfast/internal/fault"
)

// worksheet streams the rows of an xlsx sheet.
type worksheet struct {
	book   *workbook
	markup *markup
	rows   int
	line   int
	column int
	text   []byte // of the cells of the row
}

func (w *workbook) openSheet(part string) (rowSource, error) {
	m, err := w.open(part, maxFileBytes)
	return &worksheet{book: w, markup: m}, err
}

func (s *worksheet) next(row *Row) error {
	for {
		token, err := s.markup.token()
		if err != nil {
			return err
		}
		switch t := token.(type) {
		case xml.StartElement:
			switch t.Name.Local {
			case "row":
				if s.rows++; s.rows > excelize.TotalRows {
					return &fault.Error{Problem: fmt.Sprintf("the sheet passes Excel's limit of %d rows", excelize.TotalRows), Mend: "export the table as CSV"}
				}
				s.line, s.column, s.text = numberOr(attribute(t, "r"), s.line+1), 0, s.text[:0]
				row.reset(s.line)
			case "c":
				if err := s.cell(t, row); err != nil {
					return err
				}
			case "mergeCell", "hyperlink", "cfRule", "dataValidation": // there may be one for every row
				s.markup.renew()
			}
		case xml.EndElement:
			if t.Name.Local == "row" {
				s.markup.renew()
				return nil
			}
		}
	}
}

func numberOr(text string, otherwise int) int {
	if n, err := strconv.Atoi(text); err == nil && n > 0 && n < 1<<30 {
		return n
	}
	return otherwise
}

// noResult stands in for a formula that was never worked out, so that it is
// not taken for a blank.
const noResult = "#FORMULA WITHOUT A RESULT"

func (s *worksheet) cell(start xml.StartElement, row *Row) error {
	s.column++
	if letters := strings.TrimRight(attribute(start, "r"), "0123456789"); letters != "" {
		var err error
		if s.column, err = excelize.ColumnNameToNumber(letters); err != nil {
			return damaged(errors.New("a cell has no valid place"))
		}
	}
	kind, style := attribute(start, "t"), numberOr(attribute(start, "s"), 0)
	text, parts, err := s.content()
	typed := false
	switch {
	case err != nil:
		return err
	case len(text) == 0:
		if parts.formula && (kind != "str" || !parts.value) { // a formula may well give an empty text
			text = []byte(noResult)
		}
	case kind == "s":
		if text, err = s.book.sharedString(text); err != nil {
			return err
		}
	case kind == "b":
		text = []byte(strings.ToUpper(strconv.FormatBool(text[0] == '1')))
	case kind == "" || kind == "n":
		typed = true
		if style < len(s.book.styles) {
			text = s.book.styles[style].show(text, s.book.date1904)
		}
	default:
		text = unescapeControls(text)
	}
	return row.put(s.column-1, text, typed)
}

// cellParts says which elements a cell has.
type cellParts struct{ formula, value bool }

// content reads to the end of a cell, and returns its stored value.
func (s *worksheet) content() (text []byte, parts cellParts, err error) {
	start, inValue, inPhonetic := len(s.text), false, false
	for depth := s.markup.depth; s.markup.depth >= depth; {
		token, err := s.markup.token()
		if err != nil {
			return nil, parts, err
		}
		switch t := token.(type) {
		case xml.StartElement:
			inValue = t.Name.Local == "v" || t.Name.Local == "t"
			inPhonetic = inPhonetic || t.Name.Local == "rPh"
			parts = cellParts{formula: parts.formula || t.Name.Local == "f", value: parts.value || inValue}
		case xml.CharData:
			if inValue && !inPhonetic {
				s.text = append(s.text, t...)
			}
		case xml.EndElement:
			inValue = false
		}
	}
	return s.text[start:], parts, nil
}

var escapedControl = regexp.MustCompile(`_x00[01][0-9A-Fa-f]_`)

// unescapeControls turns Excel's escapes for control characters, such as _x000D_, into spaces.
func unescapeControls(text []byte) []byte {
	if !bytes.Contains(text, []byte("_x00")) {
		return text
	}
	return escapedControl.ReplaceAll(text, []byte(" "))
}

// display is how a number format changes what a stored number means.
type display int

const (
	asNumber display = iota
	asDate
	asPercent
)

var formatLiteral = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

// displayOf classes a format by its code or, without one, by its built-in id.
func displayOf(id int, code string) display {
	code = strings.ToLower(formatLiteral.ReplaceAllString(code, ""))
	switch {
	case strings.Contains(code, "%"), code == "percent", code == "" && (id == 9 || id == 10):
		return asPercent
	case strings.Contains(code, "yy"), strings.Contains(code, "mmm"), strings.Contains(code, "d/m"), strings.Contains(code, "m/d"),
		code == "" && (id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id >= 50 && id <= 58):
		return asDate
	}
	return asNumber
}

// show writes a stored number as the sheet's user sees it, but unrounded.
func (d display) show(stored []byte, date1904 bool) []byte {
	if d == asNumber {
		return stored
	}
	x, err := strconv.ParseFloat(string(trim(stored)), 64)
	if err != nil {
		return stored
	}
	if d == asPercent {
		return append(strconv.AppendFloat(nil, x*100, 'g', 15, 64), '%')
	}
	// A year typed into a cell formatted for dates is the year, not a day in 1905.
	if date, err := excelize.ExcelDateToTime(x, date1904); err == nil && x > lastYear && x < 3e6 {
		return date.AppendFormat(nil, "2006-01-02")
	}
	return stored
}
