package harvest

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/models/production"
	"github.com/holdfast/holdfast/reports/findings"
)

const asOf = 2020

// steadyStock has been fished at F = 0.1 in equilibrium, with r 0.4 and K 1000:
// B is 750 t, the catch 75 t, B_MSY 500 t and F_MSY 0.2.
func steadyStock(id, role string) Stock {
	draw := production.Draw{Model: production.Model{R: 0.4, K: 1000, Shape: 1}}
	stock := Stock{Config: &config.Stock{ID: id, Name: id, Role: role, Price: config.Money{Amount: 2, Currency: "USD", Per: "kg"}}, FirstYear: asOf - 9, Unit: "t"}
	for range 10 {
		draw.Biomass, stock.Catch = append(draw.Biomass, 750), append(stock.Catch, 75)
	}
	stock.Draws = []production.Draw{draw}
	return stock
}

// calm has no error between a rule and its catch, and no limit that binds.
func calm(horizon int, candidates ...config.Candidate) *config.Policies {
	return &config.Policies{
		Horizon: horizon, Draws: 20, Weights: config.Weights{Capital: 1, Margin: 1, Resistance: 1, Recovery: 1},
		Limits:     config.Limits{CatchAtMost: 100, StockRiskAtMost: new(1.0)},
		Candidates: append([]config.Candidate{{Name: "current"}}, candidates...),
	}
}

func under(name, stock string, rule config.Rule) config.Candidate {
	return config.Candidate{Name: name, Harvest: map[string]config.Rule{stock: rule}}
}

func ofCurrent(multiple float64) config.Rule {
	return config.Rule{Rule: config.RuleConstantF, OfCurrent: &multiple}
}

func compareOn(t testing.TB, workers int, problem Problem) *Result {
	t.Helper()
	problem.AsOf = asOf
	result, err := Run(t.Context(), problem, int64(random.Seed(1)), workers)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := json.Marshal(result); err != nil {
		t.Fatalf("a figure is not finite: %v", err)
	}
	return result
}

func fisheries(t testing.TB, settings *config.Policies, stocks ...Stock) *Result {
	t.Helper()
	return compareOn(t, 1, Problem{Settings: settings, Stocks: stocks})
}

// fisheryUnder runs one rule on a stock, without noise.
func fisheryUnder(t *testing.T, stock Stock, horizon int, rule config.Rule) findings.Fishery {
	t.Helper()
	return fisheries(t, calm(horizon, under("tried", stock.Config.ID, rule)), stock).Policies[1].Fisheries[0]
}

// Surplus equals catch at B = K (1 - pF/r)^(1/p), or K exp(-F/r) in Fox's limit.
func TestConstantFSettlesAtTheEquilibrium(t *testing.T) {
	const f = 0.13
	for shape, biomass := range map[float64]float64{1: 1000 * (1 - f/0.4), 0: 1000 * math.Exp(-f/0.4), 2: 1000 * math.Sqrt(1-2*f/0.4)} {
		stock := steadyStock("cod", "")
		stock.Draws[0].Shape = shape
		end := fisheryUnder(t, stock, 200, config.Rule{Rule: config.RuleConstantF, F: new(f)}).Years[199]
		testenv.Near(t, "biomass", end.BBmsy.Estimate*stock.Draws[0].BMSY(), biomass, 1e-6)
		testenv.Near(t, "catch", end.CatchVsToday.Estimate*75, f*biomass, 1e-6)
	}
}

func TestRulesSetTheFirstCatch(t *testing.T) {
	for name, c := range map[string]struct {
		rule config.Rule
		want float64
	}{
		"closed":           {config.Rule{Rule: config.RuleClosed}, 0},
		"phased out":       {config.Rule{Rule: config.RuleClosed, MaxChange: new(0.2)}, 60},
		"of current":       {ofCurrent(0.5), 37.5},
		"of F_MSY":         {config.Rule{Rule: config.RuleConstantF, OfFmsy: new(0.8)}, 0.16 * 750},
		"held back":        {config.Rule{Rule: config.RuleConstantF, OfFmsy: new(0.8), MaxChange: new(0.1)}, 82.5},
		"amount":           {config.Rule{Rule: config.RuleConstantCatch, Catch: &config.Quantity{Amount: 40000, Unit: "kg"}}, 40},
		"of MSY":           {config.Rule{Rule: config.RuleConstantCatch, OfMSY: new(0.9)}, 90},
		"of recent catch":  {config.Rule{Rule: config.RuleConstantCatch, OfCurrent: new(1.2)}, 90},
		"over the trigger": {config.Rule{Rule: config.RuleHockeyStick, OfFmsy: new(1.0), Trigger: new(1.0), Cutoff: new(0.3)}, 150},
		"on the slope":     {config.Rule{Rule: config.RuleHockeyStick, OfFmsy: new(1.0), Trigger: new(2.0), Cutoff: new(1.0)}, 75},
		"under the cutoff": {config.Rule{Rule: config.RuleHockeyStick, OfFmsy: new(1.0), Trigger: new(1.6), Cutoff: new(1.6)}, 0},
	} {
		testenv.Near(t, name, 75*fisheryUnder(t, steadyStock("cod", ""), 3, c.rule).Years[0].CatchVsToday.Estimate, c.want, 1e-9)
	}
}

