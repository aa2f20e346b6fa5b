package branch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/holdfast/holdfast/internal/dense"
)

// length is that of the parameter's whole range, in the units of arc length,
// in which a factor of e in a variable counts as one.
const length = 4

// tracer follows the equilibria of one face by pseudo-arclength continuation
// (Keller 1977). A position is the free coordinates and then the parameter,
// which runs from 0 to length.
type tracer struct {
	*face
	family                     Family
	matrix, value, moved, step []float64
	pivots                     []int
}

// node is a point of a branch with its position and its unit tangent.
type node struct {
	Point
	position, tangent []float64
}

func newTracer(f *face, family Family) *tracer {
	n := len(f.free) + 1
	return &tracer{f, family, make([]float64, n*n), make([]float64, n), make([]float64, n), make([]float64, n), make([]int, n)}
}

func last(vector []float64) float64 { return vector[len(vector)-1] }

// alongParameter returns the unit vector in which the parameter alone changes.
func (t *tracer) alongParameter(sign float64) []float64 {
	direction := make([]float64, len(t.free)+1)
	direction[len(t.free)] = sign
	return direction
}

// linearise sets the residual at a position, and the inverse of its Jacobian
// bordered by a direction.
func (t *tracer) linearise(position, direction []float64) bool {
	m, n := len(t.free), len(position)
	if !t.place(position) {
		return false
	}
	span := t.family.High - t.family.Low
	at := t.family.value(position[m])
	nudge := 1e-7*math.Abs(at) + 1e-10*span
	t.family.Set(at + nudge)
	t.residual(t.moved)
	t.family.Set(at)
	t.residual(t.value)
	t.jacobian(t.matrix, n)
	for r := range m {
		t.matrix[r*n+m] = (t.moved[r] - t.value[r]) / nudge * span / length
	}
	copy(t.matrix[m*n:], direction)
	dense.Invert(t.matrix, t.pivots)
	return allFinite(t.matrix) && allFinite(t.value)
}

// correct moves a guess onto the branch, at right angles to a direction. The
// node's tangent points the same way as the direction.
func (t *tracer) correct(guess, direction []float64) (node, bool) {
	position := slices.Clone(guess)
	m := len(t.free)
	for range 10 {
		if !t.linearise(position, direction) {
			break
		}
		dense.Apply(t.step, t.matrix, t.value)
		floats.Sub(position, t.step)
		if floats.Norm(t.step, 2) > 1e-8 {
			continue
		}
		tangent := make([]float64, m+1)
		dense.Apply(tangent, t.matrix, t.alongParameter(1))
		floats.Scale(1/floats.Norm(tangent, 2), tangent)
		at := t.family.value(position[m])
		t.family.Set(at)
		t.place(position)
		return node{Point{at, t.equilibrium()}, position, tangent}, true
	}
	return node{}, false
}

// follow walks along the tangent until the branch leaves the range, runs off
// the face or closes on itself. The start is the first node.
func (t *tracer) follow(start node) (nodes []node, closed bool) {
	const shortest, longest, mostNodes = 1e-9, 0.5, 20_000
	nodes = []node{start}
	for step := 0.01; step > shortest && len(nodes) < mostNodes; {
		here := nodes[len(nodes)-1]
		step = min(step, longest, length/100.0/math.Abs(last(here.tangent)))
		next, atEdge, ok := t.advance(here, step)
		if !ok {
			step /= 2
			continue
		}
		if len(nodes) > 2 && t.between(here, next, start.position) {
			return append(nodes, start), true
		}
		nodes = append(nodes, next)
		if atEdge || t.runsOff(next) {
			break
		}
		// Slow down as the parameter stalls, so as not to stride over two close folds.
		now, before := math.Abs(last(next.tangent)), math.Abs(last(here.tangent))
		if now < before {
			step = min(1.5*step, max(1e-3, 0.5*step*now/(before-now)))
		} else {
			step *= 1.5
		}
	}
	return nodes, false
}

