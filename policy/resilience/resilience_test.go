package resilience

import (
	"math"
	"slices"
	"testing"

	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/coralreef"
	"github.com/holdfast/holdfast/models/dynamics"
	"github.com/holdfast/holdfast/models/rockyreef"
)

type values = map[string]float64

// rivals are two like competitors, x and y, each of which hinders the other c
// times as much as itself, and a bystander z. With c = 2 the diagonal x = y parts
// the basins of (1, 0, 1) and (0, 1, 1), where the slowest eigenvalue is -0.5.
type rivals struct{ c, k float64 }

func (r *rivals) Fields() []models.Field {
	return []models.Field{models.Define(&r.c, "c", 2, "", ""), models.Define(&r.k, "k", 1, "", "capacity of x")}
}

func (r *rivals) Rates(s, rates []float64) {
	rates[0], rates[1], rates[2] = r.k-s[0]-r.c*s[1], 1-s[1]-r.c*s[0], 0.5*(1-s[2])
}
func (r *rivals) Extent() []float64              { return []float64{2, 2, 2} }
func (r *rivals) Indicators([]float64) []float64 { return nil }
func (r *rivals) Regime(s []float64) string {
	return map[bool]string{true: "x", false: "y"}[s[0] > s[1]]
}

func rivalsSetup() models.Setup {
	return (&models.Model{
		Name: "rivals", Duration: 100, Variables: []models.Variable{{Symbol: "x"}, {Symbol: "y"}, {Symbol: "z"}},
		Regimes: []models.Regime{{Name: "x"}, {Name: "y"}}, Starts: []models.Start{{State: []float64{1, 0.1, 1}}},
		New: func() models.Instance { return new(rivals) },
	}).Defaults()
}

func TestMeasuresOfState(t *testing.T) {
	reef := testenv.Must(Settle(t.Context(), rivalsSetup()))
	testenv.Near(t, "return time", reef.Fate.ReturnTime, 2, 1e-6)

	// The nearest point of the diagonal is (0.5, 0.5), at 1/√2, and the extent is 2.
	basin := testenv.Must(reef.Basin(t.Context(), 20, 0))
	testenv.Near(t, "share", basin.Share, 0.5, 0.01)
	testenv.Near(t, "distance", *basin.Distance, math.Sqrt2/4, 1e-4)
	tip := testenv.Must(reef.SmallestTip(t.Context(), Basin{}))
	testenv.Near(t, "smallest shock", tip.Size, math.Sqrt2/4, 1e-4)
	testenv.Near(t, "x after it", tip.State[0], 0.5, 0.01)

	byY, byZ := testenv.Must(reef.TipsBy(t.Context(), 1)), testenv.Must(reef.TipsBy(t.Context(), 2))
	if len(byY) != 1 || len(byZ) != 0 || byY[0].Regime != "y" {
		t.Fatalf("tips by y %v and by z %v", byY, byZ)
	}
	testenv.Near(t, "y that tips", byY[0].State[1], 1, 1e-4)

	// x falls to U(0, 1) and y rises to U(0, 2), so x stays ahead one time in four.
	shocks := []Shock{{Variable: "x", Span: models.Span{High: 1}}, {Variable: "y", Span: models.Span{High: 2}, Added: true}}
	testenv.Near(t, "chance of staying", testenv.Must(reef.Withstand(t.Context(), shocks, 1000, 0)).Stay, 0.25, 0.01)
}

func TestNearby(t *testing.T) {
	reef := testenv.Must(testenv.Must(Settle(t.Context(), rivalsSetup())).Nearby(t.Context(), testenv.Must(rivalsSetup().With(values{"k": 2.1}))))
	if len(reef.Attractors) != 1 || math.Abs(reef.Fate.State[0]-2.1) > 1e-9 {
		t.Errorf("ends at %v among %v, want x alone at its capacity", reef.Fate.State, reef.Attractors)
	}
}

func TestStartsOnTheBoundaryAreUnclassed(t *testing.T) {
	basin := testenv.Must(testenv.Must(Settle(t.Context(), rivalsSetup(), "x", "y")).Basin(t.Context(), 10, 1))
	for k, start := range basin.Starts {
		if start[0] != start[1] && basin.Regimes[k] != new(rivals).Regime(start) {
			t.Errorf("%v ends in %s", start, basin.Regimes[k])
		}
	}
	onIt := testenv.Must(Settle(t.Context(), testenv.Must(rivalsSetup().FromValues(values{"x": 1.0 / 3, "y": 1.0 / 3}))))
	if distance := testenv.Must(onIt.Basin(t.Context(), 4, 1)).Distance; onIt.Fate.Regime != dynamics.Unclassed || distance != nil {
		t.Errorf("a start on the saddle ends in %s, at a distance of %v", onIt.Fate.Regime, distance)
	}
}

