package testenv

import (
	"flag"
	"testing"

	"pgregory.net/rapid"
)

// Set before the command line is read, so that -rapid.seed=0 still tries fresh cases.
func init() { _ = flag.Set("rapid.seed", "1") } // importing rapid defines the flag

// Property checks a property on the same generated cases in every run.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	rapid.Check(t, property)
}
