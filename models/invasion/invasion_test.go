package invasion

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/models"
)

func setupWith(t testing.TB, ages string, values map[string]float64) models.Setup {
	t.Helper()
	setup, err := Model().Defaults().With(values)
	if err == nil {
		setup, err = setup.From(ages)
	}
	if err != nil {
		t.Fatal(err)
	}
	return setup
}

func projected(t *testing.T, preset string) published {
	t.Helper()
	run, err := runPublished(preset, "adults", nil)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

// The values wanted here come from a separate program with the same assumptions.
func TestRunMatchesAnotherImplementation(t *testing.T) {
	base, removed := projected(t, "with-lobsters"), projected(t, "no-lobsters")
	peak := base.greatest(func(y Year) float64 { return y.Spawning[Lobster] })
	feast := base.greatest(func(y Year) float64 { return y.UrchinsEaten })
	for what, pair := range map[string][2]float64{
		"spawners in 1985":    {base.at(1985).Spawning[Lobster], 47},
		"peak":                {peak.Spawning[Lobster], 931},
		"year of peak":        {float64(peak.Year), 1995},
		"spawners in 2008":    {base.at(2008).Spawning[Lobster], 537},
		"most eaten":          {feast.UrchinsEaten, 3578},
		"year of most eaten":  {float64(feast.Year), 1996},
		"urchins gone":        {base.crossing(1985), 2000},
		"urchins back":        {removed.crossing(2008), 2038},
		"urchins in 2058":     {removed.at(2058).Urchins, 14967},
		"2028, illegal only":  {projected(t, "illegal-only").at(2028).Spawning[Lobster], 1115},
		"2028, current catch": {projected(t, "current-catch").at(2028).Spawning[Lobster], 313},
		"2028, tenfold poach": {projected(t, "tenfold-illegal").at(2028).Spawning[Lobster], 0},
	} {
		if math.Round(pair[0]) != pair[1] {
			t.Errorf("%s = %.2f, want %g", what, pair[0], pair[1])
		}
	}
	long := Published(Model().Defaults()).Run(2200, nil)
	if by2100, by2200 := long[2100-firstAbaloneYear].Urchins, long[len(long)-1].Urchins; by2100 > 150 || by2200 < 150 {
		t.Errorf("with lobsters, urchins are %g t in 2100 and %g t in 2200; want recovery between", by2100, by2200)
	}
}

func TestAbaloneCollapseNeedsTheLobsters(t *testing.T) {
	closed := &Future{From: firstProjected}
	end := func(values map[string]float64) float64 {
		years := Published(setupWith(t, "adults", values)).Run(2058, closed)
		return years[len(years)-1].Spawning[Abalone]
	}
	if invaded, spared := end(nil), end(map[string]float64{"B0": 0}); invaded > 55 || spared < 2750 {
		t.Errorf("50 years after all fishing ends, abalone are %g t with lobsters and %g t without", invaded, spared)
	}
	if other := projected(t, "with-lobsters").other[2007-firstAbaloneYear].Spawning[Abalone]; other < 700 || other > 2100 {
		t.Errorf("the other zone has %g t of abalone in 2007; want a decline and no collapse", other)
	}
}

func TestUnfishedStocksSettleAtTheirCapacities(t *testing.T) {
	zone := Case{Setup: setupWith(t, "settlement", map[string]float64{"alpha_U": 1e-15, "alpha_A": 0}), Record: Record{Catches: []Catch{{}}}}
	years := zone.Run(1000, nil)
	for _, year := range []int{0, 1, 1000} {
		testenv.NearShare(t, "abalone", years[year].Spawning[Abalone], 5500, 1e-9)
	}
	testenv.NearShare(t, "lobsters", years[1000].Spawning[Lobster], 1510.6, 1e-9)
}

func TestSpawningAtMSYGivesTheGreatestYield(t *testing.T) {
	setup := Model().Defaults()
	bestYield, spawners := 0.0, 0.0
	for rate := 0.02; rate < mostTaken; rate += 0.01 {
		z := newZone(parametersOf(setup))
		z.invade(adults)
		var y Year
		for range 600 {
			reach := z.lobster.biomass(z.lobsters[:], z.lobster.firstCaught[Commercial]) * z.lobster.early[0]
			y = z.step(0, Catch{Lobster: {Commercial: rate * reach}})
		}
		if yield := y.Taken.Total(Lobster); yield > bestYield {
			bestYield, spawners = yield, y.Spawning[Lobster]
		}
	}
	testenv.NearShare(t, "spawning biomass at MSY", SpawningAtMSY(setup)[Lobster], spawners, 0.02)
}

func TestThresholdsWithLobstersHeld(t *testing.T) {
	b := Published(Model().Defaults()).Balance()
	testenv.NearShare(t, "recovery", b.Recovery(), 263.16, 1e-4)
	testenv.NearShare(t, "collapse", b.Collapse(), 350.88, 1e-4)
}

func TestEquilibriaTellTheFateOfTheYearlyStep(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		b := Balance{0.5, 15000, 0.0019, rapid.Float64Range(0, 0.001).Draw(t, "handling")}
		lobsters, urchins := rapid.Float64Range(0, 1500).Draw(t, "lobsters"), rapid.Float64Range(1, 15000).Draw(t, "urchins")
		edge, want, ok := b.Equilibria(lobsters)
		if math.Abs(lobsters/b.Collapse()-1) < 0.02 || math.Abs(lobsters/b.Recovery()-1) < 0.02 || math.Abs(urchins-edge) < 1 {
			t.Skip("too slow to settle")
		}
		if !ok || urchins < edge {
			want = 0
		}
		for range 5000 {
			urchins, _ = b.Step(urchins, lobsters)
		}
		if math.Abs(urchins-want) > 1e-3 {
			t.Fatalf("settled at %g t, want %g", urchins, want)
		}
	})
}

func TestAnyAllowedValuesGiveAFiniteRun(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		setup := Model().Defaults()
		for i, p := range setup.Model.Parameters() {
			if value := p.Value * rapid.SampledFrom([]float64{0, 0.01, 1, 1, 1, 100}).Draw(t, p.Symbol); p.Check(value) == nil {
				setup.Values[i] = value
			}
		}
		run, err := setup.Instance().(models.Projector).Project(rapid.SampledFrom(starts()).Draw(t, "start"), 60)
		if err != nil {
			t.Fatal(err)
		}
		for _, state := range run.States {
			for i, value := range state {
				if !(value >= 0) || math.IsInf(value, 0) {
					t.Fatalf("%s = %g", setup.Model.Variables[i].Symbol, value)
				}
			}
		}
	})
}

func TestProjectRefusesPartYears(t *testing.T) {
	setup := Model().Defaults()
	if _, err := setup.Instance().(models.Projector).Project(setup.Start, 2.5); !fault.Is(err) {
		t.Errorf("got %v, want a fault", err)
	}
}
