package config

// Schedule says when holdfast schedule runs the project.
type Schedule struct {
	Cron     string `json:"cron"`
	Timezone string `json:"timezone"`
}

func (*Schedule) settle(scope) {}
