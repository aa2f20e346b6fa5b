package trees

import (
	"context"
	"math/rand/v2"

	"github.com/holdfast/holdfast/internal/arith"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/work"
)

const (
	// forestLevels is the number of places at which a forest may split a predictor.
	forestLevels = 256
	// leafWeight is the most rows, repeats counted, in a node that is left unsplit.
	leafWeight = 5
	// batches fixes how trees are grouped into jobs, and so the order of every sum.
	batches = 20
)

// Forest is what a random forest found.
type Forest struct {
	// Importance is, for each predictor, the rise in a tree's mean squared error
	// on the rows it never saw when that predictor is shuffled among them,
	// averaged over the trees. Noise can make it a little negative.
	Importance []float64
	// Explained is the share of the response's variance that the forest
	// predicts, each row by the trees that never saw it.
	Explained float64
}

// GrowForest grows a regression forest (Breiman 2001): each tree on a bootstrap
// sample, trying a third of the predictors at each split.
func GrowForest(ctx context.Context, pool work.Pool, key random.Key, data Data, trees int) (Forest, error) {
	b := bin(data, forestLevels)
	byRow := b.byRow()
	growers := make([]*grower, min(batches, trees))
	err := pool.Each(ctx, "Growing the random forest", len(growers), func(i int) error {
		growers[i] = newGrower(b, byRow)
		for tree := i; tree < trees && ctx.Err() == nil; tree += len(growers) {
			growers[i].add(key.At(tree).Stream())
		}
		growers[i].workspace = workspace{}
		return nil
	})
	if err != nil {
		return Forest{}, err
	}
	forest := Forest{Importance: make([]float64, len(b.columns))}
	for _, g := range growers {
		for j, rise := range g.rise {
			forest.Importance[j] += rise / float64(trees)
		}
	}
	var missed, spread float64
	for row, y := range b.response {
		var votes total
		for _, g := range growers {
			votes.weight += g.votes[row].weight
			votes.sum += g.votes[row].sum
		}
		if votes.weight > 0 {
			missed += arith.Square(y - votes.sum/votes.weight)
			spread += y * y
		}
	}
	if spread > 0 {
		forest.Explained = 1 - missed/spread
	}
	return forest, nil
}

// byRow returns the levels row after row, the order in which a tree reads them.
func (b *binned) byRow() []uint16 {
	levels := make([]uint16, len(b.response)*len(b.columns))
	for j, c := range b.columns {
		for row, level := range c.level {
			levels[row*len(b.columns)+j] = level
		}
	}
	return levels
}

// grower grows and tests trees one at a time, and keeps only their sums.
type grower struct {
	workspace
	rise  []float64 // by predictor
	votes []total   // by row
}

type workspace struct {
	*splitter
	byRow   []uint16
	nodes   []node
	drawn   []float64 // by row
	samples []sample
	unseen  []int32
	// predictors is shuffled in place to pick those that a node tries.
	predictors []int
	// offsets and parted serve test.
	offsets, parted []int
}

func newGrower(b *binned, byRow []uint16) *grower {
	p := len(b.columns)
	return &grower{
		workspace: workspace{
			splitter: newSplitter(b, 1), byRow: byRow, drawn: make([]float64, len(b.response)),
			predictors: firstFew(p), offsets: make([]int, p), parted: make([]int, p),
		},
		rise: make([]float64, p), votes: make([]total, len(b.response)),
	}
}

func (g *grower) add(rng *rand.Rand) {
	clear(g.drawn)
	for range g.drawn {
		g.drawn[rng.IntN(len(g.drawn))]++
	}
	g.samples, g.unseen = g.samples[:0], g.unseen[:0]
	for row, times := range g.drawn {
		if times > 0 {
			g.samples = append(g.samples, sample{int32(row), total{times, times * g.response[row]}})
		} else {
			g.unseen = append(g.unseen, int32(row))
		}
	}
	g.nodes = append(g.nodes[:0], node{})
	g.grow(rng, 0, g.samples, totalOf(g.samples))
	if len(g.unseen) > 0 {
		g.test(rng)
	}
}

func (g *grower) grow(rng *rand.Rand, at int, samples []sample, all total) {
	mean := all.sum / all.weight
	g.nodes[at].mean = mean
	if all.weight <= leafWeight || len(samples) == 1 {
		return
	}
	tried := g.predictors[:max(len(g.predictors)/3, 1)]
	for i := range tried {
		j := i + rng.IntN(len(g.predictors)-i)
		g.predictors[i], g.predictors[j] = g.predictors[j], g.predictors[i]
	}
	best, found := g.best(samples, all, tried)
	if !found {
		return
	}
	below, n := len(g.nodes), g.partition(samples, best)
	g.nodes = append(g.nodes, node{}, node{})
	g.nodes[at] = node{mean: mean, below: int32(below), predictor: uint16(best.predictor), last: uint16((best.last + best.next - 1) / 2)}
	g.grow(rng, below, samples[:n], best.below)
	g.grow(rng, below+1, samples[n:], total{all.weight - best.below.weight, all.sum - best.below.sum})
}

// test predicts each unseen row as it is, and with each predictor shuffled. A
// shuffled row is followed only from where it parts from its own path, so all
// the predictors together cost about three descents.
func (g *grower) test(rng *rand.Rand) {
	unseen, p := g.unseen, len(g.columns)
	// Turning one random order by a different offset for each predictor shuffles each.
	rng.Shuffle(len(unseen), func(i, j int) { unseen[i], unseen[j] = unseen[j], unseen[i] })
	for j := range p {
		g.offsets[j], g.parted[j] = rng.IntN(len(unseen)), -1
	}
	share := 1 / float64(len(unseen))
	for i, row := range unseen {
		levels, y := g.byRow[int(row)*p:][:p], g.response[row]
		predicted := g.descend(0, levels, -1, 0)
		g.votes[row].weight++
		g.votes[row].sum += predicted
		for n := &g.nodes[0]; n.below != 0; {
			j, next := int(n.predictor), n.child(levels[n.predictor])
			donor := i + g.offsets[j]
			if donor >= len(unseen) {
				donor -= len(unseen)
			}
			shuffled := g.columns[j].level[unseen[donor]]
			if other := n.child(shuffled); other != next && g.parted[j] != i {
				g.parted[j] = i
				g.rise[j] += share * (arith.Square(y-g.descend(other, levels, j, shuffled)) - arith.Square(y-predicted))
			}
			n = &g.nodes[next]
		}
	}
}

// descend predicts a row from a node down, with one predictor's level replaced.
func (g *grower) descend(from int32, levels []uint16, replaced int, with uint16) float64 {
	nodes := g.nodes
	n := &nodes[from]
	for n.below != 0 {
		level := levels[n.predictor]
		if int(n.predictor) == replaced {
			level = with
		}
		n = &nodes[n.child(level)]
	}
	return n.mean
}
