package scenario

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/internal/arith"
	"github.com/holdfast/holdfast/internal/infer"
	"github.com/holdfast/holdfast/internal/prose"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/policy/internal/modelscore"
	"github.com/holdfast/holdfast/reports/findings"
)

type future = modelscore.Future

// comparison is every candidate run through the same futures, not yet scored or ranked.
type comparison struct {
	// Trials are in the order of the candidates.
	Trials []policyRuns
	Labels findings.HarvestLabels
	Notes  []string
}

// policyRuns is one candidate's runs.
type policyRuns struct {
	// Description words the candidate's levers, and is empty if it pulls none.
	Description string
	// Changes holds the ids of the stocks whose fishing those levers change.
	Changes []string
	// Futures pair with those of the other trials, one by one.
	Futures []findings.ScoreParts
	Years   []findings.PolicyYear
	// Fisheries are the model's own.
	Fisheries []findings.Fishery
	// Catches is next year's catch of each of the project's stocks that the model holds.
	Catches []findings.CatchAdvice
}

// runTrials runs the project's candidates. Effects, if not nil, has an entry for each.
func (r *Reef) runTrials(ctx context.Context, pool work.Pool, key random.Key, effects [][]effect) (*comparison, error) {
	if r.zone != nil {
		return r.compareInZone(ctx, pool, key)
	}
	// A future costs some tens of runs, and the doubt that it samples is only assumed.
	const mostDraws, mostSites, side = 40, 8, 7
	settings := r.project.Policies
	f, err := r.flow()
	if err != nil {
		return nil, err
	}
	centres := make([]modelscore.Centre, len(settings.Candidates))
	if effects == nil {
		effects = make([][]effect, len(centres))
	}
	err = pool.Each(ctx, "Finding tipping points", len(centres), func(i int) error {
		setup, err := r.pull(i, r.setup, effects[i])
		if err == nil {
			centres[i], err = modelscore.NewCentre(ctx, setup)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	s := modelscore.Scorer{Reference: f.setup, Extent: f.extent, From: f.starts(f.sites, mostSites), Horizon: settings.Horizon, Side: side}
	if r.doubt() == 0 {
		s.Side = 30
	}
	futures, err := runFutures(ctx, pool, len(centres), r.draws(mostDraws), func(candidate, draw int) (future, error) {
		return s.Future(ctx, r.doubted(centres[candidate].Setup, key.At(draw), nil), centres[candidate])
	})
	if err != nil {
		return nil, err
	}
	c := &comparison{Labels: r.flowLabels(), Notes: append(r.flowNotes(f), r.ruleNotes()...)}
	for i := range centres {
		trial := r.summarize(futures[i], futures[0], r.modelFisheries())
		trial.Description = strings.Join(r.describeLevers(settings.Candidates[i].Levers, centres[i].Setup), " ")
		trial.Changes = r.stocksLevered(i)
		c.Trials = append(c.Trials, trial)
	}
	return c, nil
}

func (r *Reef) doubt() float64 { return *r.project.Reef.ParameterCV }

func (r *Reef) draws(most int) int {
	if r.doubt() == 0 && (r.zone == nil || r.zone.fit == nil) {
		return 1
	}
	return min(r.project.Policies.Draws, most)
}

// doubted moves each parameter by a lognormal factor that depends only on its
// symbol and the key, so that all policies meet the same futures. With a list
// of symbols, only those move.
func (r *Reef) doubted(setup models.Setup, key random.Key, only []string) models.Setup {
	sd := arith.LogSD(r.doubt())
	setup.Values = slices.Clone(setup.Values)
	for i, row := range setup.Model.Parameters() {
		if only != nil && !slices.Contains(only, row.Symbol) {
			continue
		}
		setup.Values[i] = max(setup.Values[i]*math.Exp(sd*key.Named(row.Symbol).Stream().NormFloat64()), row.Allowed.Low)
		if row.Allowed.Capped {
			setup.Values[i] = min(setup.Values[i], row.Allowed.High)
		}
	}
	return setup
}

func runFutures(ctx context.Context, pool work.Pool, candidates, draws int, run func(candidate, draw int) (future, error)) ([][]future, error) {
	all := make([]future, candidates*draws)
	err := pool.Each(ctx, "Trying policies", len(all), func(i int) (err error) {
		all[i], err = run(i/draws, i%draws)
		return err
	})
	return slices.Collect(slices.Chunk(all, draws)), err
}

func (r *Reef) flowLabels() findings.HarvestLabels {
	model := r.setup.Model
	habitat := strings.ToLower(strings.TrimSuffix(r.layout.habitat, " cover"))
	labels := findings.HarvestLabels{
		Capital:    r.layout.habitat + " over the horizon",
		Margin:     "Room before the tipping point in " + parameterOf(model, model.Driver).Meaning,
		Resistance: "Share of starts that end up " + r.layout.label(model.Desired()),
		Recovery:   fmt.Sprintf("Speed at which %s returns after losing nine tenths", habitat),
		Forest:     r.layout.habitat,
	}
	if model.Name != "coral-reef" {
		labels.Forest += ", as a share of its capacity"
	}
	return labels
}

func (r *Reef) flowNotes(f *flow) []string {
	notes := []string{"The scores come from a model that was not fitted to these reefs. They rank the policies within that model, and are no forecast."}
	if r.doubt() > 0 {
		notes = append(notes, fmt.Sprintf("The intervals come from an assumed doubt of %s%% on every parameter, not from data.", number(100*r.doubt())))
	} else {
		notes = append(notes, "No doubt is put on the parameters, so the scores have no intervals and every difference looks certain.")
	}
	if len(f.sites) == 0 || f.secret() {
		notes = append(notes, "The runs begin at the model's own start, and not at the surveyed sites.")
	}
	return notes
}

// fishery describes one of a model's fisheries to summarize.
type fishery struct {
	id, name, unit string
	// today and record are the latest and the greatest catch, or 0 where unknown.
	today, record float64
	// price is for one of unit, in currency; both are empty where there is none.
	price    float64
	currency string
	// noAmounts, if set, is a sentence on why the catch cannot be shown.
	noAmounts string
}

func (r *Reef) modelFisheries() []fishery {
	var list []fishery
	for _, f := range r.setup.Model.Fisheries {
		list = append(list, fishery{
			id: f.Name, name: prose.Capital(f.Name) + " fishery (modelled)",
			noAmounts: "The model was not fitted, so its catch is given only beside the baseline's.",
		})
	}
	return list
}

func (r *Reef) summarize(futures, baseline []future, fisheries []fishery) policyRuns {
	var trial policyRuns
	for _, f := range futures {
		trial.Futures = append(trial.Futures, f.Parts)
	}
	for year := range futures[0].Habitat {
		shares := across(futures, func(f future) float64 { return f.Habitat[year] })
		band := infer.Summarize(shares)
		kept := across(futures, func(f future) float64 { return arith.OneIf(f.Habitat[year] >= f.Habitat[0]) })
		trial.Years = append(trial.Years, findings.PolicyYear{
			Year: r.lastYear() + year, PForestKept: arith.Mean(kept),
			Forest: findings.Estimate{Estimate: arith.Mean(shares), Low: min(band.Low, arith.Mean(shares)), High: max(band.High, arith.Mean(shares))},
		})
	}
	for i, f := range fisheries {
		trial.Fisheries = append(trial.Fisheries, r.measure(f, i, futures, baseline))
	}
	return trial
}

func (r *Reef) lastYear() int {
	if r.zone != nil {
		return r.zone.asOf
	}
	return r.data.AsOf
}

// measure sums up the i-th fishery over a policy's futures.
func (r *Reef) measure(f fishery, i int, futures, baseline []future) findings.Fishery {
	found := findings.Fishery{Stock: f.id, Name: f.name, Rule: "as the model's fishers choose", Unit: f.unit, Reason: f.noAmounts, Years: []findings.FisheryYear{}}
	discounted := func(run future) float64 { return run.Fisheries[i].Discounted(r.project.Policies.DiscountRate) }
	catch, earned := arith.Mean(across(futures, func(run future) float64 { return arith.Mean(run.Fisheries[i].Catch) })), arith.Mean(across(futures, discounted))
	if base := arith.Mean(across(baseline, discounted)); base > 0 {
		found.RevenueVsBaseline = new(earned / base)
	}
	found.CatchChange = arith.Mean(across(futures, func(run future) float64 {
		catch := run.Fisheries[i].Catch
		return arith.MeanChange(cmp.Or(f.today, catch[0]), catch)
	}))
	if f.noAmounts == "" {
		found.MeanCatch, found.Reason = &catch, "The stock has no price."
		if f.currency != "" {
			found.Revenue, found.Currency, found.Reason = new(f.price*earned), f.currency, ""
		}
	}
	peak, risk := 0.0, 0.0
	for year := range futures[0].Fisheries[i].Catch {
		peak = max(peak, infer.Summarize(across(futures, func(run future) float64 { return run.Fisheries[i].Catch[year] })).Estimate)
		if futures[0].Fisheries[i].Depleted != nil {
			risk = max(risk, arith.Mean(across(futures, func(run future) float64 { return arith.OneIf(run.Fisheries[i].Depleted[year]) })))
			found.Risk = &risk
		}
	}
	if f.today > 0 {
		found.CatchVsToday = new(catch / f.today)
	}
	if f.record > 0 {
		found.PeakVsRecord = new(peak / f.record)
	}
	return found
}

func across(futures []future, of func(future) float64) []float64 {
	values := make([]float64, len(futures))
	for i, f := range futures {
		values[i] = of(f)
	}
	return values
}
