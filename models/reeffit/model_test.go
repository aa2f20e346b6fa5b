package reeffit

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/holdfast/holdfast/internal/infer"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/simcoast"
	"github.com/holdfast/holdfast/internal/testenv"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.5g, want %.5g within %g", what, got, want, tolerance)
	}
}

// Wilman's psi of 0.01, with kelp's capacity at 10, puts the folds at these urchins.
func TestThresholdsFixThePapersPsi(t *testing.T) {
	psi, collapse := foldsApart(math.Log(7.695386 / 0.609199))
	near(t, "psi", psi*100, 0.01, 1e-6)
	near(t, "collapse", collapse*0.8*10/0.26, 7.695386, 1e-5)
}

func TestBasinEdgesLieInOrderBetweenTheThresholds(t *testing.T) {
	for width := leastWidth; width < 10; width += 0.01 {
		last := -width
		for _, edge := range basinEdges(width) {
			if !(last < edge && edge < 0) {
				t.Fatalf("width %v: edges %v", width, basinEdges(width))
			}
			last = edge
		}
	}
}

func TestKelpCurvesAgreeWithDirectRootFinding(t *testing.T) {
	for _, k := range []simcoast.Kelp{
		{Recovery: 5.9, Collapse: 54, ForestHolds: 0.35, BarrenHolds: 0.77, Blur: 0.83, Loss: 0.04, Ceiling: 0.53},
		{Recovery: 0.2, Collapse: 30, ForestHolds: 0.1, BarrenHolds: 0.1, Blur: 0.3, Loss: 0.01, Ceiling: 0.9},
		{Recovery: 10, Collapse: 11, ForestHolds: 0.5, BarrenHolds: 0.5, Blur: 0.4, Loss: 0.1, Ceiling: 0.3},
	} {
		var curves kelpCurves
		curves.tabulate(kelpModel{math.Log(k.Recovery), math.Log(k.Collapse), k.ForestHolds, k.BarrenHolds, k.Blur, k.Loss, k.Ceiling})
		for x := -4.0; x < 7; x += 0.2 {
			stay, regrow := curves.at(x, kelpSite{odds: 1})
			near(t, "stay", stay, k.Chance(true, math.Exp(x)), 0.025)
			near(t, "regrow", regrow, k.Chance(false, math.Exp(x)), 0.025)
		}
	}
}

func TestMoreUrchinsNeverHelpKelp(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		var at parameters
		for i, p := range priors {
			at[i] = p.mean + p.sd*rapid.Float64Range(-4, 4).Draw(t, "score")
		}
		var curves kelpCurves
		curves.tabulate(at.kelp())
		site := kelpSite{odds: math.Exp(rapid.Float64Range(-5, 5).Draw(t, "odds"))}
		lastStay, lastRegrow := 1.0, 1.0
		for x := -15.0; x < 15; x += 0.1 {
			stay, regrow := curves.at(x, site)
			const rounding = 1e-12
			if !(regrow > 0 && stay < 1 && regrow <= stay+rounding && stay <= lastStay+rounding && regrow <= lastRegrow+rounding) {
				t.Fatalf("at %v: stay %v after %v, regrow %v after %v", x, stay, lastStay, regrow, lastRegrow)
			}
			lastStay, lastRegrow = stay, regrow
		}
	})
}

// The equilibria are those of Wilman's urchin equation at its published values.
func TestUrchinStepKeepsTheEquationsEquilibria(t *testing.T) {
	m := urchinModel{growth: 0.8, capacity: 10, predation: 0.26, refuge: 1}
	step := func(urchins float64) float64 { return math.Exp(m.flow(urchins, 1, Press{Predators: 6})) }
	for _, equilibrium := range []float64{0.72668, 1.85506, 7.41827} {
		near(t, "next year", step(equilibrium), equilibrium, 1e-5)
	}
	if step(1.8) >= 1.8 || step(1.9) <= 1.9 {
		t.Error("the middle equilibrium does not repel")
	}
}

// With no predators a death rate M moves the equilibrium to K (1 - M/a).
func TestPressMovesTheEquilibrium(t *testing.T) {
	m := urchinModel{growth: 0.4, capacity: 50, refuge: 1}
	for want, press := range map[float64]Press{25: {UrchinMortality: 0.2}, 75: {UrchinMortality: -0.2}, 37.5: {UrchinMortality: 0.2, UrchinGrowth: 1}} {
		near(t, "next year", math.Exp(m.flow(want, 1, press)), want, 1e-6)
	}
}

func TestShocksFollowTheirStatedDistribution(t *testing.T) {
	p := Idealized(2, 1)
	const years = 40000
	var shocks [2][]float64
	for site := range shocks {
		drawn := make([]Shock, years)
		p.Shocks(int64(random.Seed(1)), 0, site, drawn)
		for _, shock := range drawn {
			shocks[site] = append(shocks[site], shock.Urchins)
		}
	}
	for _, x := range []float64{-2, -0.5, 0, 0.3, 1.5} {
		var below float64
		for _, shock := range shocks[0] {
			below += indicator(shock <= x) / years
		}
		near(t, "share below", below, p.Draws[0].ShockBelow(x), 0.01)
	}
	near(t, "correlation between sites", stat.Correlation(shocks[0], shocks[1], nil), p.Draws[0].SharedVariance(), 0.02)
}

// Policies and controls call Step; the hindcast scores forecast.
func TestForecastIsTheModelThatStepRuns(t *testing.T) {
	p := Idealized(1, 5000)
	outlooks, _ := p.forecast(random.Seed(1))
	var stepped outlook
	for d := range p.Draws {
		site, shocks := &p.Draws[d].Sites[0], make([]Shock, forecastYears)
		p.Shocks(int64(random.Seed(2)), d, 0, shocks)
		state := site.Start
		for ahead, shock := range shocks {
			state = site.Step(state, Press{Predators: site.Predators}, shock)
			stepped[ahead] += indicator(state.Forest) / float64(len(p.Draws))
		}
	}
	for ahead := range stepped {
		near(t, "chance of forest", outlooks[0][ahead], stepped[ahead], 0.025)
	}
}

