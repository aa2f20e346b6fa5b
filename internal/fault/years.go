package fault

import "fmt"

// Years words ascending years for a message, with runs joined, as in "1981-1983, 1990".
func Years(years []int) string {
	text := ""
	for i, year := range years {
		switch {
		case i == 0:
			text = fmt.Sprint(year)
		case year != years[i-1]+1:
			text += fmt.Sprint(", ", year)
		case i+1 == len(years) || years[i+1] != year+1:
			text += fmt.Sprint("-", year)
		}
	}
	return text
}
