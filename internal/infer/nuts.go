package infer

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/holdfast/holdfast/internal/arith"
)

// NUTS is the no-U-turn sampler of Hoffman and Gelman (2014), with multinomial
// choice of the next point (Betancourt 2017). A transition allocates nothing.
// Zero fields take their defaults.
type NUTS struct {
	// Warmup is the number of discarded transitions that tune the sampler (300).
	Warmup int
	// Draws is the number of draws kept (1000).
	Draws int
	// Thin is the number of transitions for each draw kept (1).
	Thin int
	// Accept is the mean acceptance to tune for (0.8). Raise it against divergences.
	Accept float64
	// MaxDepth caps a transition at 2^MaxDepth gradients (10).
	MaxDepth int
	// Dense is the number of leading parameters whose correlations are learnt.
	// The others are only scaled. A gradient then costs Dense^2 more products.
	Dense int
	// Scale guesses each parameter's posterior standard deviation (1). A fair
	// guess shortens the first transitions; it does not affect the answer.
	Scale []float64
}

// Chain is one run of the sampler, after its warm-up.
type Chain struct {
	// Draws[i][j] is parameter j in draw i.
	Draws [][]float64
	// Divergences counts transitions in which the integrator broke down, a
	// sign that part of the posterior is out of reach.
	Divergences int
	// Saturated counts transitions cut short by MaxDepth.
	Saturated int
	// Gradients counts calls of the density, warm-up included.
	Gradients int
	StepSize  float64
}

// ErrStart reports a starting point at which the density is zero or not finite.
var ErrStart = errors.New("the starting point is outside the model's range")

// Sample runs one chain. Run several side by side, each with its own Density,
// start and stream.
func (n NUTS) Sample(ctx context.Context, density Density, start []float64, rng *rand.Rand) (*Chain, error) {
	n = n.withDefaults(len(start))
	w := newWalker(density, newMetric(len(start), n.Dense, n.Scale), n.MaxDepth, rng)
	if !w.moveTo(start) {
		return nil, ErrStart
	}
	if err := w.warmUp(ctx, n.Warmup, n.Accept); err != nil {
		return nil, err
	}
	dim := len(start)
	chain := &Chain{Draws: make([][]float64, n.Draws), StepSize: w.step}
	store := make([]float64, n.Draws*dim)
	for i := range chain.Draws {
		for range n.Thin {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			w.transition()
			if w.diverged {
				chain.Divergences++
			}
			if w.saturated {
				chain.Saturated++
			}
		}
		chain.Draws[i] = store[i*dim : (i+1)*dim : (i+1)*dim]
		w.metric.unwhiten(chain.Draws[i], w.current.position)
	}
	chain.Gradients = w.gradients
	return chain, nil
}

func (n NUTS) withDefaults(dim int) NUTS {
	if n.Warmup <= 0 {
		n.Warmup = 300
	}
	if n.Draws <= 0 {
		n.Draws = 1000
	}
	if n.Accept <= 0 {
		n.Accept = 0.8
	}
	if n.MaxDepth <= 0 {
		n.MaxDepth = 10
	}
	n.Thin = max(n.Thin, 1)
	n.Dense = min(max(n.Dense, 0), dim)
	return n
}

// point is a place in the whitened space, in which the metric is the identity.
type point struct {
	position, gradient []float64
	logDensity         float64
}

func newPoint(dim int) point {
	return point{position: make([]float64, dim), gradient: make([]float64, dim)}
}

func (p *point) set(q *point) {
	copy(p.position, q.position)
	copy(p.gradient, q.gradient)
	p.logDensity = q.logDensity
}

// tip is a growing end of the trajectory.
type tip struct {
	point
	momentum []float64
}

// span holds what the U-turn test needs of a stretch of trajectory: the
// momenta at its two ends, in the order built, and the sum of all its momenta.
type span struct{ first, last, sum []float64 }

func newSpan(dim int) span {
	return span{make([]float64, dim), make([]float64, dim), make([]float64, dim)}
}

func (s *span) begin(momentum []float64) {
	copy(s.first, momentum)
	copy(s.last, momentum)
	copy(s.sum, momentum)
}

// join appends next to s, and reports whether the whole is free of U-turns.
// Each half is also tested with the nearest point of the other, or a turn at
// the seam could go unseen.
func (s *span) join(next *span) bool {
	var wholeFirst, wholeLast, leftFirst, leftLast, rightFirst, rightLast float64
	n := len(s.sum)
	first, last, nextFirst, nextLast, nextSum := s.first[:n], s.last[:n], next.first[:n], next.last[:n], next.sum[:n]
	for i, sum := range s.sum {
		whole, left, right := sum+nextSum[i], sum+nextFirst[i], nextSum[i]+last[i]
		wholeFirst += whole * first[i]
		wholeLast += whole * nextLast[i]
		leftFirst += left * first[i]
		leftLast += left * nextFirst[i]
		rightFirst += right * last[i]
		rightLast += right * nextLast[i]
		s.sum[i] = whole
	}
	s.last, next.last = next.last, s.last
	return min(wholeFirst, wholeLast, leftFirst, leftLast, rightFirst, rightLast) > 0
}

