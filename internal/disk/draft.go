package disk

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const draftPrefix = ".holdfast-draft-"

// Publish has fill write into a hidden draft, and then makes that the folder
// dir. Nothing is overwritten, and on an error nothing is left.
//
// A new folder appears in one step. Into one that exists the entries are moved
// one by one, ending with the one named last, whose presence marks them whole.
func Publish(dir, last string, fill func(draft string) error) error {
	dir = filepath.Clean(dir)
	_, err := os.Stat(dir)
	exists, parent := err == nil, filepath.Dir(dir)
	if exists {
		parent = dir
	}
	return WithDraft(parent, func(draft string) error {
		if err := fill(draft); err != nil {
			return err
		}
		if err := flushTree(draft); err != nil {
			return err
		}
		defer flushFolder(parent)
		if exists {
			return moveEntries(draft, dir, last)
		}
		return os.Rename(draft, dir)
	})
}

// WithDraft lends use a hidden, empty folder inside parent, and removes it after.
func WithDraft(parent string, use func(draft string) error) error {
	if err := os.MkdirAll(parent, 0o777); err != nil {
		return err
	}
	// No draft is written for this long, so an older one was left by a crash.
	SweepDrafts(parent, 24*time.Hour)
	draft := filepath.Join(parent, draftPrefix+rand.Text()[:10])
	if err := os.Mkdir(draft, 0o777); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(draft) }() // a later sweep takes what this cannot
	return use(draft)
}

// SweepDrafts removes the drafts in a folder that are older than age.
func SweepDrafts(parent string, age time.Duration) {
	entries, _ := os.ReadDir(parent) // an unreadable folder fails the write that follows
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), draftPrefix) {
			continue
		}
		if info, err := entry.Info(); err == nil && (age == 0 || time.Since(info.ModTime()) > age) {
			_ = os.RemoveAll(filepath.Join(parent, entry.Name())) // a stale draft harms nothing
		}
	}
}

func flushTree(dir string) error {
	return filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() {
			flushFolder(path)
			return nil
		}
		return flush(path)
	})
}

func moveEntries(from, to, last string) error {
	entries, err := os.ReadDir(from)
	if err != nil {
		return err
	}
	var names, final []string
	for _, entry := range entries {
		if _, err := os.Lstat(filepath.Join(to, entry.Name())); err == nil {
			return fmt.Errorf("%s: %w", filepath.Join(to, entry.Name()), fs.ErrExist)
		}
		if entry.Name() == last {
			final = []string{last}
		} else {
			names = append(names, entry.Name())
		}
	}
	names = append(names, final...)
	for i, name := range names {
		if err := os.Rename(filepath.Join(from, name), filepath.Join(to, name)); err != nil {
			for _, moved := range names[:i] {
				err = errors.Join(err, os.RemoveAll(filepath.Join(to, moved)))
			}
			return err
		}
	}
	return nil
}
