package testenv

import (
	"math"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/internal/fault"
)

// Near fails the test unless got is within a tolerance of want.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.9g, want %.9g within %g", what, got, want, tolerance)
	}
}

// NearShare is Near with the tolerance as a share of want.
func NearShare(t testing.TB, what string, got, want, share float64) {
	t.Helper()
	Near(t, what, got, want, share*math.Abs(want))
}

// Must returns the value of a call that the test needs to succeed.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Holds fails the test unless a text has each of the parts.
func Holds(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in: %s", part, text)
		}
	}
}

// Fault stops the test unless err is bad input, and fails it unless the message has each of the parts.
func Fault(t testing.TB, err error, parts ...string) {
	t.Helper()
	if !fault.Is(err) {
		t.Fatalf("want a fault with %q, got %v", parts, err)
	}
	Holds(t, err.Error(), parts...)
}

// OK stops the test on an error.
func OK(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
