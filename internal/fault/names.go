package fault

import (
	"fmt"
	"strings"
)

// Names words names for a message as "a, b and c", and counts those past the first few.
func Names(names []string) string {
	const shown = 8
	switch n := len(names); {
	case n <= 1:
		return strings.Join(names, "")
	case n > shown:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), n-shown)
	default:
		return strings.Join(names[:n-1], ", ") + " and " + names[n-1]
	}
}
