package findings

// Scenario is a reef model run with published or given parameters, not fitted.
type Scenario struct {
	Model string `json:"model"`
}