// y can invade x under k = 1/c, and x can invade y over k = c.
func TestMeasuresOfAParameter(t *testing.T) {
	along := func(high float64) dynamics.Diagram {
		return testenv.Must(dynamics.Continue(t.Context(), rivalsSetup(), dynamics.Axis{Parameter: "k", Span: models.Span{Low: 0.1, High: high}}))
	}
	whole, part := along(3), along(1.5)
	testenv.Near(t, "margin of x", MarginOf(whole, "x", 1.2).Distance, 0.7, 1e-8)
	testenv.Near(t, "tipping point of y", MarginOf(whole, "y", 1.2).At, 2, 1e-8)
	testenv.Near(t, "margin of a regime already lost", MarginOf(whole, "x", 0.2).Distance, 0, 0)
	testenv.Near(t, "hysteresis", HysteresisOf(whole).Width, 1.5, 1e-8)
	if MarginOf(part, "y", 1) != nil || !HysteresisOf(part).Cut || HysteresisOf(whole).Cut {
		t.Error("an axis that stops short of a tipping point is not reported as such")
	}
}

func TestNoBoundary(t *testing.T) {
	reef := testenv.Must(Settle(t.Context(), rockyreef.Model().Defaults()))
	basin := testenv.Must(reef.Basin(t.Context(), 10, 0))
	if tip := testenv.Must(reef.SmallestTip(t.Context(), basin)); basin.Share != 1 || basin.Distance != nil || tip != nil {
		t.Errorf("share %g, distance %v, tip %v", basin.Share, basin.Distance, tip)
	}
}

func TestBasinIsTheSameOnAnyWorkers(t *testing.T) {
	reef := testenv.Must(Settle(t.Context(), testenv.Must(coralreef.Model().Defaults().With(values{"pop": 500}))))
	one, three := testenv.Must(reef.Basin(t.Context(), 10, 1)), testenv.Must(reef.Basin(t.Context(), 10, 3))
	if !slices.Equal(one.Regimes, three.Regimes) {
		t.Errorf("%v and %v", one.Regimes, three.Regimes)
	}
}

// The expected values were computed apart from Holdfast, from the state on day
// 7,300. At sc 0.05 that state is still passing a saddle, 0.026 from the
// attractor, and gives a distance of 0.45; from the attractor it is 0.43.
func TestCoralReefBasins(t *testing.T) {
	const none = -1
	for _, c := range []struct {
		set, start             values
		regime                 string
		share, distance, cycle float64
	}{
		{nil, nil, "coral", 0.875, 0.59, 0},
		{nil, values{"SH": 1}, "algae", 0.247, 0, 0},
		{nil, values{"SH": 0}, "coral", 0.916, 0.64, 0},
		{values{"priceH": 3}, nil, "coral", 0.703, 0.40, 0},
		{values{"priceH": 3.5}, nil, "algae", 0.633, 0, 0},
		{values{"priceP": 2.5}, nil, "coral", 0.896, 0.62, 0},
		{values{"priceP": 3.5}, nil, "coral", 0.903, 0.63, 0},
		{values{"pop": 250}, nil, "coral", 1, none, 0},
		{values{"pop": 500}, nil, "algae", 0, 0, 0.78},
		{values{"EH": 2.5}, nil, "coral", 0.811, 0.52, 0},
		{values{"EH": 3.5}, nil, "algae", 0.564, 0, 0},
		{values{"EP": 2.5}, nil, "coral", 0.959, 0.68, 0},
		{values{"EP": 4}, nil, "coral", 0.983, 0.72, 0},
		{values{"sc": 0.2}, nil, "coral", 0.801, 0.49, 0},
		{values{"sc": 0.05}, nil, "coral", 0.696, 0.43, 0},
	} {
		reef := testenv.Must(Settle(t.Context(), testenv.Must(testenv.Must(coralreef.Model().Defaults().With(c.set)).FromValues(c.start))))
		basin := testenv.Must(reef.Basin(t.Context(), 40, 0))
		distance := float64(none)
		if basin.Distance != nil {
			distance = *basin.Distance
		}
		if reef.Fate.Regime != c.regime || math.Abs(basin.Share-c.share) > 0.003 || math.Abs(distance-c.distance) > 0.01 ||
			math.Abs(basin.ShareOf(dynamics.Cycle)-c.cycle) > 0.003 || basin.ShareOf(dynamics.Unclassed) > 0 {
			t.Errorf("%v: got %s, share %g, distance %g, cycles %g", c, reef.Fate.Regime, basin.Share, distance, basin.ShareOf(dynamics.Cycle))
		}
	}
}

func TestDistanceFromTheLastDayOfASlowRun(t *testing.T) {
	setup := testenv.Must(coralreef.Model().Defaults().With(values{"sc": 0.05}))
	reef := testenv.Must(Settle(t.Context(), setup))
	reef.Fate.State = testenv.Must(dynamics.Simulate(t.Context(), setup, 7300, 1)).End()
	testenv.Near(t, "distance", *testenv.Must(reef.Basin(t.Context(), 40, 0)).Distance, 0.45, 0.005)
}

func BenchmarkCoralReefBasin(b *testing.B) {
	for b.Loop() {
		testenv.Must(testenv.Must(Settle(b.Context(), coralreef.Model().Defaults())).Basin(b.Context(), 40, 1))
	}
}
