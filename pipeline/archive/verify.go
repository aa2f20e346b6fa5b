package archive

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/holdfast/holdfast/internal/fault"
)

// Flaw is a file of a run that is not as the run left it.
type Flaw struct {
	Path    string `json:"path"`    // from the run's folder
	Problem string `json:"problem"` // missing, changed, unreadable, or TooNew
}

// TooNew is the Problem of a manifest that a later release wrote.
const TooNew = "newer"

// Verify hashes the run's files again. Files added since are no flaw: office
// programs leave their own beside a workbook.
func (r Run) Verify() []Flaw {
	flaws := []Flaw{}
	text, err := os.ReadFile(r.Path(manifestFile))
	if err != nil {
		return append(flaws, Flaw{manifestFile, problemOf(err)})
	}
	if bad, ok := errors.AsType[*fault.Error](r.Damage); ok && bad.Mend == upgrade {
		return append(flaws, Flaw{manifestFile, TooNew})
	} else if r.Damage != nil {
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
	if hash := r.Manifest.Confidential; hash != "" && r.Archived() {
		home := Archive{Dir: filepath.Join(r.Dir, "..")}
		if _, err := os.Stat(filepath.Join(home.Dir, lockFile)); err == nil {
			path := home.confidentialFile(hash)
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
