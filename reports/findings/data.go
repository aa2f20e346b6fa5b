package findings

// Site is a surveyed reef.
type Site struct {
	ID     string  `json:"id"`
	Name   string  `json:"name"` // the id, where the site list gives none
	Group  string  `json:"group,omitempty"`
	AreaHa float64 `json:"area_ha"`
	// Protection is Open, Reserve or ProtectionUnknown.
	Protection     string   `json:"protection"`
	ProtectedSince int      `json:"protected_since,omitempty"`
	Latitude       *float64 `json:"latitude,omitempty"`
	Longitude      *float64 `json:"longitude,omitempty"`
}

// The protection of a site. It is unknown for a site that the project's site
// list leaves out; with no list at all, every site is open.
const (
	Open              = "open"
	Reserve           = "reserve"
	ProtectionUnknown = "unknown"
)

// OpenIn reports whether the site is known to have been open to fishing in a year.
func (s Site) OpenIn(year int) bool {
	return s.Protection == Open || s.Protection == Reserve && year < s.ProtectedSince
}

// Series is one survey, catch or index as Holdfast understood it.
type Series struct {
	// Name is a key under surveys, such as kelp, or <stock id>.catch,
	// <stock id>.catch.<sector> or <stock id>.index.<n>, counting from 1.
	Name string `json:"name"`
	Unit string `json:"unit"`
	// Source names the file, without its folder.
	Source string `json:"source,omitempty"`
	// Confidential series are used, but have no points in results.json.
	Confidential bool `json:"confidential,omitempty"`
	// Points are in order of site, then year. A missing value has no point.
	Points []Point `json:"points"`
}

// Point is a value for one year, and for a survey one site, with replicates pooled.
type Point struct {
	Site  string  `json:"site,omitempty"`
	Year  int     `json:"year"`
	Value float64 `json:"value"`
	// AreaM2 is the area sampled, where known. Value, as an amount per m2,
	// times it is the amount found.
	AreaM2 float64 `json:"area_m2,omitempty"`
	// SE is the standard error as given, where there is one.
	SE float64 `json:"se,omitempty"`
	// LowerBound marks a value of which the publisher withheld parts.
	LowerBound bool `json:"lower_bound,omitempty"`
}
