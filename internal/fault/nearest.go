package fault

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the known name that is fewest edits from name, ignoring
// case, or "" when none is known.
func Nearest(name string, known []string) string {
	nearest, fewest := "", 0
	for _, candidate := range known {
		edits := levenshtein.ComputeDistance(strings.ToLower(name), strings.ToLower(candidate))
		if nearest == "" || edits < fewest {
			nearest, fewest = candidate, edits
		}
	}
	return nearest
}

// Suggest words the mend for an unknown name: the nearest known one and,
// where the list is short enough to read, all of them.
func Suggest(name string, known []string) string {
	const readable = 16
	switch {
	case len(known) == 0:
		return "remove it, since there is none to choose from"
	case len(known) == 1 || len(known) > readable:
		return fmt.Sprintf("did you mean %q?", Nearest(name, known))
	}
	return fmt.Sprintf("did you mean %q? The choices are %s", Nearest(name, known), strings.Join(known, ", "))
}
