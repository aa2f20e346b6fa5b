package config

// Stock is one fishery.
type Stock struct {
	ID        string      `json:"id"`
	Name      string      `json:"name,omitempty"`
	Role      string      `json:"role,omitempty"`
	ReefShare float64     `json:"reef_share,omitempty"`
	Catch     *Table      `json:"catch,omitempty"`
	Indices   []Index     `json:"indices,omitempty"`
	Priors    StockPriors `json:"priors,omitzero"`
	Price     Money       `json:"price,omitzero"`
}

// Index is an index of abundance: one of the surveys, or a table of its own.
type Index struct {
	Survey string `json:"survey,omitempty"`
	Table
}

// StockPriors replace the default priors of a fit.
type StockPriors struct {
	R              *Prior `json:"r,omitempty"`
	StartDepletion *Prior `json:"start_depletion,omitempty"`
	FFmsy          *Prior `json:"f_fmsy,omitempty"`
}

// Prior is a lognormal prior.
type Prior struct {
	Median float64 `json:"median"`
	CV     float64 `json:"cv"`
}

func settleStocks(*Project, scope) {}
