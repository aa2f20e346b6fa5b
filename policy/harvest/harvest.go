// Package harvest runs harvest policies in closed loop, scores them by the
// resilience of the reef, and ranks them within the project's limits.
//
// A future is one posterior draw of each stock and of the reef, with its shocks
// and errors. Every policy meets the same futures, so differences are paired
// and no policy's score depends on which others were tried.
package harvest

import (
	"context"
	"slices"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models/production"
	"github.com/holdfast/holdfast/models/reeffit"
	"github.com/holdfast/holdfast/reports/findings"
)

// Problem is the policies to compare, and the world in which they are run.
type Problem struct {
	Settings *config.Policies
	// AsOf is the last year of the assessment. Policies begin in the next.
	AsOf   int
	Stocks []Stock
	// Reef is nil where none was fitted; policies are then ranked by yield.
	Reef *Reef
}

// Stock is a fishery and its assessment.
type Stock struct {
	Config *config.Stock
	// Draws are equally likely. With none, the stock's part of the reef is held
	// as it is, and NoDraws says why, as in "its advice is withheld".
	Draws   []production.Draw
	NoDraws string
	// Catch is that of all sectors from FirstYear on, in Unit. Illegal is the
	// part of it that obeys no rule, and may be nil.
	Catch, Illegal []float64
	FirstYear      int
	Unit           string
	// Basis is that of the assessment, as in findings.Stock.
	Basis string
	// Confidential keeps amounts of catch and revenue out of the findings.
	Confidential bool
}

// Reef is the fitted reef.
type Reef struct {
	Posterior *reeffit.Posterior
	// Sites are in the order of Posterior.Sites.
	Sites []findings.Site
	// Predators is the predator survey, from which the effect of a reserve is
	// estimated. It is empty where there is none.
	Predators []findings.Point
	// PredationShown is whether the surveys support an effect of predators on urchins.
	PredationShown bool
}

// Result is the comparison of a Problem's policies.
type Result struct {
	Policies []findings.Policy
	Harvest  *findings.Harvest
	// Advised and Current hold what bears on each of Reef.Sites under the
	// recommended policy and under current fishing. Both are nil with no reef,
	// and Advised is nil where no policy is recommended.
	Advised, Current []Press
}

// Press is the mean effect of a policy on one site, in each year of the horizon.
type Press struct {
	// Predators is their density as a multiple of the site's today.
	Predators []float64
	// UrchinMortality is an instantaneous yearly rate, over and above today's.
	UrchinMortality []float64
}

// Run compares the policies. It needs a reef, or a stock with draws.
func Run(ctx context.Context, problem Problem, seed int64, workers int) (*Result, error) {
	key, pool := random.Key(seed), work.New(ctx, workers)
	w, err := newWorld(problem, key)
	if err != nil {
		return nil, err
	}
	candidates := problem.Settings.Candidates
	current := slices.IndexFunc(candidates, keepsCurrentFishing)
	if current < 0 {
		// Controls and the cross-check need current fishing, candidate or not.
		current, candidates = len(candidates), append(slices.Clip(candidates), config.Candidate{})
	}
	plans, err := w.plans(candidates)
	if err != nil {
		return nil, err
	}
	trials := w.trials(plans)
	if err := w.simulate(ctx, pool, trials); err != nil {
		return nil, err
	}
	calm := trials[0]
	result := &Result{Policies: w.policies(calm)}
	result.Harvest = judge(problem.Settings, result.Policies, w.unscored(plans))
	for _, trial := range trials[1:] {
		w.addStress(result, trial)
	}
	if w.reef != nil && problem.Settings.CrossCheck {
		if err := w.crossCheck(ctx, pool, result, calm.tallies, current); err != nil {
			return nil, err
		}
	}
	var advised *tally
	if i := recommendedIn(result.Policies); i >= 0 {
		advised = calm.tallies[i]
		result.Advised = w.pressBySite(advised)
	}
	result.Current = w.pressBySite(calm.tallies[current])
	result.Harvest.Catches = w.catchAdvice(advised)
	if result.Harvest.Verdict == findings.VerdictIndistinct && result.Policies[0].WithinLimits {
		result.Harvest.BaselineCatches = w.catchAdvice(calm.tallies[0])
	}
	w.explain(result, plans)
	return result, nil
}
