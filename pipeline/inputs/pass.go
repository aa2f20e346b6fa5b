package inputs

import (
	"context"
	"errors"
	"fmt"
	"path"
	"reflect"
	"strings"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/table"
	"github.com/holdfast/holdfast/reports/findings"
)

// rowReader takes what it needs from each row of a table: a series, or the site list.
type rowReader interface {
	// wanted lists names that its columns may have.
	wanted() []string
	// bind finds its columns. After an error it is given no rows.
	bind(r *table.Reader) error
	// take reads the current row.
	take()
	// account says what it read, if it read anything.
	account() (Reading, bool)
}

// pass is one reading of a file, shared by all that take from it.
type pass struct {
	file    string // as the project has it
	path    string
	options table.Options
	readers []rowReader

	table    *table.Reader // nil if the file could not be opened
	rows     int
	digest   findings.File
	warnings []string
}

func tableOptions(sheet string, s config.Spelling) table.Options {
	return table.Options{
		Sheet: sheet, Encoding: s.Encoding, Separator: s.Separator, HeaderRow: s.HeaderRow,
		Decimal: s.Decimal, DateOrder: s.DateOrder, Missing: s.Missing, FillDown: s.FillDown,
	}
}

func (p *pass) serves(path string, options table.Options) bool {
	return p.path == path && reflect.DeepEqual(p.options, options)
}

func (p *pass) run(ctx context.Context) error {
	options := p.options
	options.Name = p.file
	for _, reader := range p.readers {
		options.Wanted = append(options.Wanted, reader.wanted()...)
	}
	r, err := table.Open(ctx, p.path, options)
	if err != nil {
		return err
	}
	defer r.Close()
	p.table = r
	var bound []rowReader
	var faults []error
	for _, reader := range p.readers {
		if err := reader.bind(r); err != nil {
			faults = append(faults, err)
		} else {
			bound = append(bound, reader)
		}
	}
	for len(bound) > 0 && r.Next() {
		p.rows++
		for _, reader := range bound {
			reader.take()
		}
	}
	for _, warning := range r.Warnings() {
		p.warnings = append(p.warnings, fmt.Sprintf("In %s, %s.", baseName(p.file), warning))
	}
	if err := errors.Join(append(faults, r.Err())...); err != nil {
		return err
	}
	p.digest.Path = p.file
	p.digest.Bytes, p.digest.SHA256, err = r.Digest()
	return err
}

// source accounts for the pass. It is empty if the file could not be opened.
func (p *pass) source() []Source {
	if p.table == nil {
		return nil
	}
	f := p.table.Format
	s := Source{
		File: p.file, Container: f.Container, Encoding: f.Encoding, Separator: f.Separator, Sheet: f.Sheet,
		HeaderRows: f.HeaderRows, Rows: p.rows + p.table.Notes.Count, Readings: []Reading{},
	}
	for _, reader := range p.readers {
		if reading, ok := reader.account(); ok {
			reading.drop("a note, a heading or the header again", p.table.Notes)
			s.Readings = append(s.Readings, reading)
		}
	}
	return []Source{s}
}

// baseName drops the folder, written either way, which must not reach a report.
func baseName(file string) string { return path.Base(strings.ReplaceAll(file, `\`, "/")) }
