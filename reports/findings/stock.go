package findings

// Stock is the assessment of one fishery.
type Stock struct {
	ID    string    `json:"id"`
	Name  string    `json:"name"`
	Basis string    `json:"basis"`
	Year  int       `json:"year"`
	MSY   *Estimate `json:"msy"`
	BBmsy *Estimate `json:"b_bmsy"`
	FFmsy *Estimate `json:"f_fmsy"`
}
