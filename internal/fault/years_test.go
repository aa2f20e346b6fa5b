package fault

import "testing"

func TestYears(t *testing.T) {
	if got := Years([]int{1981, 1982, 1983, 1990, 1992, 1993}); got != "1981-1983, 1990, 1992-1993" {
		t.Error(got)
	}
}
