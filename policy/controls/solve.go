package controls

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// chain gives next round's state. Row i, for each state i, is the chance of
// each state after leaving i alone; later rows are what only work can bring about.
type chain [][]float64

func newChain(rows, states int) chain {
	cells := make([]float64, rows*states)
	c := make(chain, rows)
	for row := range c {
		c[row] = cells[row*states : (row+1)*states]
	}
	return c
}

// move is a choice in one state: it picks the chain's row, at a cost.
type move struct {
	row  int
	cost float64
}

// problem is a Markov decision problem of a fixed number of rounds. In each a
// move is paid for, the chain takes a step, and the state reached earns.
type problem struct {
	chain  chain
	earns  []float64
	rounds int
	// discount is what a unit earned at the end of a round is worth at its start.
	discount float64
	// moves lists one move or more, with a price that multiplies their costs.
	// Of equally good moves the first is taken.
	moves func(round, state int) (moves []move, price float64)
}

// solution is the best play of a problem. Its values are as of the round's start.
type solution struct {
	// value[round][state] follows the best moves from there on.
	value [][]float64
	// ahead[round][row] does the same, once the round's move is paid for.
	ahead [][]float64
	// choice[round][state] is the best move's place in its list.
	choice [][]int32
}

// solve works back from the last round, by Bellman's equation.
func (p problem) solve() solution {
	states := len(p.earns)
	s := solution{value: newChain(p.rounds+1, states), ahead: newChain(p.rounds, len(p.chain)), choice: make([][]int32, p.rounds)}
	choices := make([]int32, p.rounds*states)
	arrival := make([]float64, states)
	for round := p.rounds - 1; round >= 0; round-- {
		floats.AddTo(arrival, p.earns, s.value[round+1])
		ahead := s.ahead[round]
		for row, chances := range p.chain {
			ahead[row] = p.discount * floats.Dot(chances, arrival)
		}
		s.choice[round] = choices[round*states : (round+1)*states]
		for state := range states {
			moves, price := p.moves(round, state)
			best, choice := math.Inf(-1), 0
			for i, m := range moves {
				if value := ahead[m.row] - price*m.cost; value > best {
					best, choice = value, i
				}
			}
			s.value[round][state], s.choice[round][state] = best, int32(choice)
		}
	}
	return s
}

// follow plays a solution forward from the chances of the starting states,
// exactly. It calls visit with the chance of each state that a round starts in
// and the priced cost of its move, and returns the chances at each round's end.
func (p problem) follow(s solution, start []float64, visit func(round, state int, cost, chance float64)) [][]float64 {
	reached := newChain(p.rounds, len(start))
	taken := make([]float64, len(p.chain))
	now := start
	for round, next := range reached {
		clear(taken)
		for state, chance := range now {
			if chance > 0 {
				moves, price := p.moves(round, state)
				m := moves[s.choice[round][state]]
				visit(round, state, price*m.cost, chance)
				taken[m.row] += chance
			}
		}
		for row, chance := range taken {
			if chance > 0 {
				floats.AddScaled(next, chance, p.chain[row])
			}
		}
		now = next
	}
	return reached
}
