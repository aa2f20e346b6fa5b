package reproduce

import (
	"errors"
	"slices"

	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/dynamics"
)

// invasionRun is a run of the paper's two zones, from 1985 to 2058.
type invasionRun struct {
	models.Trajectory
	symbols []string
}

func (r *review) invasionRun(preset, start string, set values) invasionRun {
	setup, presetErr := r.with(nil).WithPreset(preset)
	setup, startErr := setup.From(start)
	setup, setErr := setup.With(set)
	run, err := dynamics.Simulate(r.ctx, setup, r.model.Duration, 1)
	r.check(errors.Join(presetErr, startErr, setErr, err))
	return invasionRun{run, r.model.Symbols()}
}

func (run invasionRun) at(symbol string, year float64) float64 {
	return run.States[int(year-run.Times[0])][slices.Index(run.symbols, symbol)]
}

// greatest returns the most of a variable before the projections begin, and its year.
func (run invasionRun) greatest(symbol string) (most, when float64) {
	for year := run.Times[0]; year < 2008; year++ {
		if amount := run.at(symbol, year); amount > most {
			most, when = amount, year
		}
	}
	return most, when
}

// crossing returns the first year after the given one in which urchins pass a
// hundredth of their first biomass, either way, or the year after the run if they never do.
func (run invasionRun) crossing(after float64) float64 {
	scarce := func(year float64) bool { return run.at("U", year) < run.at("U", run.Times[0])/100 }
	year := after
	for year <= slices.Max(run.Times) && scarce(year) == scarce(after) {
		year++
	}
	return year
}

// invasion rests on assumed growth and catches in all but its last landmark.
func (r *review) invasion() {
	run := r.invasionRun
	base, removed := run("with-lobsters", "adults", nil), run("no-lobsters", "adults", nil)
	unfished := run("no-lobsters", "adults", values{"C_abalone": 0})
	settled := run("with-lobsters", "settlement", nil)
	illegalOnly, currentCatch, tenfold := run("illegal-only", "adults", nil), run("current-catch", "adults", nil), run("tenfold-illegal", "adults", nil)
	if r.err != nil {
		return
	}
	closed, current, poached := illegalOnly.at("lobsters", 2028), currentCatch.at("lobsters", 2028), tenfold.at("lobsters", 2028)
	inOrder := 0.0
	if closed > current && current > poached {
		inOrder = 1
	}
	peak, peakYear := base.greatest("lobsters")
	feast, feastYear := base.greatest("eaten")
	const noUrchins, noAbalone = 150, 275 // 1% and 5% of the unfished biomass
	const tuned = "The abalone catches were chosen to follow the paper's account."
	r.include([]Landmark{
		amount("lobster spawning biomass in 1985 (t)", 50, base.at("lobsters", 1985), ""),
		amount("its peak (t)", 1000, peak, "Printed as just under 1,000 t."),
		assumed("year of that peak", 1994, peakYear, 3, ""),
		amount("lobster spawning biomass in 2008 (t)", 500, base.at("lobsters", 2008), "Printed as about half the peak."),
		amount("most urchins eaten in a year (t)", 4052, feast, ""),
		assumed("year of most urchins eaten", 1992, feastYear, 4, ""),
		assumed("year in which urchins are gone", 1997, base.crossing(1985), 3, "Gone is taken as under 1% of capacity."),
		assumed("urchins in 2058, with lobsters (t)", 0, base.at("U", 2058), noUrchins, "Here they begin to recover after 2100."),
		assumed("first signs of urchins, lobsters removed in 2008", 2035, removed.crossing(2008), 3, "Printed as the mid-2030s; taken as 1% of capacity."),
		amount("urchins in 2058, lobsters removed (t)", 15000, removed.at("U", 2058), ""),
		amount("lobster spawning biomass in 2028 at 2007 catches (t)", 400, current,
			"Printed as around 400 t. With the assumed growth, the legal sectors reach their cap from 2009."),
		assumed("lobsters in 2028 fall from scenario 3 to 4 to 5 (1 if so)", 1, inOrder, 0, ""),
		assumed("abalone in 2007, invaded zone (t)", 0, base.at("abalone", 2007), noAbalone, "Printed as near zero. "+tuned),
		assumed("abalone in 2058, lobsters removed (t)", 0, removed.at("abalone", 2058), noAbalone, tuned),
		assumed("abalone in 2058, lobsters removed and no catch (t)", 0, unfished.at("abalone", 2058), noAbalone, tuned),
		assumed("delay in the urchin crash under larval settlement (years)", 2, settled.crossing(1985)-base.crossing(1985), 1,
			"The paper refits six parameters for this start and prints none of them. At the base values, 314 t of young lobsters grow into a larger stock."),
		{Quantity: "urchins in 2008, zone without lobsters (t)", Published: 14600, Ours: base.at("U_other", 2008), Tolerance: 1},
	})
}

func assumed(quantity string, printed, ours, tolerance float64, note string) Landmark {
	return Landmark{Quantity: quantity, Published: printed, Ours: ours, Tolerance: tolerance, Assumed: true, Note: note}
}

func amount(quantity string, printed, ours float64, note string) Landmark {
	return assumed(quantity, printed, ours, 0.15*printed, note)
}
