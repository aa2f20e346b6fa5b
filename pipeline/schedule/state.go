package schedule

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/disk"
	"github.com/holdfast/holdfast/internal/fault"
)

const stateFormat = 1

// state is what a scheduler remembers across restarts. Its loss costs no run,
// since the archive too says whether a period has had one.
type state struct {
	Format int `json:"format"`
	// Title and Schedule are the last that could be read, so that a broken
	// project file can still be reported by mail.
	Title    string           `json:"title"`
	Schedule *config.Schedule `json:"schedule"`
	// Deliveries are those of the latest periods' runs, and any older ones still owed.
	Deliveries []delivery `json:"deliveries"`
	Trouble    *trouble   `json:"trouble"`
}

type delivery struct {
	Run    string `json:"run"`
	Copied bool   `json:"copied"`
	Mailed bool   `json:"mailed"`
	// Reached holds the addresses that have the mail, while others are still owed it.
	Reached []string `json:"reached,omitempty"`
}

// trouble is a string of failures within one period.
type trouble struct {
	Period   time.Time `json:"period"`
	Failures int       `json:"failures"`
	Retry    time.Time `json:"retry"`
	// Reported is true once the period's failure has been mailed.
	Reported bool `json:"reported"`
}

const (
	firstWait   = 5 * time.Minute
	longestWait = 12 * time.Hour
)

// fail counts a failure, and doubles the wait before the next try.
func (t *trouble) fail(now time.Time) {
	t.Retry = now.Add(min(firstWait<<min(t.Failures, 16), longestWait))
	t.Failures++
}

// readState returns a fresh state where there is none. A damaged one is set
// aside and reported: the worst that can follow is a second copy of a mail.
func readState(path string, warn func(string)) (*state, error) {
	s := &state{Format: stateFormat}
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return s, nil
	} else if err != nil {
		return nil, err
	}
	var head struct {
		Format int `json:"format"`
	}
	if json.Unmarshal(text, &head) == nil && head.Format > stateFormat {
		return nil, &fault.Error{File: path, Problem: fmt.Sprintf("this is format %d, and this Holdfast reads up to %d", head.Format, stateFormat), Mend: "upgrade Holdfast"}
	}
	if err := json.Unmarshal(text, s); err != nil {
		warn(fmt.Sprintf("%s is damaged (%v) and was set aside; the latest run may be delivered again", path, err))
		return &state{Format: stateFormat}, os.Rename(path, path+".damaged")
	}
	return s, nil
}

// write leaves the file alone where nothing changed, as on most wakings.
func (s *state) write(path string) error {
	text, err := disk.JSON(s)
	if err != nil {
		return err
	}
	if old, err := os.ReadFile(path); err == nil && string(old) == string(text) {
		return nil
	}
	return disk.Replace(path, text, 0o666)
}