// advance takes one step, and refuses one that bends so much that it may have
// jumped to another branch.
func (t *tracer) advance(here node, step float64) (next node, atEdge, ok bool) {
	at, heading := last(here.position), last(here.tangent)
	direction := here.tangent
	if to := at + step*heading; to <= 0 || to >= length {
		step, atEdge = (min(max(to, 0), length)-at)/heading, true
		direction = t.alongParameter(math.Copysign(1, heading))
	}
	guess := floats.AddScaledTo(make([]float64, len(direction)), here.position, step, here.tangent)
	if atEdge {
		guess[len(t.free)] = length * math.Round(last(guess)/length)
	}
	next, ok = t.correct(guess, direction)
	ok = ok && floats.Dot(next.tangent, here.tangent) > 0.99 && floats.Distance(next.position, guess, 2) <= 0.1*step+1e-7 &&
		last(next.position) >= -1e-12 && last(next.position) <= length+1e-12
	return next, atEdge, ok
}

// runsOff reports whether a variable is heading for a bound or for infinity
// while the parameter stands still, as at a transcritical point.
func (t *tracer) runsOff(n node) bool {
	if math.Abs(last(n.tangent)) > 1e-7 {
		return false
	}
	for k, i := range t.free {
		far := n.position[k] - math.Log(t.Extent[i])
		if math.Abs(far) > 14 && far*n.tangent[k] > 1 {
			return true
		}
	}
	return false
}

// between reports whether a position lies on the branch between two nodes.
func (t *tracer) between(a, b node, position []float64) bool {
	size := floats.Distance(a.position, b.position, 2)
	if size == 0 || floats.Distance(a.position, position, 2)+floats.Distance(position, b.position, 2) > 1.05*size+1e-6 {
		return false
	}
	chord := floats.SubTo(make([]float64, len(position)), b.position, a.position)
	floats.Scale(1/size, chord)
	along := floats.Dot(chord, position) - floats.Dot(chord, a.position)
	found, ok := t.correct(floats.AddScaledTo(make([]float64, len(chord)), a.position, along, chord), chord)
	return ok && floats.Distance(found.position, position, 2) < 1e-5
}

// split returns the nodes after a up to b, with the pairs of nodes that closely
// bracket each change of stability put in, and the event at each pair.
func (t *tracer) split(a, b node, depth int) ([]node, []Event) {
	within := unstable(b.within) - unstable(a.within)
	across := unstable(b.across) - unstable(a.across)
	if within == 0 && across == 0 {
		return []node{b}, nil
	}
	if size := floats.Distance(a.position, b.position, 2); size > 1e-11 && depth < 40 {
		chord := floats.SubTo(make([]float64, len(a.position)), b.position, a.position)
		guess := floats.AddScaledTo(make([]float64, len(chord)), a.position, 0.5, chord)
		floats.Scale(1/size, chord)
		if middle, ok := t.correct(guess, chord); ok {
			first, early := t.split(a, middle, depth+1)
			second, late := t.split(middle, b, depth+1)
			return append(first, second...), append(early, late...)
		}
	}
	// A step of 1e-11 may end on a neutral node, so stability is read with slack.
	event := Event{Point: a.Point, Kind: Fold, Stable: min(a.Growth(nil), b.Growth(nil)) <= 0}
	event.At = (a.At + b.At) / 2
	switch {
	case across != 0:
		event.Kind = Transcritical
	case imag(critical(a.within)) != 0:
		event.Kind = Hopf
	}
	return []node{b}, []Event{event}
}

// critical returns the eigenvalue nearest to the imaginary axis.
func critical(values []complex128) complex128 {
	nearest := values[0]
	for _, value := range values {
		if math.Abs(real(value)) < math.Abs(real(nearest)) {
			nearest = value
		}
	}
	return nearest
}
