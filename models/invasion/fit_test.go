package invasion

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/testenv"
	"github.com/holdfast/holdfast/reports/findings"
)

// truth differs from the published values, where every search is centred.
func truth() map[string]float64 {
	return map[string]float64{"B0": 420, "K_J": 2100, "alpha_U": 0.0014, "beta_U": 0.0003, "K_A": 6500}
}

// simulated returns four noisy indices of a zone with the given age structure,
// and the catches that it yielded.
func simulated(t testing.TB, ages string, seed int64) *Problem {
	t.Helper()
	zone := Published(setupWith(t, ages, truth()))
	// Only a catch that dents an index can fix the size of a stock, and the
	// paper's barely does: a closure, a heavy fishery and another closure follow it.
	for year := firstProjected; year < 2026; year++ {
		var catch Catch
		if year >= 2014 && year < 2020 {
			catch[Lobster][Commercial] = 200
		}
		zone.Record.Catches = append(zone.Record.Catches, catch)
	}
	return observedWithNoise(zone, seed)
}

func observedWithNoise(zone Case, seed int64) *Problem {
	years := zone.Run(zone.Record.Last(), nil)
	for i, y := range years {
		for species := range y.Taken {
			for sector, taken := range y.Taken[species] {
				if taken < y.Wanted[species][sector] {
					zone.Record.Catches[i][species][sector] = taken / 2 // clear of the cap
				}
			}
		}
	}
	years = zone.Run(zone.Record.Last(), nil)
	rng := random.Seed(seed).Stream()
	index := func(from int, counted bool, follows func(*Year) float64) Index {
		x := Index{Follows: follows, Counted: counted}
		for _, y := range years[from-firstAbaloneYear:] {
			x.Years, x.Values = append(x.Years, y.Year), append(x.Values, follows(&y)*math.Exp(0.15*rng.NormFloat64()))
		}
		if counted {
			least := slices.Max(x.Values) / 1000
			for i, value := range x.Values {
				x.Values[i] = math.Round(value/least) * least
			}
		}
		return x
	}
	zone.Setup = Model().Defaults()
	return &Problem{
		Case: zone, Recorded: []Species{Lobster, Abalone},
		Estimate: []string{"B0", "K_J", "alpha_U", "beta_U", "K_A", "alpha_A", "beta_A"},
		Indices: []Index{
			index(1990, false, func(y *Year) float64 { return y.Spawning[Lobster] }),
			index(1980, false, func(y *Year) float64 { return y.Fishable[Abalone] }),
			index(1985, true, func(y *Year) float64 { return y.Urchins }),
			index(1985, true, func(y *Year) float64 { return y.Juveniles[Abalone] }),
		},
	}
}