func TestARuleSeesAnOldEstimate(t *testing.T) {
	settings := calm(5, under("double", "cod", ofCurrent(2)))
	settings.Errors.Lag = 2
	years := fisheries(t, settings, steadyStock("cod", "")).Policies[1].Fisheries[0].Years
	// The first year's 150 t leaves 675 t, which the rule learns of in the fourth.
	for year, want := range []float64{150, 150, 150, 135} {
		testenv.Near(t, "catch", 75*years[year].CatchVsToday.Estimate, want, 1e-9)
	}
}

func TestErrorsHaveTheirStatedSize(t *testing.T) {
	settings := calm(1)
	settings.Draws, settings.Errors = 20000, config.ManagementErrors{EstimateCV: 0.2, CatchCV: 0.1}
	result := fisheries(t, settings, steadyStock("cod", ""))
	got := result.Policies[0].Fisheries[0]
	sd := math.Sqrt(math.Log(1.04) + math.Log(1.01))
	testenv.Near(t, "mean catch", *got.MeanCatch, 75, 0.4)
	testenv.Near(t, "log sd", math.Log(got.Years[0].CatchVsToday.High/got.Years[0].CatchVsToday.Low)/(2*1.6449), sd, 0.005)
	testenv.Near(t, "advised catch, which has no such error", result.Harvest.Catches[0].Catch.High, 75, 1e-9)
}

func TestIllegalTakeOutlastsAClosure(t *testing.T) {
	stock := steadyStock("cod", "")
	for range stock.Catch {
		stock.Illegal = append(stock.Illegal, 15)
	}
	settings := calm(200, under("closed", "cod", config.Rule{Rule: config.RuleClosed}))
	settings.IllegalTake = map[string]float64{"cod": 0.3}
	got := fisheries(t, settings, stock).Policies[1].Fisheries[0]
	// A fifth of F = 0.1 is illegal on record, and 0.3 of it off the record.
	testenv.Near(t, "B over B_MSY", got.Years[199].BBmsy.Estimate, 2*(1-0.05/0.4), 1e-9)
	testenv.Near(t, "revenue", *got.Revenue, 0, 0)
}

func TestFisheryMeasures(t *testing.T) {
	settings := calm(10, under("closed", "cod", config.Rule{Rule: config.RuleClosed}),
		under("ruin", "cod", config.Rule{Rule: config.RuleConstantCatch, OfMSY: new(3.0)}))
	settings.DiscountRate = 0.05
	policies := fisheries(t, settings, steadyStock("cod", "")).Policies
	steady, closed, ruin := policies[0].Fisheries[0], policies[1].Fisheries[0], policies[2].Fisheries[0]
	testenv.Near(t, "revenue", *steady.Revenue, 150000*(1-math.Pow(1.05, -10))/(1-1/1.05), 1e-3)
	testenv.Near(t, "steady change", steady.CatchChange, 0, 1e-9)
	testenv.Near(t, "steady chance of health", steady.Targets.PHealthy, 1, 0)
	testenv.Near(t, "change on closing", closed.CatchChange, 2, 1e-9)
	testenv.Near(t, "peak", *ruin.PeakVsRecord, 4, 1e-9)
	testenv.Near(t, "risk", *ruin.Risk, 1, 0)
	// 300 t a year leaves 525, 325 and 112 t.
	testenv.Near(t, "chance of B over half B_MSY", ruin.Targets.PBOverHalfBmsy, 0.2, 1e-9)
}

func TestStocksAloneAreRankedByYield(t *testing.T) {
	settings := calm(30, under("more", "cod", ofCurrent(1.5)), under("ruin", "cod", ofCurrent(3.6)))
	settings.Limits.StockRiskAtMost = nil
	result := fisheries(t, settings, steadyStock("cod", ""))
	h := result.Harvest
	if h.RankedBy != findings.RankedByYield || h.Recommended != "more" || h.Verdict != findings.VerdictBetter || result.Policies[1].Score != nil || h.NoScoreReason == "" {
		t.Errorf("got %+v", h)
	}
	if breaches := result.Policies[2].Breaches; len(breaches) != 1 || breaches[0].Limit != findings.LimitStockRisk {
		t.Errorf("ruin breaches %+v", breaches)
	}
	testenv.Near(t, "advised catch", h.Catches[0].Catch.Estimate, 112.5, 1e-9)
	testenv.Near(t, "advised change", h.Catches[0].Change.Estimate, 0.5, 1e-9)
}

func TestNoCatchFarAboveTheRecordIsAdvised(t *testing.T) {
	settings := calm(30, under("more", "cod", ofCurrent(1.5)))
	settings.Limits.CatchAtMost = 1.25
	if got := fisheries(t, settings, steadyStock("cod", "")).Harvest; got.Recommended != "current" {
		t.Errorf("%q is recommended", got.Recommended)
	}
}

