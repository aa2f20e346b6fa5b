package invasion

import (
	"math"

	"github.com/holdfast/holdfast/models"
)

// Balance is the urchins' growth set against predation by a steady biomass J
// of large lobsters: r U (1 - U/K) against alpha U J / (1 + beta U).
type Balance struct {
	urchinGrowth, urchinCapacity, urchinAttack, urchinHandling float64
}

// Balance returns the zone's urchin dynamics.
func (c Case) Balance() Balance { return parametersOf(c.Setup).Balance }

func (b *Balance) fields() []models.Field {
	return []models.Field{
		// Over 1 the yearly step overshoots, and its equilibria no longer tell its fate.
		models.Define(&b.urchinGrowth, "r_U", 0.5, "1/year", "urchin growth rate").Within(0, 1).Positive(),
		models.Define(&b.urchinCapacity, "K_U", 15000, "t", "urchin carrying capacity").Positive(),
		models.Define(&b.urchinAttack, "alpha_U", 0.0019, "1/(t year)", "attack rate on urchins").Positive(),
		models.Define(&b.urchinHandling, "beta_U", 0.0002, "1/t", "saturation of predation on urchins"),
	}
}

// Capacity is the tonnes of urchins with no lobsters.
func (b Balance) Capacity() float64 { return b.urchinCapacity }

// Recovery is the tonnes of large lobsters under which scarce urchins increase.
func (b Balance) Recovery() float64 { return b.urchinGrowth / b.urchinAttack }

// Collapse is the tonnes over which no urchins persist. It is Recovery where
// predation saturates too slowly to make a fold.
func (b Balance) Collapse() float64 {
	saturation := b.urchinHandling * b.urchinCapacity
	if saturation <= 1 {
		return b.Recovery()
	}
	return b.Recovery() * (1 + saturation) * (1 + saturation) / (4 * saturation)
}

// Equilibria returns the tonnes of urchins above which they persist, and those
// at which they then settle. It reports false where they cannot persist.
func (b Balance) Equilibria(largeLobsters float64) (edge, stable float64, ok bool) {
	if largeLobsters >= b.Collapse() {
		return 0, 0, false
	}
	// With u = U/K and s = beta K: s u^2 + (1 - s) u - spare = 0.
	s, spare := b.urchinHandling*b.urchinCapacity, 1-largeLobsters/b.Recovery()
	root := math.Sqrt(max(0, (s-1)*(s-1)+4*s*spare))
	if s <= 1 {
		return 0, 2 * spare / (1 - s + root) * b.urchinCapacity, true
	}
	return max(0, s-1-root) / (2 * s) * b.urchinCapacity, (s - 1 + root) / (2 * s) * b.urchinCapacity, true
}

// Step moves urchins on a year, and says how many tonnes were eaten.
func (b Balance) Step(urchins, largeLobsters float64) (next, eaten float64) {
	grown := urchins + b.urchinGrowth*urchins*(1-urchins/b.urchinCapacity)
	eaten = min(b.urchinAttack*urchins*largeLobsters/(1+b.urchinHandling*urchins), mostTaken*grown)
	return grown - eaten, eaten
}

// gone is the share of their capacity under which urchins count as gone.
const gone = 0.01

// heldLobsters is a Balance in continuous time, which has the same equilibria
// and the same stability as the yearly step.
type heldLobsters struct {
	Balance
	largeLobsters float64
}

func reducedModel() *models.Model {
	return &models.Model{
		Name:      "invasion",
		Title:     "Urchins under a steady biomass of large lobsters",
		Source:    source,
		TimeUnit:  "year",
		Duration:  200,
		Variables: []models.Variable{{Symbol: "U", Meaning: "urchins", Unit: "t"}},
		Regimes:   regimes(),
		Starts: []models.Start{
			{Name: "abundant", Meaning: "urchins at their carrying capacity", State: []float64{15000}},
			{Name: "scarce", Meaning: "a hundredth of that", State: []float64{150}},
		},
		Habitat:     "U",
		Driver:      "J",
		DriverRange: models.Span{High: 600},
		Disturbed:   []string{"U"},
		Notes: []string{
			"This is the urchin equation alone, with the lobsters that eat urchins held at J tonnes. Use simulate for the whole age-structured model.",
		},
		New: func() models.Instance { return new(heldLobsters) },
	}
}

func (h *heldLobsters) Fields() []models.Field {
	return append(h.fields(), models.Define(&h.largeLobsters, "J", 300, "t", "biomass of large lobsters").Assume())
}

func (h *heldLobsters) Rates(state, rates []float64) {
	urchins := state[0]
	rates[0] = h.urchinGrowth*(1-urchins/h.urchinCapacity) - h.urchinAttack*h.largeLobsters/(1+h.urchinHandling*urchins)
}

func (h *heldLobsters) Regime(state []float64) string {
	const trace = 1e-9
	return regimeOf(state[0] > trace*h.urchinCapacity)
}

func (h *heldLobsters) Indicators([]float64) []float64 { return nil }

func (h *heldLobsters) Extent() []float64 { return []float64{h.urchinCapacity} }
