package archive

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/holdfast/holdfast/internal/disk"
	"github.com/holdfast/holdfast/reports/findings"
)

// Reissue puts newly rendered reports into the run's folder, and enters them
// in its manifest. A file that they differ from is not lost: it moves to the
// folder whose path is returned, which is "" where there was none.
func (r Run) Reissue(render func(dir string) error) (superseded string, err error) {
	text, _ := os.ReadFile(r.Path(manifestFile)) // results.json alone is enough to render from
	// Sealing a manifest that was tampered with would hide that from Verify.
	sealed := r.Damage == nil && r.Manifest.intact(text)
	outputs := slices.Clone(r.Manifest.Outputs)
	aside := r.freeSuperseded()
	err = disk.WithDraft(r.Dir, func(draft string) error {
		if err := render(draft); err != nil {
			return err
		}
		rendered, err := describeTree(draft)
		if err != nil {
			return err
		}
		for _, file := range rendered {
			outputs = append(slices.DeleteFunc(outputs, func(f findings.File) bool { return f.Path == file.Path }), file)
			old, err := describe(r.Path(file.Path), path.Join(aside, file.Path))
			if err == nil && old.SHA256 == file.SHA256 {
				continue
			}
			if err == nil {
				if err := move(r.Path(file.Path), r.Path(old.Path)); err != nil {
					return err
				}
				outputs, superseded = append(outputs, old), r.Path(aside)
			}
			if err := move(filepath.Join(draft, filepath.FromSlash(file.Path)), r.Path(file.Path)); err != nil {
				return err
			}
		}
		return nil
	})
	unchanged := len(outputs) == len(r.Manifest.Outputs) &&
		!slices.ContainsFunc(outputs, func(f findings.File) bool { return !slices.Contains(r.Manifest.Outputs, f) })
	if err != nil || !sealed || unchanged {
		return superseded, err
	}
	r.Manifest.Outputs = outputs
	return superseded, r.Manifest.write(r.Dir)
}

func (r Run) freeSuperseded() string {
	for n := 1; ; n++ {
		name := fmt.Sprintf("superseded/%d", n)
		if _, err := os.Lstat(r.Path(name)); err != nil {
			return name
		}
	}
}

func move(from, to string) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return os.Rename(from, to)
}
