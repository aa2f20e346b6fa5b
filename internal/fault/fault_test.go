package fault

import (
	"errors"
	"fmt"
	"testing"
)

func TestErrorNamesFilePlaceAndMend(t *testing.T) {
	err := &Error{File: "a.csv", Place: "row 3", Problem: "no year", Mend: "fill it in"}
	if got, want := err.Error(), "a.csv: row 3: no year; fill it in"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestIsSeesThroughWrappingAndJoining(t *testing.T) {
	plain := errors.New("disk on fire")
	if Is(plain) {
		t.Error("a plain error counts as bad input")
	}
	if !Is(fmt.Errorf("load: %w", errors.Join(plain, Usage("bad flag")))) {
		t.Error("a wrapped fault was missed")
	}
}

func TestNearestIgnoresCase(t *testing.T) {
	if got := Nearest("HORIZN", []string{"limits", "horizon", "candidates"}); got != "horizon" {
		t.Errorf("got %q", got)
	}
}
