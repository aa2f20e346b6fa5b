// Package assessment reads the files that other stock assessment tools write.
package assessment

import (
	"context"
	"errors"

	"github.com/holdfast/holdfast/reports/findings"
)

// Source says what to read.
type Source struct {
	// File and ReferencePoints are paths.
	File, ReferencePoints string
	// ID picks one stock from a file that holds several.
	ID string
}

// Stock is what a file holds of one stock: either its status, or series to fit.
type Stock struct {
	// Series are named catch, index.1 and so on.
	Series []findings.Series `json:"-"`
	// Warnings are whole sentences.
	Warnings []string `json:"-"`
	// LastYear is that of the status, or the last with catch.
	LastYear int `json:"last_year"`
}

// Read reads one stock, telling the kind of file by its content.
func Read(context.Context, Source) (*Stock, error) { return nil, errors.ErrUnsupported }
