package templates

import (
	"embed"
	"io/fs"
	"strings"
)

//go:embed brief/*.tmpl
var brief embed.FS

// Brief returns the wording of the brief, as one text/template of named
// definitions. A project may replace any of them.
func Brief() string {
	// Neither call can fail: the pattern is valid, and the files are compiled in.
	names, _ := fs.Glob(brief, "brief/*.tmpl")
	parts := make([]string, len(names))
	for i, name := range names {
		text, _ := brief.ReadFile(name)
		parts[i] = string(text)
	}
	return strings.Join(parts, "\n")
}
