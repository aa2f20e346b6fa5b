package disk

import (
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/holdfast/holdfast/internal/fault"
)

// AddFiles writes files, named by slashed paths under dir, and returns the
// paths that it wrote. One that is there and the same is passed over. If one is
// there and differs, or any cannot be written, none is left written.
func AddFiles(dir string, files map[string][]byte) (written []string, err error) {
	var wanted []string
	var faults []error
	pathOf := func(name string) string { return filepath.Join(dir, filepath.FromSlash(name)) }
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if info, err := os.Lstat(pathOf(name)); err != nil {
			wanted = append(wanted, name)
		} else if !holds(pathOf(name), info, files[name]) {
			faults = append(faults, &fault.Error{File: pathOf(name), Problem: "the file is there already, and is not overwritten", Mend: "name another folder, or move the file away"})
		}
	}
	if len(faults) > 0 {
		return nil, errors.Join(faults...)
	}
	for _, name := range wanted {
		if err := create(pathOf(name), files[name]); err != nil {
			for _, path := range written {
				_ = os.Remove(path) // the first failure is the one to report
			}
			return nil, &fault.Error{Problem: err.Error(), Mend: "name a folder that can be written to"}
		}
		written = append(written, pathOf(name))
	}
	return written, nil
}

func holds(path string, info fs.FileInfo, content []byte) bool {
	if !info.Mode().IsRegular() || info.Size() != int64(len(content)) {
		return false
	}
	old, err := os.ReadFile(path)
	return err == nil && bytes.Equal(old, content)
}

func create(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	_, err = f.Write(content)
	if err = errors.Join(err, f.Close()); err != nil {
		_ = os.Remove(path) // likewise
	}
	return err
}
