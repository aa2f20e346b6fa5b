package findings

// Controls values preventing a collapse against restoring after one.
type Controls struct {
	OptionValue float64       `json:"option_value"`
	Spent       float64       `json:"spent"`
	Budget      float64       `json:"budget"`
	Sites       []ControlSite `json:"sites"`
}

// ControlSite is this year's action at one site.
type ControlSite struct {
	ID     string  `json:"id"`
	Action string  `json:"action"`
	Cost   float64 `json:"cost"`
}
