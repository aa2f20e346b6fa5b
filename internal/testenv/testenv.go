// Package testenv finds what some tests need beyond Go, and skips them,
// saying so, where it is absent.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Root returns the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		if filepath.Dir(dir) == dir {
			t.Fatal("no go.mod above the test's folder")
		}
		dir = filepath.Dir(dir)
	}
}

// Shared returns the path of a file in the folder of public data and reference
// answers, "shared", which lies beside the checkout.
func Shared(t testing.TB, name string) string {
	t.Helper()
	shared := filepath.Join(filepath.Dir(Root(t)), "shared")
	if _, err := os.Stat(filepath.Join(shared, "data")); err != nil {
		t.Skipf("needs ../shared/%s, which is absent", name)
	}
	return filepath.Join(shared, filepath.FromSlash(name))
}

// Program returns the path of another program, such as soffice or Rscript.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		t.Skipf("needs %s, which is not installed", name)
	}
	return path
}

// Long skips a study that takes minutes, unless LONG_TESTS is set.
func Long(t testing.TB) {
	t.Helper()
	if os.Getenv("LONG_TESTS") == "" {
		t.Skip("takes minutes; set LONG_TESTS=1 to run it")
	}
}
