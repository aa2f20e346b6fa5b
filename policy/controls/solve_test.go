package controls

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/holdfast/holdfast/internal/testenv"
)

func drawProblem(t *rapid.T) problem {
	states := rapid.IntRange(1, 3).Draw(t, "states")
	p := problem{
		chain:    newChain(states+1, states),
		earns:    rapid.SliceOfN(rapid.Float64Range(0, 10), states, states).Draw(t, "earns"),
		rounds:   rapid.IntRange(1, 6/states).Draw(t, "rounds"),
		discount: rapid.Float64Range(0.5, 1).Draw(t, "discount"),
	}
	for _, row := range p.chain {
		copy(row, rapid.SliceOfN(rapid.Float64Range(0.01, 1), states, states).Draw(t, "row"))
		floats.Scale(1/floats.Sum(row), row)
	}
	moves := make([][]move, p.rounds*states)
	for i := range moves {
		for range rapid.IntRange(1, 3).Draw(t, "moves") {
			moves[i] = append(moves[i], move{rapid.IntRange(0, states).Draw(t, "to"), rapid.Float64Range(0, 3).Draw(t, "cost")})
		}
	}
	p.moves = func(round, state int) ([]move, float64) { return moves[round*states+state], 1 + float64(state) }
	return p
}

// valueOfRule adds up every path that a rule, a move for each round and state, can take.
func valueOfRule(p problem, rule []int, round, state int) float64 {
	if round == p.rounds {
		return 0
	}
	moves, price := p.moves(round, state)
	m := moves[rule[round*len(p.earns)+state]]
	value := -price * m.cost
	for next, chance := range p.chain[m.row] {
		value += chance * p.discount * (p.earns[next] + valueOfRule(p, rule, round+1, next))
	}
	return value
}

func bestRule(p problem, rule []int) float64 {
	states := len(p.earns)
	if len(rule) == p.rounds*states {
		return valueOfRule(p, rule, 0, 0)
	}
	moves, _ := p.moves(len(rule)/states, len(rule)%states)
	best := math.Inf(-1)
	for i := range moves {
		best = max(best, bestRule(p, append(rule, i)))
	}
	return best
}

func TestSolverAgreesWithTryingEveryRule(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		p := drawProblem(t)
		s := p.solve()
		want := bestRule(p, nil)
		if got := s.value[0][0]; math.Abs(got-want) > 1e-9 {
			t.Fatalf("value %v, want %v", got, want)
		}

		start := make([]float64, len(p.earns))
		start[0] = 1
		played := 0.0
		reached := p.follow(s, start, func(round, _ int, cost, chance float64) {
			played -= math.Pow(p.discount, float64(round)) * chance * cost
		})
		for round, chances := range reached {
			played += math.Pow(p.discount, float64(round+1)) * floats.Dot(chances, p.earns)
		}
		if math.Abs(played-want) > 1e-9 {
			t.Fatalf("played forward it earns %v, want %v", played, want)
		}
	})
}
