package findings

// Edition is what the reports are rendered from: the results, and the few
// facts about their run that results.json must leave out to stay repeatable.
type Edition struct {
	Results *Results
	Run     Run
	// Changes is nil for a first run, and for one outside an archive.
	Changes *Changes
}

// Run identifies the run behind a report. Any field may be empty, since
// results.json alone is enough to render one.
type Run struct {
	ID      string // the folder's name
	Period  string // such as "2026 Q4"
	Date    string // such as "2026-12-21"
	Version string // of Holdfast
	Inputs  []File
}

// File is a file that a run read or wrote.
type File struct {
	Path   string `json:"path"`
	Bytes  int64  `json:"bytes"`
	SHA256 string `json:"sha256"`
}
