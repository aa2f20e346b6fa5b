package invasion

import (
	"cmp"
	"errors"
	"slices"

	"github.com/holdfast/holdfast/models"
)

// published holds a run of the paper's two zones, from 1951 to 2058.
type published struct{ invaded, other []Year }

func runPublished(preset, start string, set map[string]float64) (published, error) {
	setup, presetErr := Model().Defaults().WithPreset(preset)
	setup, startErr := setup.From(start)
	setup, setErr := setup.With(set)
	p := parametersOf(setup)
	invaded, other := p.bothZones(agesOf(setup.Start), 2058)
	return published{invaded, other}, errors.Join(presetErr, startErr, setErr)
}

func (r published) at(year int) Year { return r.invaded[year-firstAbaloneYear] }

// greatest returns the year before the projections with the most of something.
func (r published) greatest(of func(Year) float64) Year {
	return slices.MaxFunc(r.invaded[:firstProjected-firstAbaloneYear], func(a, b Year) int { return cmp.Compare(of(a), of(b)) })
}

// crossing returns the first year after the given one in which urchins pass a
// hundredth of their capacity, either way, or the year after the run if they never do.
func (r published) crossing(after int) float64 {
	scarce := func(year int) bool { return r.at(year).Urchins < gone*r.invaded[0].Urchins }
	year := after
	for year-firstAbaloneYear < len(r.invaded) && scarce(year) == scarce(after) {
		year++
	}
	return float64(year)
}

// Landmarks sets the paper's results beside this model's. All but one rest on
// assumed growth and catches.
func Landmarks() ([]models.Landmark, error) {
	var faults []error
	run := func(preset, start string, set map[string]float64) published {
		r, err := runPublished(preset, start, set)
		faults = append(faults, err)
		return r
	}
	base, removed := run("with-lobsters", "adults", nil), run("no-lobsters", "adults", nil)
	unfished := run("no-lobsters", "adults", map[string]float64{"C_abalone": 0})
	settled := run("with-lobsters", "settlement", nil)
	spawnersIn2028 := func(preset string) float64 { return run(preset, "adults", nil).at(2028).Spawning[Lobster] }
	closed, current, poached := spawnersIn2028("illegal-only"), spawnersIn2028("current-catch"), spawnersIn2028("tenfold-illegal")
	inOrder := 0.0
	if closed > current && current > poached {
		inOrder = 1
	}

	peak := base.greatest(func(y Year) float64 { return y.Spawning[Lobster] })
	feast := base.greatest(func(y Year) float64 { return y.UrchinsEaten })
	const noUrchins, noAbalone = 150, 275 // 1% and 5% of the unfished biomass
	const tuned = "The abalone catches were chosen to follow the paper's account."
	return []models.Landmark{
		amount("lobster spawning biomass in 1985 (t)", 50, base.at(1985).Spawning[Lobster], ""),
		amount("its peak (t)", 1000, peak.Spawning[Lobster], "Printed as just under 1,000 t."),
		assumed("year of that peak", 1994, float64(peak.Year), 3, ""),
		amount("lobster spawning biomass in 2008 (t)", 500, base.at(2008).Spawning[Lobster], "Printed as about half the peak."),
		amount("most urchins eaten in a year (t)", 4052, feast.UrchinsEaten, ""),
		assumed("year of most urchins eaten", 1992, float64(feast.Year), 4, ""),
		assumed("year in which urchins are gone", 1997, base.crossing(1985), 3, "Gone is taken as under 1% of capacity."),
		assumed("urchins in 2058, with lobsters (t)", 0, base.at(2058).Urchins, noUrchins, "Here they begin to recover after 2100."),
		assumed("first signs of urchins, lobsters removed in 2008", 2035, removed.crossing(firstProjected), 3, "Printed as the mid-2030s; taken as 1% of capacity."),
		amount("urchins in 2058, lobsters removed (t)", 15000, removed.at(2058).Urchins, ""),
		amount("lobster spawning biomass in 2028 at 2007 catches (t)", 400, current,
			"Printed as around 400 t. With the assumed growth, the legal sectors reach their cap from 2009."),
		assumed("lobsters in 2028 fall from scenario 3 to 4 to 5 (1 if so)", 1, inOrder, 0, ""),
		assumed("abalone in 2007, invaded zone (t)", 0, base.at(2007).Spawning[Abalone], noAbalone, "Printed as near zero. "+tuned),
		assumed("abalone in 2058, lobsters removed (t)", 0, removed.at(2058).Spawning[Abalone], noAbalone, tuned),
		assumed("abalone in 2058, lobsters removed and no catch (t)", 0, unfished.at(2058).Spawning[Abalone], noAbalone, tuned),
		assumed("delay in the urchin crash under larval settlement (years)", 2, settled.crossing(1985)-base.crossing(1985), 1,
			"The paper refits six parameters for this start and prints none of them. At the base values, 314 t of young lobsters grow into a larger stock."),
		{Quantity: "urchins in 2008, zone without lobsters (t)", Published: 14600, Ours: base.other[firstProjected-firstAbaloneYear].Urchins, Tolerance: 1},
	}, errors.Join(faults...)
}

func assumed(quantity string, printed, ours, tolerance float64, note string) models.Landmark {
	return models.Landmark{Quantity: quantity, Published: printed, Ours: ours, Tolerance: tolerance, Assumed: true, Note: note}
}

func amount(quantity string, printed, ours float64, note string) models.Landmark {
	return assumed(quantity, printed, ours, 0.15*printed, note)
}
