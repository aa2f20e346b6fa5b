package config

// Surveys are the monitoring tables, each with a value by site and year.
type Surveys struct {
	Kelp     *Table `json:"kelp,omitempty"`
	Urchin   *Table `json:"urchin,omitempty"`
	Predator *Table `json:"predator,omitempty"`
	Coral    *Table `json:"coral,omitempty"`
	Algae    *Table `json:"algae,omitempty"`
}

func (v *Surveys) settle(s scope) {
	for i, table := range []*Table{v.Kelp, v.Urchin, v.Predator, v.Coral, v.Algae} {
		if table != nil {
			table.settle(s.at([]string{"kelp", "urchin", "predator", "coral", "algae"}[i]))
		}
	}
}

// Sites is the list of sites, with their names, places and protection.
type Sites struct {
	File    string      `json:"file,omitempty"`
	Columns SiteColumns `json:"columns,omitzero"`
	// DefaultArea is the area of reef that a site stands for, such as 10 ha.
	DefaultArea Quantity `json:"default_area,omitzero"`
}

// SiteColumns names the columns of the site list.
type SiteColumns struct {
	Site           string `json:"site,omitempty"`
	Name           string `json:"name,omitempty"`
	Group          string `json:"group,omitempty"`
	ProtectedSince string `json:"protected_since,omitempty"`
	Latitude       string `json:"latitude,omitempty"`
	Longitude      string `json:"longitude,omitempty"`
}

func (*Sites) settle(scope) {}
