package infer

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/holdfast/holdfast/internal/arith"
	"github.com/holdfast/holdfast/internal/random"
)

// chained is a normal density in which x[i]/scales[i] is a stationary AR(1) series of variance 1.
func chained(rho float64, scales []float64) Density {
	return func(x, grad []float64) float64 {
		z := x[0] / scales[0]
		logDensity := -z * z / 2
		grad[0] = -z / scales[0]
		for i := 1; i < len(x); i++ {
			gap := x[i]/scales[i] - rho*x[i-1]/scales[i-1]
			pull := gap / (1 - rho*rho)
			logDensity -= gap * pull / 2
			grad[i] = -pull / scales[i]
			grad[i-1] += rho * pull / scales[i-1]
		}
		return logDensity
	}
}

func spreadScales(n int) []float64 {
	scales := make([]float64, n)
	for i := range scales {
		scales[i] = math.Pow(10, float64(i%5)-2)
	}
	return scales
}

func sampleChains(t testing.TB, sampler NUTS, density Density, start []float64, n int) []*Chain {
	t.Helper()
	chains := make([]*Chain, n)
	for c := range chains {
		var err error
		if chains[c], err = sampler.Sample(t.Context(), density, start, random.Seed(1).At(c).Stream()); err != nil {
			t.Fatal(err)
		}
	}
	return chains
}

func TestNUTSRecoversNormals(t *testing.T) {
	for name, c := range map[string]struct {
		dim, dense int
		rho        float64
	}{
		"correlated, dense": {20, 20, 0.99},
		"part dense":        {20, 5, 0.5},
		"many parameters":   {1500, 0, 0.3},
	} {
		t.Run(name, func(t *testing.T) {
			scales := spreadScales(c.dim)
			chains := sampleChains(t, NUTS{Dense: c.dense, Draws: 600}, chained(c.rho, scales), scales, 2)
			for i := range 20 {
				trace := traceOf(chains, func(x []float64) float64 { return x[i] / scales[i] })
				mean, sd := stat.MeanStdDev(slices.Concat(trace...), nil)
				if d := Diagnose(trace); math.Abs(mean) > 0.15 || math.Abs(sd-1) > 0.12 || d.RHat > 1.03 || d.ESS < 400 {
					t.Errorf("parameter %d: mean %.3f, sd %.3f, %+v", i, mean, sd, d)
				}
			}
			if each := chains[0].Gradients / 900; each > 60 || chains[0].Divergences > 0 {
				t.Errorf("%d gradients a transition, %d divergences", each, chains[0].Divergences)
			}
		})
	}
}

// A skewed density shows up any slip in how points of a trajectory are weighted.
func TestNUTSMatchesGammaQuantiles(t *testing.T) {
	logGamma := func(x, grad []float64) float64 {
		grad[0] = 2 - math.Exp(x[0])
		return 2*x[0] - math.Exp(x[0])
	}
	chains := sampleChains(t, NUTS{Draws: 50000}, logGamma, []float64{0}, 2)
	draws := slices.Concat(traceOf(chains, func(x []float64) float64 { return math.Exp(x[0]) })...)
	probabilities := []float64{0.05, 0.25, 0.5, 0.75, 0.95}
	for i, q := range Quantiles(draws, probabilities...) {
		if got := (distuv.Gamma{Alpha: 2, Beta: 1}).CDF(q); math.Abs(got-probabilities[i]) > 0.007 {
			t.Errorf("the %v point has probability %.4f", probabilities[i], got)
		}
	}
}

func halfNormal(x, grad []float64) float64 {
	if x[0] < 0 {
		return math.NaN()
	}
	grad[0] = -x[0]
	return -x[0] * x[0] / 2
}

func TestNUTSKeepsToTheSupport(t *testing.T) {
	chains := sampleChains(t, NUTS{Draws: 20000}, halfNormal, []float64{1}, 1)
	draws := traceOf(chains, func(x []float64) float64 { return x[0] })[0]
	if mean := stat.Mean(draws, nil); slices.Min(draws) < 0 || math.Abs(mean-math.Sqrt(2/math.Pi)) > 0.04 || chains[0].Divergences == 0 {
		t.Errorf("least %v, mean %v, %d divergences", slices.Min(draws), mean, chains[0].Divergences)
	}
	if _, err := (NUTS{}).Sample(t.Context(), halfNormal, []float64{-1}, random.Seed(1).Stream()); !errors.Is(err, ErrStart) {
		t.Errorf("a start outside the support gave %v", err)
	}
}

func TestNUTSRepeatsAndStops(t *testing.T) {
	scales := spreadScales(13)
	run := func() []*Chain { return sampleChains(t, NUTS{Dense: 7, Draws: 50}, chained(0.9, scales), scales, 1) }
	if diff := cmp.Diff(run(), run()); diff != "" {
		t.Error(diff)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := (NUTS{}).Sample(ctx, halfNormal, []float64{1}, random.Seed(1).Stream()); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gave %v", err)
	}
}

