package trees

import "math/bits"

// node is a branch or a leaf of a tree that is held as a slice, root first.
type node struct {
	mean float64
	// below is the place of the child that takes the lower levels, and the other
	// child follows it. It is 0 in a leaf.
	below     int32
	predictor uint16
	// last is the highest level that goes below.
	last uint16
}

// child returns the place of the child that takes a level.
func (n *node) child(level uint16) int32 {
	return n.below + int32(uint32(int32(n.last)-int32(level))>>31)
}

// sample is a row, and how often it was drawn.
type sample struct {
	row int32
	total
}

// total is the weight of some rows, and the weighted sum of their responses.
type total struct{ weight, sum float64 }

// split parts a node between two levels of a predictor, with none of its rows in between.
type split struct {
	predictor, last, next int
	below                 total
	// merit is the children's sum²/weight, added up. The split lowers the sum of
	// squares by as much as that exceeds the node's own.
	merit float64
}

// splitter finds least-squares splits. It serves one goroutine.
type splitter struct {
	*binned
	// leastWeight is the smallest child allowed.
	leastWeight float64
	// byLevel and occupied are all zero between calls. A bit of occupied marks a
	// level that has rows, so that a small node costs only as much as its rows.
	byLevel  []total
	occupied []uint64
}

func newSplitter(b *binned, leastWeight float64) *splitter {
	return &splitter{binned: b, leastWeight: leastWeight, byLevel: make([]total, b.levels), occupied: make([]uint64, (b.levels+63)/64)}
}

// best returns the best split on any of the predictors, and whether it lowers
// the sum of squares by more than rounding.
func (s *splitter) best(samples []sample, all total, predictors []int) (split, bool) {
	unsplit := all.sum * all.sum / all.weight * (1 + 1e-12)
	best := split{merit: unsplit}
	for _, predictor := range predictors {
		s.count(samples, s.columns[predictor].level)
		s.improve(&best, all, predictor)
	}
	return best, best.merit > unsplit
}

func (s *splitter) count(samples []sample, levels []uint16) {
	byLevel, occupied := s.byLevel, s.occupied
	for _, sample := range samples {
		level := levels[sample.row]
		at := &byLevel[level]
		at.weight += sample.weight
		at.sum += sample.sum
		occupied[level/64] |= 1 << (level % 64)
	}
}

// improve tries a split below each counted level, and clears the counts.
func (s *splitter) improve(best *split, all total, predictor int) {
	var below total
	byLevel, least, most, last := s.byLevel, s.leastWeight, all.weight-s.leastWeight, 0
	for w, word := range s.occupied {
		for ; word != 0; word &= word - 1 {
			level := w*64 + bits.TrailingZeros64(word)
			weightAbove, sumAbove := all.weight-below.weight, all.sum-below.sum
			// The merit is this over both, but a division at every level would be slow.
			scaled, both := below.sum*below.sum*weightAbove+sumAbove*sumAbove*below.weight, below.weight*weightAbove
			if scaled > best.merit*both && below.weight >= least && below.weight <= most {
				*best = split{predictor: predictor, last: last, next: level, below: below, merit: scaled / both}
			}
			below.weight += byLevel[level].weight
			below.sum += byLevel[level].sum
			byLevel[level], last = total{}, level
		}
		s.occupied[w] = 0
	}
}

// partition moves the samples that go below to the front, and counts them.
func (s *splitter) partition(samples []sample, at split) int {
	levels, below := s.columns[at.predictor].level, 0
	for i, sample := range samples {
		samples[i], samples[below] = samples[below], sample
		below += int(uint(int(levels[sample.row])-at.next) >> (bits.UintSize - 1))
	}
	return below
}

func totalOf(samples []sample) (all total) {
	for _, sample := range samples {
		all.weight += sample.weight
		all.sum += sample.sum
	}
	return all
}

func firstFew(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	return list
}
