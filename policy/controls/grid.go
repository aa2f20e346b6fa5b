package controls

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/holdfast/holdfast/models/reeffit"
)

// grid is evenly spaced in log urchins. A site's states are bare reef at each
// node and then forest at each node; its chain has a third block of rows, for
// bare reef that has just been given kelp.
type grid struct {
	first, step float64
	nodes       int
}

// The blocks of a site's states and rows.
const (
	bareBlock = iota
	forestBlock
	plantedBlock
)

func (g grid) at(node int) float64 { return g.first + g.step*float64(node) }

func (g grid) density(row int) float64 { return math.Exp(g.at(row % g.nodes)) }

func (g grid) row(block, node int) int { return block*g.nodes + node }

func (g grid) block(row int) int { return row / g.nodes }

// nearest returns the state that stands for a reef's.
func (g grid) nearest(s reeffit.State) int {
	node := int(min(max(math.Round((s.LogUrchins-g.first)/g.step), 0), float64(g.nodes-1)))
	if s.Forest {
		return g.row(forestBlock, node)
	}
	return g.row(bareBlock, node)
}

// through shifts the grid, by at most half a step, onto a density, so that
// this year's bill is for the urchins that a site has and not a rounding of them.
func (g grid) through(logUrchins float64) grid {
	g.first += math.Remainder(logUrchins-g.first, g.step)
	return g
}

// forestShare adds up the chances of the forest states.
func (g grid) forestShare(chances []float64) float64 { return min(floats.Sum(chances[g.nodes:]), 1) }

// shockTable holds one draw's distribution function of the urchin shock, which
// every site and node would otherwise work out again.
type shockTable struct {
	below []float64
	// reach is how many grid steps the table covers on each side of 0.
	reach int
}

const pointsPerStep = 8

func tabulateShock(m model, draw int, g grid) shockTable {
	t := shockTable{reach: g.nodes + g.nodes/2}
	t.below = make([]float64, 2*t.reach*pointsPerStep+2)
	for i := range t.below {
		t.below[i] = m.shockBelow(draw, g.step*(float64(i)/pointsPerStep-float64(t.reach)))
	}
	return t
}

// spread gives each node the chance that urchins, headed for a place on the
// grid, land nearest to it. The end nodes take the tails.
func (t shockTable) spread(chances []float64, place float64) {
	last := len(chances) - 1
	lowest := min(max(0.5-place+float64(t.reach), 0), float64(2*t.reach-last)) * pointsPerStep
	i := int(lowest)
	part, before := lowest-float64(i), 0.0
	for node := range last {
		below := t.below[i] + part*(t.below[i+1]-t.below[i])
		chances[node], before = max(below-before, 0), below
		i += pointsPerStep
	}
	chances[last] = max(1-before, 0)
}

// spread gives the chances of next year's urchins at a site, from a node.
func (s *study) spread(chances []float64, site *site, press reeffit.Press, draw, node int) {
	g := site.grid
	s.shocks[draw].spread(chances, (s.model.drift(draw, site.index, g.at(node), press)-g.first)/g.step)
}

// chainOf returns a site's yearly transitions, averaged over the draws from
// first up to end.
func (s *study) chainOf(site *site, press reeffit.Press, first, end int) chain {
	g := site.grid
	n := g.nodes
	c := newChain(3*n, 2*n)
	moved, stay, regrow := make([]float64, n), make([]float64, n), make([]float64, n)
	for draw := first; draw < end; draw++ {
		for node := range n {
			stay[node], regrow[node] = s.model.kelp(draw, site.index, g.at(node))
		}
		for node := range n {
			s.spread(moved, site, press, draw, node)
			// The first half of the bare row gathers the urchins' chances alone, for now.
			bare, forest := c[g.row(bareBlock, node)], c[g.row(forestBlock, node)]
			all, regrown, stayed := bare[:n], bare[n:][:n], forest[n:][:n]
			for to, chance := range moved {
				all[to] += chance
				regrown[to] += chance * regrow[to]
				stayed[to] += chance * stay[to]
			}
		}
	}
	success := s.prices.EnhanceSuccess
	for node := range n {
		bare, forest, planted := c[g.row(bareBlock, node)], c[g.row(forestBlock, node)], c[g.row(plantedBlock, node)]
		floats.SubTo(forest[:n], bare[:n], forest[n:])
		floats.Sub(bare[:n], bare[n:])
		floats.Scale(1/float64(end-first), bare)
		floats.Scale(1/float64(end-first), forest)
		floats.AddScaled(planted, success, forest)
		floats.AddScaled(planted, 1-success, bare)
	}
	return c
}