func TestTargetGivesItsChance(t *testing.T) {
	f := &fit{Posterior: Idealized(1, 3)}
	site := &f.Draws[0].Sites[0]
	near(t, "loss", 1-site.ForestChance(true, math.Log(*f.target(typicalSite, true, 0.1).Urchins)), 0.1, 1e-4)
	near(t, "regrowth", site.ForestChance(false, math.Log(*f.target(typicalSite, false, 0.25).Urchins)), 0.25, 1e-4)
	// The background loss is 0.03 and the ceiling on regrowth 0.55.
	for forest, aim := range map[bool]float64{true: 0.02, false: 0.6} {
		if target := f.target(typicalSite, forest, aim); target.Urchins != nil || target.Reason == "" {
			t.Errorf("an aim of %v cannot be met, but the target is %+v", aim, target)
		}
	}
}

func TestQuickMathAgreesWithMath(t *testing.T) {
	for x := -199.0; x < 199; x += 0.0137 {
		near(t, "exp", quickExp(x)/math.Exp(x), 1, 1e-10)
		near(t, "log", quickLog(math.Exp(x)), x, 1e-10)
	}
}

// Geweke (2004): if sweeps alternate with fresh surveys of the chain's own
// hidden state, a right sampler wanders over the prior. A wrong Jacobian or a
// stale cache in any move drags some parameter off it.
func TestSamplerLeavesThePriorInPlace(t *testing.T) {
	t.Run("without ridge moves", func(t *testing.T) { wanderOverPrior(t, nil) })
	t.Run("with ridge moves", func(t *testing.T) { wanderOverPrior(t, newRidgeWalks()) })
}

func wanderOverPrior(t *testing.T, ridges *ridgeWalks) {
	r := &record{asOf: 4, detection: 0.01, urchinScale: 1, predatorScale: 1}
	for i := range 3 {
		site := siteRecord{span: 5, visits: make([]visit, 5)}
		for year := range site.visits {
			site.visits[year].predators = float64(i)
			if year != i+1 {
				site.visits[year] = visit{counted: true, found: true, countVariance: 0.05, predators: float64(i)}
			}
		}
		r.sites = append(r.sites, site)
	}
	c := newChain(r, random.Seed(1).Stream())
	c.ridges = ridges
	const warmup, sweeps = 1000, 50000
	var scores [parameterCount][]float64
	for sweep := range warmup + sweeps {
		c.tuning = sweep < warmup
		if err := c.advance(context.Background(), 1); err != nil {
			t.Fatal(err)
		}
		resurvey(c)
		for i, p := range priors {
			scores[i] = append(scores[i], (c.at[i]-p.mean)/p.sd)
		}
	}
	for i := range scores {
		followsPrior(t, i, scores[i][warmup:])
	}
}

// In a whole sweep the exact moves can hide a bias in these, so they run alone,
// on a coast with no sites.
func TestKelpRidgeMovesLeaveThePriorInPlace(t *testing.T) {
	c := newChain(&record{}, random.Seed(1).Stream())
	c.ridges = newRidgeWalks()
	const warmup, sweeps = 200, 40000
	var scores [parameterCount][]float64
	for sweep := range warmup + sweeps {
		c.tuning = sweep < warmup
		c.moveKelpRidges(c.kelpDensity(&c.at, c.curves))
		for i, p := range priors {
			scores[i] = append(scores[i], (c.at[i]-p.mean)/p.sd)
		}
	}
	for _, i := range slices.Concat(recoveryRidge, collapseRidge) {
		followsPrior(t, i, scores[i][warmup:])
	}
}

// followsPrior checks a parameter's draws, given in units of its prior.
func followsPrior(t *testing.T, parameter int, scores []float64) {
	t.Helper()
	mean, sd := stat.MeanStdDev(scores, nil)
	// Four standard errors, which differ since capacity wanders far more slowly than the rest.
	ess := infer.Diagnose([][]float64{scores}).ESS
	if ess < 30 || math.Abs(mean) > 4/math.Sqrt(ess) || math.Abs(sd-1) > 4/math.Sqrt(2*ess) {
		t.Errorf("parameter %d has mean %.2f and sd %.2f in units of its prior, from %.0f effective draws", parameter, mean, sd, ess)
	}
}

func resurvey(c *chain) {
	view := c.view(&c.at, c.curves)
	for _, s := range c.sites {
		for t, year := range s.years {
			v := &s.visits[t]
			if !v.found {
				continue
			}
			v.logUrchins = year.logUrchins + math.Sqrt(math.Exp(2*c.at[pCountNoise])+v.countVariance)*c.rng.NormFloat64()
			left := c.rng.Float64()
			for v.kelp = kelpNone; v.kelp < kelpDense; v.kelp++ {
				chance := view.finds[v.kelp].bare
				if year.forest {
					chance = view.finds[v.kelp].forest
				}
				if left -= chance; left < 0 {
					break
				}
			}
		}
	}
}

func BenchmarkStep(b *testing.B) {
	p := Idealized(1, 1)
	site, shocks := &p.Draws[0].Sites[0], make([]Shock, 1024)
	p.Shocks(int64(random.Seed(1)), 0, 0, shocks)
	state := site.Start
	for i := 0; b.Loop(); i++ {
		state = site.Step(state, Press{Predators: site.Predators}, shocks[i%len(shocks)])
	}
}
