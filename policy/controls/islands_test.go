package controls

import (
	"cmp"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/models/reeffit"
	"github.com/holdfast/holdfast/pipeline/inputs"
	"github.com/holdfast/holdfast/reports/findings"
)

// channelIslands fits the reef to the real surveys.
func channelIslands(t testing.TB, seed int64) (Coast, *reeffit.Posterior) {
	t.Helper()
	project, err := config.Load(testenv.Shared(t, "cases/channel-islands/holdfast.yaml"), nil)
	if err != nil {
		t.Fatal(err)
	}
	data, err := inputs.Load(t.Context(), project, 0)
	if err != nil {
		t.Fatal(err)
	}
	surveys := reeffit.Surveys{
		Kelp: data.Find("kelp").Points, Urchins: data.Find("urchin").Points, Predators: data.Find("predator").Points,
		ForestAtLeast: project.Reef.ForestAtLeast, AsOf: data.AsOf,
	}
	posterior, reef, err := reeffit.Assess(t.Context(), surveys, reeffit.Options{TargetLoss: 0.1, TargetRegrowth: 0.25}, int64(random.Seed(seed).Named("reef")), 0)
	if err != nil {
		t.Fatal(err)
	}
	coast := Coast{Settings: *project.Controls, AsOf: data.AsOf, PerHectare: 10000}
	for i, site := range reef.Sites {
		coast.Sites = append(coast.Sites, Site{ID: site.ID, AreaHa: 10, LastSurvey: site.LastSurvey, NeverForest: site.NeverForest, Predators: posterior.Draws[0].Sites[i].Predators})
	}
	return coast, posterior
}

// Here urchins take any density, shocks come from the fitted model itself, and every draw is used.
func TestChannelIslandsPlansHoldInTheFittedModel(t *testing.T) {
	testenv.Long(t)
	coast, posterior := channelIslands(t, 1)
	finer := usualEffort()
	finer.nodes = 2*finer.nodes - 1
	s, fine := studyOf(t, coast, fitted{posterior}, usualEffort()), studyOf(t, coast, fitted{posterior}, finer)
	shocks := make([]reeffit.Shock, coast.Settings.Horizon)
	for name, terms := range fourPlans(s.terms) {
		var solved, played, worstPlayed, worstGrid float64
		for i, site := range s.sites {
			value := s.valueOf(site, terms)
			worstGrid = max(worstGrid, math.Abs(value/fine.valueOf(fine.sites[i], terms)-1))
			if site.stale {
				continue
			}
			mean := stat.Mean(playOffTheGrid(s, site, terms, 8000, func(future, year int, now reeffit.State) (float64, float64) {
				draw := future % len(posterior.Draws)
				if year == 0 {
					posterior.Shocks(int64(random.Seed(5).At(future)), draw, i, shocks)
				}
				reef := &posterior.Draws[draw].Sites[i]
				x := reef.NextLogUrchins(now.LogUrchins, s.today.presses[i]) + shocks[year].Urchins
				return x, reef.ForestChance(now.Forest, x)
			}), nil)
			solved, played, worstPlayed = solved+value, played+mean, max(worstPlayed, math.Abs(value/mean-1))
		}
		t.Logf("%s: solver over simulation %.4f in all, and at worst %.1f%% out at a site; halving the grid moves a site by at most %.2f%%", name, solved/played, 100*worstPlayed, 100*worstGrid)
		testenv.Near(t, name, solved, played, 0.02*played)
		testenv.Near(t, name+" on half the grid", worstGrid, 0, 0.02)
	}
}

// Sites at the budget's margin are near ties, so they may differ, but only if they are marked as close calls.
func TestChannelIslandsAdviceIsTheSameForFiveSeeds(t *testing.T) {
	testenv.Long(t)
	var first *findings.Controls
	for seed := int64(1); seed <= 5; seed++ {
		coast, posterior := channelIslands(t, seed)
		found, err := Assess(t.Context(), coast, posterior, int64(random.Seed(seed).Named("controls")), 0)
		if err != nil {
			t.Fatal(err)
		}
		first = cmp.Or(first, found)
		if found.Research.Verdict != first.Research.Verdict || math.Abs(found.PreventionWins-first.PreventionWins) > 0.1 {
			t.Errorf("seed %d: research %s, and prevention wins %v", seed, found.Research.Verdict, found.PreventionWins)
		}
		bills := ""
		for i, site := range found.Sites {
			if site.Cost > 0 || site.CloseCall {
				bills += fmt.Sprintf(" %s %.0f%s", site.ID, site.Cost, map[bool]string{true: " (close)"}[site.CloseCall])
			}
			if was := first.Sites[i]; site.Action != was.Action && (!site.CloseCall || !was.CloseCall) {
				t.Errorf("seed %d: %s at %s, but %s with seed 1", seed, site.Action, site.ID, was.Action)
			}
			checkOrder(t, site)
		}
		t.Logf("seed %d: option value %.0f, gain %.0f, prevention wins %.2f;%s", seed, found.OptionValue, found.Programme.Gain, found.PreventionWins, bills)
	}
}

// checkOrder wants prevention ahead in a forest with about 15 urchins/m2, and restoration on bare reef with about 40.
func checkOrder(t *testing.T, site findings.ControlSite) {
	t.Helper()
	v, urchins := site.Value, *site.Urchins
	second, third := v.Prevent, v.Restore
	switch {
	case !site.Forest && urchins > 30 && urchins < 55:
		second, third = third, second
	case !site.Forest || urchins < 10 || urchins > 20:
		return
	}
	if v.Best <= second || second <= third || third <= v.Nothing {
		t.Errorf("%s, with %.0f urchins: %+v", site.ID, urchins, v)
	}
}

func BenchmarkChannelIslands(b *testing.B) {
	coast, posterior := channelIslands(b, 1)
	for b.Loop() {
		if _, err := Assess(b.Context(), coast, posterior, int64(random.Seed(1)), 0); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkSites(b *testing.B) {
	for _, sites := range []int{37, 500} {
		b.Run(fmt.Sprint(sites), func(b *testing.B) {
			coast, _ := toyCoast(sites)
			coast.Settings.Horizon = 20
			posterior := reeffit.Idealized(sites, 1000)
			for b.Loop() {
				if _, err := Assess(b.Context(), coast, posterior, int64(random.Seed(1)), 0); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