func TestTransitionAllocatesNothing(t *testing.T) {
	scales := spreadScales(30)
	w := newWalker(chained(0.5, scales), newMetric(30, 10, scales), 10, random.Seed(1).Stream())
	w.moveTo(scales)
	w.guessStep()
	if n := testing.AllocsPerRun(20, func() { w.transition() }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestDiagnose(t *testing.T) {
	const rho, n = 0.8, 20000
	rng := random.Seed(1).Stream()
	series := func(shift, scale float64) []float64 {
		values, x := make([]float64, n), 0.0
		for i := range values {
			x = rho*x + math.Sqrt(1-rho*rho)*rng.NormFloat64()
			values[i] = shift + scale*x
		}
		return values
	}
	want := 2 * n * (1 - rho) / (1 + rho)
	if d := Diagnose([][]float64{series(0, 1), series(0, 1)}); d.RHat > 1.005 || math.Abs(d.ESS/want-1) > 0.1 {
		t.Errorf("%+v, want an ESS of %.0f", d, want)
	}
	for name, trace := range map[string][][]float64{
		"shifted": {series(0, 1), series(1, 1)},
		"wider":   {series(0, 1), series(0, 3)},
		"stuck":   {make([]float64, 100), make([]float64, 100)},
		"short":   {{1, 2}, {2, 1}},
	} {
		if d := Diagnose(trace); !(d.RHat > 1.05) || !arith.Finite(d.RHat+d.ESS) {
			t.Errorf("%s: %+v", name, d)
		}
	}
}

func TestSummarize(t *testing.T) {
	got := Summarize([]float64{40, 0, 20, 10, 30})
	if math.Abs(got.Estimate-20)+math.Abs(got.Low-2)+math.Abs(got.High-38) > 1e-12 {
		t.Errorf("%+v", got)
	}
}

func TestMaximize(t *testing.T) {
	rosenbrock := Numeric(func(x []float64) float64 {
		across, along := x[1]-x[0]*x[0], 1-x[0]
		return -100*across*across - along*along
	})
	walled := Numeric(func(x []float64) float64 { return math.Log(x[0]) - 100*x[0] })
	ones := slices.Repeat([]float64{1}, 1000)
	for name, c := range map[string]struct {
		density     Density
		start, want []float64
	}{
		"a curved valley": {rosenbrock, []float64{-1.2, 1}, []float64{1, 1}},
		"beside a wall":   {walled, []float64{0.5}, []float64{0.01}},
		"many parameters": {chained(0.9, ones), ones, make([]float64, 1000)},
	} {
		mode, err := Maximizer{}.Maximize(t.Context(), c.density, c.start)
		if err != nil || !mode.Converged || !slices.EqualFunc(mode.X, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-4 }) {
			t.Errorf("%s: %v, converged %v at %v", name, err, mode.Converged, mode.X[0])
		}
	}
	cliff := Numeric(func(x []float64) float64 { return x[0] + 0*math.Sqrt(1-x[0]) })
	if mode, err := (Maximizer{}).Maximize(t.Context(), cliff, []float64{0}); err != nil || mode.Converged {
		t.Errorf("against a cliff: %+v, %v", mode, err)
	}
}

func TestHessianOfANormalInvertsToItsCovariance(t *testing.T) {
	hessian, _ := Hessian(chained(0.6, []float64{2, 3}), []float64{1, 1}, 1e-6)
	var c mat.Dense
	if err := c.Inverse(hessian); err != nil || math.Abs(c.At(0, 0)-4)+math.Abs(c.At(1, 1)-9)+math.Abs(c.At(0, 1)-3.6) > 1e-6 {
		t.Errorf("%v, %v", c, err)
	}
}

func TestGradientErrorFindsTheSlip(t *testing.T) {
	right := chained(0.5, []float64{1, 1, 1})
	wrong := func(x, grad []float64) float64 {
		defer func() { grad[1] += 0.01 }()
		return right(x, grad)
	}
	x := []float64{0.1, 0.2, 0.3}
	if gap, _ := GradientError(right, x); gap > 1e-8 {
		t.Errorf("a right gradient is off by %v", gap)
	}
	if gap, at := GradientError(wrong, x); at != 1 || gap < 0.009 {
		t.Errorf("off by %v at %d", gap, at)
	}
}

// traceOf returns one quantity's values, chain by chain, as Diagnose wants them.
func traceOf(chains []*Chain, quantity func(x []float64) float64) [][]float64 {
	trace := make([][]float64, len(chains))
	for c, chain := range chains {
		trace[c] = make([]float64, len(chain.Draws))
		for i, x := range chain.Draws {
			trace[c][i] = quantity(x)
		}
	}
	return trace
}
