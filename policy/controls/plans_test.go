package controls

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/models/reeffit"
	"github.com/holdfast/holdfast/reports/findings"
)

func fourPlans(t terms) map[string]terms {
	return map[string]terms{"nothing": t.unlimited(false, false), "prevent": t.unlimited(true, false), "restore": t.unlimited(false, true), "best": t.unlimited(true, true)}
}

// playOffTheGrid follows a plan on a reef whose urchins take any density, with
// costs worked out afresh from the prices. The step gives next year's urchins
// and the chance of forest.
func playOffTheGrid(s *study, site *site, t terms, futures int, step func(future, year int, now reeffit.State) (float64, float64)) []float64 {
	p := s.problemOf(site, s.today.chains[site.index], t)
	solved, g := p.solve(), site.grid
	luck := random.Seed(7).Stream()
	values := make([]float64, futures)
	for future := range values {
		now := site.today
		for year := range p.rounds {
			state := g.nearest(now)
			row := site.moves[state][solved.choice[year][state]].row
			cost, bare := 0.0, !now.Forest
			if target := g.at(row % g.nodes); row%g.nodes < state%g.nodes {
				cost = s.prices.SearchCost*(now.LogUrchins-target) + s.prices.RemovalCost*10000*(math.Exp(now.LogUrchins)-math.Exp(target))
				now.LogUrchins = target
			}
			if g.block(row) == plantedBlock {
				cost += s.prices.EnhanceCost
				now.Forest = luck.Float64() < s.prices.EnhanceSuccess
			}
			if bare {
				cost *= t.factor
			}
			logUrchins, chance := step(future, year, now)
			now = reeffit.State{LogUrchins: logUrchins, Forest: luck.Float64() < chance}
			values[future] += site.AreaHa * math.Pow(1.03, -float64(year)) * (chance*t.forestValue/1.03 - cost)
		}
	}
	return values
}

func TestSimulatingAPlanGivesItsValue(t *testing.T) {
	coast, m := toyCoast(2)
	m.doubt = 2
	s := studyOf(t, coast, m, usualEffort())
	shocks := random.Seed(3).Stream()
	for name, terms := range fourPlans(s.terms) {
		for i, site := range s.sites {
			values := playOffTheGrid(s, site, terms, 20000, func(future, _ int, now reeffit.State) (float64, float64) {
				x := m.drift(future%toyDraws, i, now.LogUrchins, s.today.presses[i]) + toyShock*shocks.NormFloat64()
				stay, regrow := m.kelp(0, i, x)
				if now.Forest {
					return x, stay
				}
				return x, regrow
			})
			want := stat.Mean(values, nil)
			testenv.Near(t, name+" at "+site.ID, s.valueOf(site, terms), want, 3*standardError(values)+0.005*want)
		}
	}
}

func TestHalvingTheGridMovesValuesLittle(t *testing.T) {
	coast, m := toyCoast(6)
	finer := usualEffort()
	finer.nodes = 2*finer.nodes - 1
	s, fine := studyOf(t, coast, m, usualEffort()), studyOf(t, coast, m, finer)
	for name, terms := range fourPlans(s.terms) {
		for i := range s.sites {
			want := fine.valueOf(fine.sites[i], terms)
			testenv.Near(t, name, s.valueOf(s.sites[i], terms), want, 0.02*want)
		}
	}
}

func TestEveryRowOfAChainAddsToOne(t *testing.T) {
	coast, m := toyCoast(3)
	m.doubt = 1
	s := studyOf(t, coast, m, quickEffort())
	// The last two push urchins far off either end of the grid.
	for _, mortality := range []float64{0, 100, -100} {
		for _, row := range s.chainOf(s.sites[1], reeffit.Press{UrchinMortality: mortality}, 0, toyDraws) {
			testenv.Near(t, "total chance", floats.Sum(row), 1, 1e-9)
			if floats.Min(row) < 0 {
				t.Fatalf("a chance of %v", floats.Min(row))
			}
		}
	}
}

// The workbook's live sheet rests on this.
func TestAPlanIsWorthItsQuantitiesTimesTheirPrices(t *testing.T) {
	coast, m := toyCoast(4)
	coast.Settings.Enhance.Cost = usd(5000)
	found := assessed(t, coast, m)
	p := found.Prices
	for _, plan := range []findings.ControlPlan{found.Plans.Nothing, found.Plans.Prevent, found.Plans.Restore, found.Plans.Best, found.Sites[1].Plans.Best} {
		bill := p.SearchCost*plan.Forest.Search + p.RemovalCost*plan.Forest.Removed +
			p.RestorationFactor*(p.SearchCost*plan.Bare.Search+p.RemovalCost*plan.Bare.Removed+p.EnhanceCost*plan.Enhanced)
		testenv.Near(t, "bill", plan.Bill, bill, 1e-4)
		testenv.Near(t, "value", plan.Value, p.ForestValue*plan.ForestYears-bill, 1e-4)
	}
	if plans := found.Plans; plans.Prevent.Bare.Search != 0 || plans.Restore.Forest.Search != 0 || plans.Restore.Enhanced == 0 || plans.Nothing.Bill != 0 {
		t.Errorf("a plan works where it may not, or none adds kelp: %+v", plans)
	}
}

// A programme's value is estimated through the solver's values; plain bookkeeping must agree.
func TestAProgrammeIsWorthItsForestLessItsBills(t *testing.T) {
	coast, m := toyCoast(5)
	coast.Sites[4].LastSurvey, m.doubt = 2010, 2
	e := quickEffort()
	e.sketches = 8000
	s := studyOf(t, coast, m, e)
	o, err := s.sketch(t.Context(), s.today, s.terms)
	if err != nil {
		t.Fatal(err)
	}
	books := s.worth[1]*s.presentValue(o.forest)*s.area*s.terms.forestValue - s.presentValue(o.bills)
	testenv.Near(t, "value", o.mean(), books, 0.01*books)
}

func TestEveryYearOfEveryFutureKeepsToTheBudget(t *testing.T) {
	coast, m := toyCoast(6)
	s := studyOf(t, coast, m, quickEffort())
	st, err := s.strategyOn(t.Context(), s.today, s.terms)
	if err != nil {
		t.Fatal(err)
	}
	most := 0.0
	for future := range 200 {
		r := s.newRun(programme{truth: st, planner: st, first: s.firstMoves(st)})
		r.play(future)
		most = max(most, floats.Max(r.sums.bills))
	}
	if most > s.terms.budget*(1+1e-12) || most < 0.99*s.terms.budget {
		t.Errorf("the largest bill is %v, against a budget of %v that should bind", most, s.terms.budget)
	}
}
