package controls

import (
	"fmt"
	"math"
	"testing"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models/reeffit"
	"github.com/holdfast/holdfast/reports/findings"
)

// toy is a reef simple enough to simulate in a few lines: log urchins drift
// toward a level that predators lower, and kelp follows two logistic curves.
// Its draws differ in that level by up to doubt.
type toy struct {
	starts []reeffit.State
	doubt  float64
}

const toyShock, toyDraws = 0.55, 8

func (toy) draws() int                              { return toyDraws }
func (toy) shared(int) float64                      { return 0.4 }
func (toy) thresholds(int) (float64, float64)       { return 6, 54 }
func (m toy) start(_, site int) reeffit.State       { return m.starts[site] }
func (toy) shockBelow(_ int, shock float64) float64 { return math.Erfc(-shock/toyShock/math.Sqrt2) / 2 }

func (m toy) drift(draw, _ int, x float64, press reeffit.Press) float64 {
	level := math.Log(25) + m.doubt*(2*float64(draw)/(toyDraws-1)-1)
	return x + 0.2*(level-x) - 10*press.Predators - press.UrchinMortality
}

func (toy) kelp(_, _ int, x float64) (stay, regrow float64) {
	return 0.96 / (1 + math.Exp(2*(x-math.Log(40)))), 0.5 / (1 + math.Exp(2*(x-math.Log(8))))
}

func usd(amount float64) config.Money { return config.Money{Amount: amount, Currency: "USD"} }

// toyCoast has forests and barrens by turns, over a range of urchin densities.
func toyCoast(sites int) (Coast, toy) {
	coast := Coast{AsOf: 2020, UrchinUnit: "count/m2", PerHectare: 10000, Settings: config.Controls{
		Horizon: 10, DiscountRate: 0.03, MaxSurveyAge: 1,
		ForestValue: usd(30000), Cull: config.Cull{SearchCost: usd(5000), CostPerUrchin: usd(0.05)},
		Enhance:          &config.Enhance{Cost: usd(20000), Success: 0.5},
		RestorationCost:  []config.CostHypothesis{{Name: "cheap", Factor: 0.5, Probability: 0.5}, {Name: "dear", Factor: 3, Probability: 0.5}},
		PredatorRecovery: []config.PredatorHypothesis{{Name: "stay", Factor: 1, Probability: 0.5}, {Name: "recover", Factor: 4, Probability: 0.5}},
		ResearchCost:     usd(10000), Budget: usd(30000 * float64(sites)),
	}}
	var m toy
	for i := range sites {
		coast.Sites = append(coast.Sites, Site{ID: fmt.Sprint("s", i), AreaHa: float64(6 + i%5), LastSurvey: 2020, Predators: 0.005 * float64(i%3)})
		m.starts = append(m.starts, reeffit.State{Forest: i%2 == 0, LogUrchins: math.Log(5 + math.Mod(13.7*float64(i+1), 50))})
	}
	return coast, m
}

func quickEffort() effort { return effort{nodes: 16, draws: 8, futures: 64, sketches: 32} }

func studyOf(t *testing.T, coast Coast, m model, e effort) *study {
	t.Helper()
	s, err := newStudy(t.Context(), work.Serial(), random.Seed(1), coast, m, e)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func (s *study) valueOf(site *site, t terms) float64 { return s.tryPlans(site, s.today, t)[0].Value }

func assessed(t *testing.T, coast Coast, m model) *findings.Controls {
	t.Helper()
	found, err := studyOf(t, coast, m, quickEffort()).assess(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	return found
}
