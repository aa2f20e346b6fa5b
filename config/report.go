package config

// Report is the agency's house style.
type Report struct {
	// Agency is named on the reports.
	Agency string `json:"agency,omitempty"`
}

func (*Report) settle(scope) {}
