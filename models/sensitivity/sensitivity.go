// Package sensitivity finds which of a model's parameters decide where a run
// ends, with all of them varied at once. A random forest ranks them, and a
// pruned regression tree shows at what values they matter, as in Dunn, Baskett
// and Hovel (2017).
package sensitivity

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/trees"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/dynamics"
)

const (
	// Regime is the response that is 1 where a run ends in the desired regime, and otherwise 0.
	Regime = "regime"
	// DefaultRuns is the number in the published analysis.
	DefaultRuns = 4000
	// DefaultTrees is the usual size of a random forest.
	DefaultTrees = 500
	// LeastRuns is the fewest from which a tree can be grown and tested.
	LeastRuns = 50
)

// Study says what to run and what to explain. A zero field takes the model's
// own value, or the default.
type Study struct {
	Setup models.Setup
	// Draws are whole sets of parameter values, already checked. Those
	// parameters that differ between draws are the ones ranked.
	Draws [][]float64
	// Response is a variable, an indicator or Regime, read at the end of each run.
	Response string
	Duration float64
	Trees    int
}

// Result ranks the parameters.
type Result struct {
	Response string  `json:"response"`
	Start    string  `json:"start"`
	Duration float64 `json:"duration"`
	Runs     int     `json:"runs"`
	// Varied lists the parameters that differ between the runs.
	Varied []string `json:"varied"`
	// Importance has the largest share first. It is empty where there is
	// nothing to explain, and Reason says why.
	Importance []Importance `json:"importance"`
	Reason     string       `json:"reason,omitempty"`
	// ForestExplains and TreeExplains are shares of the response's variance,
	// in runs left out of the fitting.
	ForestExplains float64 `json:"forest_explains"`
	TreeExplains   float64 `json:"tree_explains"`
	Tree           *Node   `json:"tree"`
}

// Importance is how much one parameter matters over the range it was given.
type Importance struct {
	Parameter string `json:"parameter"`
	Meaning   string `json:"meaning"`
	// Share is the parameter's part of the permutation importance, with negative values taken as 0.
	Share float64     `json:"share"`
	Range models.Span `json:"range"`
}

// Node is a set of runs in the regression tree.
type Node struct {
	Runs int     `json:"runs"`
	Mean float64 `json:"mean"`
	// Split is absent in a leaf.
	Split *Split `json:"split,omitempty"`
}

// Split is a break point: runs with Parameter under At go Below.
type Split struct {
	Parameter string  `json:"parameter"`
	At        float64 `json:"at"`
	// Explains is the share of the response's variance that the split removes.
	Explains float64 `json:"explains"`
	Below    *Node   `json:"below"`
	Above    *Node   `json:"above"`
}

// Analyse runs every draw and explains the response.
func Analyse(ctx context.Context, study Study, seed int64, workers int) (*Result, error) {
	key, pool := random.Seed(seed), work.New(ctx, workers)
	model := study.Setup.Model
	result := &Result{
		Response: cmp.Or(study.Response, model.Response, model.Habitat), Start: study.Setup.Start.Name,
		Duration: cmp.Or(study.Duration, model.Duration), Runs: len(study.Draws), Importance: []Importance{},
	}
	if len(study.Draws) < LeastRuns {
		return nil, fault.Usage("%d runs are too few for a sensitivity analysis; give at least %d", len(study.Draws), LeastRuns)
	}
	varied, predictors := variedIn(model, study.Draws)
	if len(varied) == 0 {
		return nil, fault.Usage("no parameter of %s varies between the runs; give at least one a range", model.Name)
	}
	for _, parameter := range varied {
		result.Varied = append(result.Varied, parameter.Parameter)
	}
	response, err := respond(ctx, study, result.Response, result.Duration, workers)
	if err != nil {
		return nil, err
	}
	if low, high := slices.Min(response), slices.Max(response); high-low <= max(unmoved*max(math.Abs(low), math.Abs(high)), vanished) {
		result.Tree = &Node{Runs: len(response), Mean: response[0]}
		result.Reason = "the response ends the same in every run; widen the ranges, or choose another start or response"
		return result, nil
	}
	data := trees.Data{Predictors: predictors, Response: response}
	forest, err := trees.GrowForest(ctx, pool, key.Named("forest"), data, cmp.Or(study.Trees, DefaultTrees))
	if err != nil {
		return nil, err
	}
	tree, explained, err := trees.GrowPruned(ctx, pool, key.Named("folds"), data)
	if err != nil {
		return nil, err
	}
	result.ForestExplains, result.TreeExplains, result.Tree = forest.Explained, explained, nodeOf(tree, varied)
	if result.Importance = ranked(varied, forest.Importance); len(result.Importance) == 0 {
		result.Reason = "no parameter helps to predict the response; make more runs, or choose another response"
	}
	return result, nil
}

const (
	// unmoved is the relative spread of a response that is only the solver's error.
	unmoved = 1e-4
	// vanished is the spread under which runs differ only in how far a population has died out.
	vanished = 1e-9
)

// variedIn returns the parameters that differ between draws, and their values.
func variedIn(model *models.Model, draws [][]float64) (varied []Importance, values [][]float64) {
	for j, parameter := range model.Parameters() {
		column := make([]float64, len(draws))
		for i, draw := range draws {
			column[i] = draw[j]
		}
		if span := (models.Span{Low: slices.Min(column), High: slices.Max(column)}); span.Low < span.High {
			varied = append(varied, Importance{Parameter: parameter.Symbol, Meaning: parameter.Meaning, Range: span})
			values = append(values, column)
		}
	}
	return varied, values
}

// respond runs the draws and reads the response off each end state.
func respond(ctx context.Context, study Study, symbol string, duration float64, workers int) ([]float64, error) {
	read, err := reader(study.Setup.Model, symbol)
	if err != nil {
		return nil, err
	}
	ends, err := dynamics.Ensemble(ctx, study.Setup, study.Draws, duration, workers)
	if err != nil {
		return nil, err
	}
	instance := study.Setup.Model.New()
	fields, response := instance.Fields(), make([]float64, len(ends))
	for i, end := range ends {
		for j := range fields {
			*fields[j].At = study.Draws[i][j]
		}
		// The trees square it, so it must stay finite when squared.
		if response[i] = read(instance, end); !(math.Abs(response[i]) < 1e70) {
			return nil, fault.Usage("%s grows without bound in run %d; narrow the ranges", symbol, i+1)
		}
	}
	return response, nil
}

func reader(model *models.Model, symbol string) (func(models.Instance, []float64) float64, error) {
	if symbol != Regime {
		return model.Reader(symbol)
	}
	return func(instance models.Instance, state []float64) float64 {
		if instance.Regime(state) == model.Desired() {
			return 1
		}
		return 0
	}, nil
}

func ranked(varied []Importance, rises []float64) []Importance {
	total := 0.0
	for _, rise := range rises {
		total += max(rise, 0)
	}
	if total == 0 {
		return []Importance{}
	}
	list := slices.Clone(varied)
	for j := range list {
		list[j].Share = max(rises[j], 0) / total
	}
	slices.SortStableFunc(list, func(a, b Importance) int { return cmp.Compare(b.Share, a.Share) })
	return list
}

func nodeOf(tree *trees.Tree, varied []Importance) *Node {
	node := &Node{Runs: tree.Rows, Mean: tree.Mean}
	if tree.Below != nil {
		node.Split = &Split{
			Parameter: varied[tree.Predictor].Parameter, At: tree.At, Explains: tree.Explains,
			Below: nodeOf(tree.Below, varied), Above: nodeOf(tree.Above, varied),
		}
	}
	return node
}