func TestAmountsAreKeptBack(t *testing.T) {
	weak, secret := steadyStock("weak", ""), steadyStock("secret", "")
	weak.Basis, secret.Confidential = findings.BasisPriors, true
	result := fisheries(t, calm(5), weak, secret)
	for i, advice := range result.Harvest.Catches {
		if fishery := result.Policies[0].Fisheries[i]; advice.Catch != nil || advice.Change == nil || advice.Reason == "" || fishery.MeanCatch != nil {
			t.Errorf("got %+v and %+v", advice, fishery)
		}
	}
	if p := result.Policies[0]; p.Fisheries[1].Revenue != nil || p.Revenue != nil {
		t.Error("revenue discloses the confidential catch")
	}
}

// Nothing that is published may depend on the size of a confidential catch.
func TestAConfidentialCatchCannotBeReadBack(t *testing.T) {
	published := func(size float64) string {
		secret := steadyStock("secret", "")
		secret.Confidential = true
		secret.Draws[0].K *= size
		for i := range secret.Catch {
			secret.Catch[i] *= size
			secret.Draws[0].Biomass[i] *= size
		}
		text, _ := json.Marshal(fisheries(t, calm(5, under("less", "secret", ofCurrent(0.5))), steadyStock("open", ""), secret))
		return string(text)
	}
	if published(1) != published(4) {
		t.Error("the findings change with the confidential stock's size")
	}
}

func TestAWithheldStockBarsWhatChangesIt(t *testing.T) {
	withheld := Stock{Config: &config.Stock{ID: "crab", Name: "Crab"}, NoDraws: "its advice is withheld"}
	both := config.Candidate{Name: "both", Harvest: map[string]config.Rule{"cod": ofCurrent(1.5), "crab": ofCurrent(0.5)}}
	result := fisheries(t, calm(30, both, under("same", "crab", ofCurrent(1))), steadyStock("cod", ""), withheld)
	if p := result.Policies[1]; p.Rank != 1 || p.WithinLimits || p.Recommended || p.OnFront || !strings.Contains(p.Barred, "Crab") {
		t.Errorf("got %+v", p)
	}
	if result.Policies[2].Barred != "" || result.Harvest.Recommended != "current" {
		t.Errorf("%q is recommended, and keeping the crab's fishing is barred: %q", result.Harvest.Recommended, result.Policies[2].Barred)
	}
	if advice := result.Harvest.Catches[1]; advice.Catch != nil || advice.Change != nil || !strings.Contains(advice.Reason, "withheld") {
		t.Errorf("got %+v", advice)
	}
}

func TestAClosedFisheryCanReopen(t *testing.T) {
	stock := steadyStock("cod", "")
	clear(stock.Catch[5:])
	reopen := under("reopen", "cod", config.Rule{Rule: config.RuleConstantF, OfFmsy: new(0.5), MaxChange: new(0.2)})
	result := fisheries(t, calm(10, reopen), stock)
	if advice := result.Harvest.Catches[0]; result.Harvest.Recommended != "reopen" || !advice.Idle || advice.Today != "the largest catch on record" {
		t.Errorf("%q is recommended, with %+v", result.Harvest.Recommended, advice)
	}
	testenv.Near(t, "advised catch", result.Harvest.Catches[0].Catch.Estimate, 82.5, 1e-9)
}

func TestARiseAfterAFallComesWithACaution(t *testing.T) {
	stock := steadyStock("cod", "")
	copy(stock.Catch[7:], []float64{60, 45, 15})
	advice := fisheries(t, calm(5), stock).Harvest.Catches[0]
	// Biomass has risen to 810 t, and current F is 40/750.
	testenv.Near(t, "the change from the three years' mean", advice.Change.Estimate, 0.08, 1e-9)
	if !strings.Contains(advice.Caution, "fell by 80% from 2015 to 2020, and this advice is 2.9 times") {
		t.Errorf("the caution is %q", advice.Caution)
	}
	stock.Confidential = true
	if advice := fisheries(t, calm(5), stock).Harvest.Catches[0]; advice.Caution != "" {
		t.Errorf("a confidential catch is described: %q", advice.Caution)
	}
}

func TestADepletedStockGetsAWayBackNamed(t *testing.T) {
	stock := steadyStock("cod", "")
	for i := range stock.Catch {
		stock.Draws[0].Biomass[i], stock.Catch[i] = 50, 19
	}
	settings := calm(30, under("closed", "cod", config.Rule{Rule: config.RuleClosed}), under("half", "cod", ofCurrent(0.5)))
	settings.Limits.StockRiskAtMost = new(0.1)
	h := fisheries(t, settings, stock).Harvest
	if h.Verdict != findings.VerdictNone || !strings.Contains(h.Reason, `that cod falls very low is over the limit in some year. Of those that bring it within the limit by the last year, “half” yields`) || h.Catches[0].Change != nil {
		t.Errorf("got %+v", h)
	}
}
