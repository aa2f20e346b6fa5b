package archive

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Flaw is a file of a run that is not as the run left it.
type Flaw struct {
	File    string `json:"file"`
	Problem string `json:"problem"` // missing, changed or unreadable
}

// Verify hashes the run's files again. Files added since are no flaw: office
// programs leave their own beside a workbook.
func (r Run) Verify() []Flaw {
	flaws := []Flaw{}
	text, err := os.ReadFile(r.Path(manifestFile))
	if err != nil {
		return append(flaws, Flaw{manifestFile, problemOf(err)})
	}
	if r.Damage != nil {
		return append(flaws, Flaw{manifestFile, "unreadable"})
	}
	if !r.Manifest.intact(text) {
		flaws = append(flaws, Flaw{manifestFile, "changed"})
	}
	check := func(name, path, hash string) {
		if found, err := describe(path, name); err != nil {
			flaws = append(flaws, Flaw{name, problemOf(err)})
		} else if found.SHA256 != hash {
			flaws = append(flaws, Flaw{name, "changed"})
		}
	}
	for _, file := range r.Manifest.Outputs {
		check(file.Path, r.Path(file.Path), file.SHA256)
	}
	// A copy of the run is rightly without the archive's confidential series.
	if hash := r.Manifest.Confidential; hash != "" {
		path := Archive{Dir: filepath.Join(r.Dir, "..")}.confidentialFile(hash)
		if _, err := os.Stat(filepath.Dir(path)); err == nil {
			check("../.confidential/"+filepath.Base(path), path, hash)
		}
	}
	return flaws
}

func problemOf(err error) string {
	if errors.Is(err, fs.ErrNotExist) {
		return "missing"
	}
	return "unreadable"
}