// walker is the state and scratch space of one chain.
type walker struct {
	density Density
	metric  *metric
	rng     *rand.Rand
	step    float64

	current, proposal point
	tips              [2]tip
	whole, added      span
	halves            []span // one for each depth
	x, grad           []float64

	startEnergy float64
	weight      float64 // of the points added by the present doubling
	acceptSum   float64
	leaps       int

	diverged, saturated bool
	gradients           int
}

func newWalker(density Density, m *metric, maxDepth int, rng *rand.Rand) *walker {
	dim := len(m.scale)
	w := &walker{
		density: density, metric: m, rng: rng, step: 1,
		current: newPoint(dim), proposal: newPoint(dim),
		whole: newSpan(dim), added: newSpan(dim), halves: make([]span, maxDepth),
		x: make([]float64, dim), grad: make([]float64, dim),
	}
	for i := range w.tips {
		w.tips[i] = tip{newPoint(dim), make([]float64, dim)}
	}
	for i := range w.halves {
		w.halves[i] = newSpan(dim)
	}
	return w
}

// moveTo puts the chain at x, and reports whether the density is finite there.
func (w *walker) moveTo(x []float64) bool {
	w.metric.whiten(w.current.position, x)
	w.evaluate(&w.current)
	return arith.Finite(w.current.logDensity) && arith.Finite(dot(w.current.gradient, w.current.gradient))
}

func (w *walker) evaluate(p *point) {
	w.metric.unwhiten(w.x, p.position)
	p.logDensity = w.density(w.x, w.grad)
	w.metric.whitenGradient(p.gradient, w.grad)
	w.gradients++
}

// launch starts a trajectory at the current point, with a fresh momentum.
func (w *walker) launch(t *tip) {
	t.set(&w.current)
	for i := range t.momentum {
		t.momentum[i] = w.rng.NormFloat64()
	}
	w.startEnergy = dot(t.momentum, t.momentum)/2 - t.logDensity
}

// leap takes one leapfrog step and returns the log of the new point's weight.
func (w *walker) leap(t *tip, step float64) float64 {
	momentum := t.momentum
	position, gradient := t.position[:len(momentum)], t.gradient[:len(momentum)]
	for i := range momentum {
		momentum[i] += step / 2 * gradient[i]
		position[i] += step * momentum[i]
	}
	w.evaluate(&t.point)
	kinetic := 0.0
	for i := range momentum {
		momentum[i] += step / 2 * gradient[i]
		kinetic += momentum[i] * momentum[i]
	}
	if logWeight := w.startEnergy + t.logDensity - kinetic/2; arith.Finite(logWeight) {
		return logWeight
	}
	return math.Inf(-1)
}

// transition moves the chain once, and returns the mean acceptance along the trajectory.
func (w *walker) transition() float64 {
	w.launch(&w.tips[0])
	w.tips[1].set(&w.current)
	copy(w.tips[1].momentum, w.tips[0].momentum)
	w.whole.begin(w.tips[0].momentum)
	w.acceptSum, w.leaps, w.diverged, w.saturated = 0, 0, false, true
	total, facing := 1.0, 1
	for depth := range w.halves {
		side := w.rng.IntN(2)
		if side != facing {
			w.whole.first, w.whole.last, facing = w.whole.last, w.whole.first, side
		}
		w.weight = 0
		if !w.grow(&w.tips[side], float64(2*side-1)*w.step, depth, &w.added) {
			w.saturated = false
			break
		}
		// Favouring the new half moves the chain further, and keeps it exact.
		if w.rng.Float64()*total < w.weight {
			w.current, w.proposal = w.proposal, w.current
		}
		total += w.weight
		if !w.whole.join(&w.added) {
			w.saturated = false
			break
		}
	}
	return w.acceptSum / float64(w.leaps)
}

// grow adds 2^depth points at a tip, keeps one of all those of this doubling
// as the proposal, and reports whether they neither turned back nor diverged.
func (w *walker) grow(t *tip, step float64, depth int, into *span) bool {
	if depth > 0 {
		second := &w.halves[depth]
		return w.grow(t, step, depth-1, into) && w.grow(t, step, depth-1, second) && into.join(second)
	}
	const (
		divergent = -1000
		ceiling   = 500 // keeps weights finite in the first, falling transitions
	)
	logWeight := w.leap(t, step)
	w.leaps++
	if logWeight < divergent {
		w.diverged = true
		return false
	}
	weight := math.Exp(min(logWeight, ceiling))
	w.acceptSum += min(weight, 1)
	w.weight += weight
	if w.rng.Float64()*w.weight <= weight {
		w.proposal.set(&t.point)
	}
	into.begin(t.momentum)
	return true
}
