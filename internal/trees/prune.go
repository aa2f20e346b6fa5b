package trees

import (
	"context"
	"math"
	"slices"

	"github.com/holdfast/holdfast/internal/arith"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/work"
)

// The single tree's settings are those that R's rpart has by default.
const (
	leastToSplit = 20
	leastInLeaf  = 7
	// leastWorth is the share of the sum of squares that a split must explain.
	leastWorth = 0.01
	folds      = 10
)

// Tree is a regression tree, or a branch of one.
type Tree struct {
	Rows int
	Mean float64
	// Below takes the rows whose Predictor is under At, and Above the rest. Both are nil in a leaf.
	Below, Above *Tree
	Predictor    int
	At           float64
	// Explains is the share of the whole sum of squares that this split removes.
	Explains float64

	// worth is the cost of a split, as such a share, at which pruning takes this one.
	worth float64
}

// GrowPruned grows a tree and prunes it by cost and complexity (Breiman,
// Friedman, Olshen and Stone 1984), to the smallest whose cross-validated error
// is within one standard error of the least. It also returns the share of the
// variance that such a tree explains in rows that it has not seen.
func GrowPruned(ctx context.Context, pool work.Pool, key random.Key, data Data) (tree *Tree, explained float64, err error) {
	b := bin(data, math.MaxUint16)
	fold := key.Stream().Perm(len(b.response))
	for row := range fold {
		fold[row] %= folds
	}
	// The last tree leaves out no fold.
	grown := make([]*Tree, folds+1)
	err = pool.Each(ctx, "", len(grown), func(out int) error {
		grown[out] = growWithout(b, data.Response, fold, out)
		return nil
	})
	if err != nil {
		return nil, 0, err
	}
	tree = grown[folds]
	if tree.Below == nil {
		return tree, 0, nil
	}
	costs := tree.pruningCosts()
	errs, margins := make([]float64, len(costs)), make([]float64, len(costs))
	for i, cost := range costs {
		var squares float64
		for row, y := range data.Response {
			miss := arith.Square(y - grown[fold[row]].predict(data.Predictors, row, cost))
			errs[i] += miss
			squares += miss * miss
		}
		margins[i] = math.Sqrt(max(squares-arith.Square(errs[i])/float64(len(fold)), 0))
	}
	least := slices.Index(errs, slices.Min(errs))
	chosen := slices.IndexFunc(errs, func(e float64) bool { return e <= errs[least]+margins[least] })
	tree.prune(costs[chosen])
	spread := 0.0
	for _, y := range b.response {
		spread += y * y
	}
	return tree, 1 - errs[chosen]/spread, nil
}

// growWithout grows a tree on the rows outside one fold.
func growWithout(b *binned, response []float64, fold []int, out int) *Tree {
	var samples []sample
	for row, y := range b.response {
		if fold[row] != out {
			samples = append(samples, sample{int32(row), total{1, y}})
		}
	}
	s, predictors, whole := newSplitter(b, leastInLeaf), firstFew(len(b.columns)), sumOfSquares(samples)
	var grow func([]sample) *Tree
	grow = func(samples []sample) *Tree {
		all := totalOf(samples)
		t := &Tree{Rows: len(samples)}
		for i, sample := range samples {
			t.Mean += (response[sample.row] - t.Mean) / float64(i+1)
		}
		if len(samples) < leastToSplit || sumOfSquares(samples) <= leastWorth*whole {
			return t
		}
		if best, found := s.best(samples, all, predictors); found {
			c, n := b.columns[best.predictor], s.partition(samples, best)
			t.Predictor, t.At = best.predictor, (c.high[best.last]+c.low[best.next])/2
			t.Explains = (best.merit - arith.Square(all.sum)/all.weight) / whole
			t.Below, t.Above = grow(samples[:n]), grow(samples[n:])
		}
		return t
	}
	tree := grow(samples)
	tree.rate()
	tree.prune(leastWorth)
	return tree
}

func sumOfSquares(samples []sample) float64 {
	all, squares := totalOf(samples), 0.0
	for _, sample := range samples {
		squares += arith.Square(sample.sum - all.sum/all.weight)
	}
	return squares
}

// rate gives every split its worth: the cost per split at which it, with the
// splits under it that still pay, just breaks even.
func (t *Tree) rate() {
	if t.Below == nil {
		return
	}
	t.Below.rate()
	t.Above.rate()
	// Each round drops the splits that no longer pay, which raises the mean of the rest.
	for {
		explains, splits := t.Explains, 1.0
		for _, child := range []*Tree{t.Below, t.Above} {
			child.walk(t.worth, func(under *Tree) { explains, splits = explains+under.Explains, splits+1 })
		}
		if explains/splits <= t.worth {
			return
		}
		t.worth = explains / splits
	}
}

// walk visits the splits that pruning at a cost would keep.
func (t *Tree) walk(cost float64, visit func(*Tree)) {
	if t.Below != nil && t.worth > cost {
		visit(t)
		t.Below.walk(cost, visit)
		t.Above.walk(cost, visit)
	}
}

func (t *Tree) prune(cost float64) {
	if t.Below == nil || t.worth <= cost {
		*t = Tree{Rows: t.Rows, Mean: t.Mean}
		return
	}
	t.Below.prune(cost)
	t.Above.prune(cost)
}

// pruningCosts returns a cost for each tree of the pruning sequence, from the
// bare root on: the geometric middle of the costs that give that tree.
func (t *Tree) pruningCosts() []float64 {
	worths := []float64{leastWorth}
	t.walk(0, func(split *Tree) { worths = append(worths, min(split.worth, t.worth)) })
	slices.Sort(worths)
	worths = slices.Compact(worths)
	costs := []float64{math.Inf(1)}
	for i := len(worths) - 1; i > 0; i-- {
		costs = append(costs, math.Sqrt(worths[i]*worths[i-1]))
	}
	return costs
}

// predict gives a row's mean in the tree as pruning at a cost would leave it.
func (t *Tree) predict(predictors [][]float64, row int, cost float64) float64 {
	for t.Below != nil && t.worth > cost {
		if predictors[t.Predictor][row] < t.At {
			t = t.Below
		} else {
			t = t.Above
		}
	}
	return t.Mean
}
