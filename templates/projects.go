// Package templates embeds the wording of the brief, and the starter projects.
package templates

import (
	"embed"
	"io/fs"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/internal/disk"
	"github.com/holdfast/holdfast/internal/fault"
)

//go:embed projects
var projects embed.FS

// ProjectNames lists the starter projects.
func ProjectNames() []string {
	entries, _ := projects.ReadDir("projects") // embedded, so it is there
	var names []string
	for _, entry := range entries {
		if entry.IsDir() {
			names = append(names, entry.Name())
		}
	}
	return names
}

// WriteProject writes a starter project into dir, and returns the paths that it
// wrote. It overwrites nothing: a file that is there and the same is passed
// over, and one that differs is a fault, after which nothing has been written.
func WriteProject(dir, name string) ([]string, error) {
	if !slices.Contains(ProjectNames(), name) {
		return nil, fault.Usage("there is no template %q; %s", name, fault.Suggest(name, ProjectNames()))
	}
	root := "projects/" + name
	files := map[string][]byte{}
	err := fs.WalkDir(projects, root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[strings.TrimPrefix(path, root+"/")], err = projects.ReadFile(path)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return disk.AddFiles(dir, files)
}
