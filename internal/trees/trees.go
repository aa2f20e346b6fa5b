// Package trees explains a response by regression trees: a random forest for
// how much each predictor matters, and one pruned tree for where it matters.
package trees

import (
	"cmp"
	"slices"
)

// Data is a table of finite numbers with at least one row and one predictor.
type Data struct {
	// Predictors holds a column for each predictor, as long as Response.
	Predictors [][]float64
	Response   []float64
}

// binned is Data with each predictor's values replaced by their level, in
// rising order. A split can then be found by counting, with no sorting.
type binned struct {
	// response has its mean taken off, which keeps sums of squares accurate.
	response []float64
	columns  []column
	levels   int // the most that any column has
}

type column struct {
	level []uint16 // by row
	// low and high hold each level's least and greatest value.
	low, high []float64
}

// bin gives each predictor at most so many levels, of about equal numbers of
// rows. Equal values always share a level, and where there are few enough
// distinct values each has its own.
func bin(data Data, most int) *binned {
	n := len(data.Response)
	b := &binned{response: make([]float64, n), columns: make([]column, len(data.Predictors))}
	mean := 0.0
	for i, y := range data.Response {
		mean += (y - mean) / float64(i+1)
	}
	for i, y := range data.Response {
		b.response[i] = y - mean
	}
	for j, values := range data.Predictors {
		b.columns[j] = binColumn(values, most)
		b.levels = max(b.levels, len(b.columns[j].low))
	}
	return b
}

func binColumn(values []float64, most int) column {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	distinct := len(slices.CompactFunc(slices.Clone(order), func(a, b int) bool { return values[a] == values[b] }))
	c := column{level: make([]uint16, len(values))}
	for place, row := range order {
		value, levels := values[row], len(c.low)
		if levels == 0 || value > c.high[levels-1] && (distinct <= most || place*most >= levels*len(values)) {
			c.low, c.high = append(c.low, value), append(c.high, value)
		}
		c.high[len(c.high)-1], c.level[row] = value, uint16(len(c.low)-1)
	}
	return c
}
