// Package fault describes bad input: what is wrong, where, and how to mend it.
// A command that ends on a fault exits with status 2.
package fault

import (
	"errors"
	"fmt"
	"strings"
)

// Error is one fault in a file or on the command line.
type Error struct {
	File    string // as the user named it; empty for the command line
	Place   string // such as `row 12, column "Count"`
	Problem string // no capital, no full stop
	Mend    string // what to do, in the imperative
}

func (e *Error) Error() string {
	var parts []string
	for _, part := range []string{e.File, e.Place, e.Problem} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	text := strings.Join(parts, ": ")
	if e.Mend != "" {
		text += "; " + e.Mend
	}
	return text
}

// Usage returns a fault that belongs to no file. Its text includes the mend.
func Usage(format string, args ...any) error {
	return &Error{Problem: fmt.Sprintf(format, args...)}
}

// Is reports whether err is or holds a fault. Join several with errors.Join,
// so that the user sees them all in one pass.
func Is(err error) bool {
	var e *Error
	return errors.As(err, &e)
}
