package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/holdfast/holdfast/internal/fault"
)

// separators are in order of preference: a file that splits equally well at
// semicolons and at commas has decimal commas.
func separators() []string { return []string{"tab", "semicolon", "bar", "comma", "space"} }

func separatorByte(name string) byte {
	return map[string]byte{"tab": '\t', "semicolon": ';', "bar": '|', "comma": ',', "space": ' '}[name]
}

var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([,;|\t])"?[,;|\t]*[\r\n]`)

// findSeparator returns the separator that the text declares, or else the one
// that best finds the wanted columns and gives rows as wide as their header.
func findSeparator(head []byte, options Options) string {
	if options.Separator != "" {
		return options.Separator
	}
	declared := separatorLine.FindSubmatch(head)
	best, bestScore := "comma", [2]int{}
	for _, name := range separators() {
		if declared != nil && declared[1][0] == separatorByte(name) {
			return name
		}
		if name == "space" && bestScore != [2]int{} || !bytes.Contains(head, []byte{separatorByte(name)}) {
			continue
		}
		rows, _ := sample(newSplitter(bytes.NewReader(head), name), MaxHeaderRow+100) // a wrong separator may well fail
		header, ok := findHeader(rows, options)
		if !ok || len(header.columns) < 2 {
			continue
		}
		score := [2]int{header.matches, 1}
		for _, row := range rows[header.end:] {
			if row.Len() == len(header.columns) {
				score[1]++
			}
		}
		// Any prose splits at spaces, so they count only where nearly every row agrees.
		if name == "space" && (score[1] < 3 || score[1]*10 < (len(rows)-header.end)*8) {
			continue
		}
		if score[0] > bestScore[0] || score[0] == bestScore[0] && score[1] > bestScore[1] {
			best, bestScore = name, score
		}
	}
	return best
}

// splitter cuts delimited text into rows without copying it. Unlike
// encoding/csv it takes a lone CR as a line end, bounds the length of a row,
// and forgives a stray quote without letting it swallow the rows below.
type splitter struct {
	in        io.Reader
	separator byte
	ends      [256]bool // the bytes that end an unquoted cell
	buffer    []byte
	text      []byte // the part of buffer not yet split
	scratch   []byte // cells whose doubled quotes were undone
	lines     int
	atEOF     bool
}

func newSplitter(in io.Reader, separator string) *splitter {
	s := &splitter{in: in, separator: separatorByte(separator), buffer: make([]byte, 64<<10)}
	s.ends[s.separator], s.ends['\r'], s.ends['\n'] = true, true, true
	return s
}

var errNeedMore = errors.New("the row goes on past the buffer")

func (s *splitter) next(row *Row) error {
	for {
		if len(s.text) == 0 && s.atEOF {
			return io.EOF
		}
		err := s.split(row)
		if err != errNeedMore { //nolint:errorlint // never wrapped, and this is the hot loop
			return err
		}
		if err := s.refill(); err != nil {
			return err
		}
	}
}

func (s *splitter) refill() error {
	if len(s.text) >= maxRowBytes {
		return &fault.Error{Place: atRow(s.lines + 1), Problem: "the row passes the limit of " + size(maxRowBytes),
			Mend: "look there for a quote that is never closed, and check that the file is a table"}
	}
	if len(s.text) == len(s.buffer) {
		s.buffer = make([]byte, 2*len(s.buffer))
	}
	n := copy(s.buffer, s.text)
	var err error
	for n < len(s.buffer) && err == nil {
		var read int
		read, err = s.in.Read(s.buffer[n:])
		n += read
	}
	s.text, s.atEOF = s.buffer[:n], errors.Is(err, io.EOF)
	if s.atEOF {
		return nil
	}
	return err
}

// split cuts one row from the front of the text.
func (s *splitter) split(row *Row) error {
	text, at, breaks := s.text, 0, 0
	cells := row.cells[:0]
	s.scratch = s.scratch[:0]
	for {
		start := at
		for at < len(text) && text[at] == ' ' {
			at++
		}
		if s.separator == ' ' {
			start = at
		}
		var cell []byte
		end := -1
		if at < len(text) && text[at] == '"' {
			var inner int
			var err error
			if cell, end, inner, err = s.quoted(at); err != nil {
				return err
			}
			breaks += inner
		}
		if end < 0 {
			end = at
			for end < len(text) && !s.ends[text[end]] {
				end++
			}
			cell = text[start:end]
		}
		cells, at = append(cells, cell), end
		if len(cells) > maxColumns {
			return tooWide(s.lines + 1)
		}
		if at == len(text) || text[at] != s.separator {
			break
		}
		at++
	}
	row.cells = cells
	if at+2 >= len(text) && !s.atEOF {
		return errNeedMore
	}
	if s.separator == ' ' && len(cells) > 1 && len(cells[len(cells)-1]) == 0 {
		row.cells = cells[:len(cells)-1]
	}
	row.Line = s.lines + 1
	s.lines += 1 + breaks
	s.text = text[at+lineEnd(text[at:]):]
	return nil
}

// lineEnd returns the length of the line end that text starts with.
func lineEnd(text []byte) int {
	if len(text) > 1 && text[0] == '\r' && text[1] == '\n' {
		return 2
	}
	return min(len(text), 1)
}

// quoted reads the cell whose quote opens at text[open]. An end of -1 means
// that the quote is a stray one, to be read as it stands.
func (s *splitter) quoted(open int) (cell []byte, end, breaks int, err error) {
	text, doubled := s.text, false
	for end = open + 1; end < len(text); end++ {
		c := text[end]
		if c > '"' {
			continue
		}
		if c == '\n' || c == '\r' {
			if text[0] == '#' { // a comment ends with its line
				return nil, -1, 0, nil
			}
			end += lineEnd(text[end:]) - 1
			breaks++
		} else if c == '"' {
			if end+1 == len(text) || text[end+1] != '"' {
				break
			}
			doubled = true
			end++
		}
	}
	closed := end < len(text)
	cell = text[open+1 : end]
	end++
	for end < len(text) && text[end] == ' ' && s.separator != ' ' {
		end++
	}
	switch {
	case end >= len(text) && !s.atEOF:
		return nil, 0, 0, errNeedMore
	case closed && (end == len(text) || s.ends[text[end]]):
		if doubled {
			start := len(s.scratch)
			s.scratch = append(s.scratch, bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))...)
			cell = s.scratch[start:]
		}
		return cell, end, breaks, nil
	case closed && breaks == 0:
		return nil, -1, 0, nil
	}
	return nil, 0, 0, &fault.Error{Place: atRow(s.lines + 1), Problem: "a quote opens a cell and is never closed",
		Mend: "close or remove the quote, or export the file again if it was cut short"}
}

func tooWide(line int) error {
	return &fault.Error{Place: atRow(line), Problem: fmt.Sprintf("the row passes the limit of %d columns", maxColumns),
		Mend: "check that the file is a table, with a line for each row"}
}