func solve(t testing.TB, p *Problem) *Fit {
	t.Helper()
	fit, err := p.Solve(t.Context(), int64(random.Seed(1)), 0)
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

func covers(p findings.FitParameter, value float64) bool {
	return p.Low != nil && *p.Low <= value && value <= *p.High
}

func TestFitRecoversParametersAndAges(t *testing.T) {
	for _, start := range starts() {
		t.Run(start.Name, func(t *testing.T) {
			fit := solve(t, simulated(t, start.Name, 1)).Findings
			if fit.Start != start.Name || fit.Starts[1].DeltaAIC < 2 || !fit.Starts[0].Converged {
				t.Errorf("age structures: %+v", fit.Starts)
			}
			for _, p := range fit.Parameters {
				want, known := truth()[p.Name]
				// After settlement urchins crash in three years, too fast to part attack from saturation.
				tooFast := start.Name == "settlement" && strings.HasSuffix(p.Name, "_U")
				switch {
				case !known && (p.Identified || p.Reason == ""):
					t.Errorf("%s hardly moves the indices, but passes as identified", p.Name)
				case known && !p.Identified && !tooFast:
					t.Errorf("%s is not identified: %s", p.Name, p.Reason)
				case known && p.Identified:
					// Twice the 90% half-width is 3.3 standard errors.
					if math.Abs(math.Log(p.Estimate/want)) > math.Log(*p.High / *p.Low) {
						t.Errorf("%s = %g (%g to %g), want %g", p.Name, p.Estimate, *p.Low, *p.High, want)
					}
				}
			}
		})
	}
}

// Where urchins only dip, attack rate and saturation trade off along a ridge
// that ends at a bound, and the Hessian alone gives the first a narrow interval.
func TestFitDoesNotClaimToKnowARidge(t *testing.T) {
	values := truth()
	values["B0"] = 220
	for _, p := range solve(t, observedWithNoise(Published(setupWith(t, "adults", values)), 1)).Findings.Parameters {
		if (p.Name == "alpha_U" || p.Name == "beta_U") && p.Identified {
			t.Errorf("%s passes as identified: %g to %g, truly %g", p.Name, *p.Low, *p.High, values[p.Name])
		}
	}
}

func TestFitIsTheSameOnAnyWorkersAndInAnyIndexUnit(t *testing.T) {
	p := simulated(t, "adults", 2)
	p.Estimate = []string{"B0", "alpha_U"}
	two := solve(t, p)
	one, err := p.Solve(t.Context(), int64(random.Seed(1)), 1)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(one.Findings, two.Findings); diff != "" {
		t.Error(diff)
	}
	for _, index := range p.Indices {
		for i := range index.Values {
			index.Values[i] *= 1000
		}
	}
	for i, scaled := range solve(t, p).Findings.Parameters {
		testenv.NearShare(t, scaled.Name, scaled.Estimate, one.Findings.Parameters[i].Estimate, 1e-3)
	}
}

func TestFitReportsACatchAtItsCap(t *testing.T) {
	p := simulated(t, "adults", 3)
	p.Estimate = []string{"B0"}
	p.Record.Catches[1986-firstAbaloneYear][Lobster][Commercial] = 10 // none is yet of legal size
	capped := solve(t, p).Findings.Capped
	if len(capped) == 0 || capped[0].Sector != "commercial" || capped[0].Years[0] != 1986 {
		t.Errorf("capped = %+v", capped)
	}
}

func TestLikelihoodOfAPlainIndexIsTheClosedForm(t *testing.T) {
	// Log residuals of -0.1 and 0.1 about q = 3 give sigma 0.1.
	o := observe(Index{Follows: func(y *Year) float64 { return y.Urchins }, Years: []int{1, 2}, Values: []float64{30 * math.Exp(-0.1), 60 * math.Exp(0.1)}})
	testenv.NearShare(t, "nll", o.nll([]Year{{Year: 1, Urchins: 10}, {Year: 2, Urchins: 20}}), 2*math.Log(0.1*math.Sqrt(2*math.Pi))+1, 1e-4)
	testenv.NearShare(t, "fitted", o.expected[1], 60, 1e-4)
}

func TestSampleAgreesWithTheHessian(t *testing.T) {
	p := simulated(t, "adults", 4)
	p.Setup, p.Estimate = setupWith(t, "adults", truth()), []string{"alpha_U", "K_A"}
	fit := solve(t, p)
	draws, err := fit.Sample(t.Context(), 1000, int64(random.Seed(1)))
	if err != nil {
		t.Fatal(err)
	}
	for _, parameter := range fit.Findings.Parameters {
		inside := 0.0
		for _, draw := range draws {
			if value, _ := draw.Value(parameter.Name); covers(parameter, value) {
				inside++
			}
		}
		testenv.NearShare(t, parameter.Name+" draws within the interval", inside/1000, 0.9, 0.06)
	}
}

func TestFitCoverage(t *testing.T) {
	testenv.Long(t)
	const sets = 50
	picked, intervals, covered := 0, map[string]int{}, map[string]int{}
	for _, start := range starts() {
		for seed := range int64(sets) {
			fit := solve(t, simulated(t, start.Name, 100+seed)).Findings
			if fit.Start == start.Name {
				picked++
			}
			for _, p := range fit.Parameters {
				if want, known := truth()[p.Name]; known && p.Identified {
					intervals[p.Name]++
					if covers(p, want) {
						covered[p.Name]++
					}
				}
			}
		}
	}
	t.Logf("AIC picked the true ages in %d of %d; identified %v; covered %v", picked, 3*sets, intervals, covered)
	if picked < 3*sets*9/10 {
		t.Error("AIC misses too often")
	}
	if len(intervals) == 0 {
		t.Error("no parameter was identified")
	}
	for name, n := range intervals {
		if share := float64(covered[name]) / float64(n); share < 0.75 {
			t.Errorf("90%% intervals of %s cover %.2f", name, share)
		}
	}
}

func BenchmarkFit(b *testing.B) {
	p := simulated(b, "adults", 1)
	for b.Loop() {
		solve(b, p)
	}
}
