package scenario

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/internal/infer"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/reports/findings"
)

// Comparison is every candidate run through the same futures, not yet scored or ranked.
type Comparison struct {
	// Trials are in the order of the candidates.
	Trials []Trial
	Labels findings.HarvestLabels
	Notes  []string
}

// Trial is one candidate's runs.
type Trial struct {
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

// Compare runs the project's candidates. Effects, if not nil, has an entry for each.
func (r *Reef) Compare(ctx context.Context, pool work.Pool, key random.Key, effects [][]Effect) (*Comparison, error) {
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
	centres := make([]centre, len(settings.Candidates))
	if effects == nil {
		effects = make([][]Effect, len(centres))
	}
	err = pool.Each(ctx, "Finding tipping points", len(centres), func(i int) error {
		setup, err := r.pull(i, r.setup, effects[i])
		if err == nil {
			centres[i], err = newCentre(ctx, setup)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	s := scorer{f, f.starts(f.sites, mostSites), settings.Horizon, side}
	if r.doubt() == 0 {
		s.side = 30
	}
	futures, err := runFutures(ctx, pool, len(centres), r.draws(mostDraws), func(candidate, draw int) (future, error) {
		return s.future(ctx, r.doubted(centres[candidate].setup, key.At(draw), nil), centres[candidate])
	})
	if err != nil {
		return nil, err
	}
	c := &Comparison{Labels: r.flowLabels(), Notes: append(r.flowNotes(f), r.ruleNotes()...)}
	for i := range centres {
		trial := r.summarize(futures[i], futures[0], r.modelFisheries())
		trial.Description = strings.Join(r.describeLevers(settings.Candidates[i].Levers, centres[i].setup), " ")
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
	sd := math.Sqrt(math.Log1p(r.doubt() * r.doubt()))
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
			id: f.Name, name: capital(f.Name) + " fishery (modelled)",
			noAmounts: "The model was not fitted, so its catch is given only beside the baseline's.",
		})
	}
	return list
}

func (r *Reef) summarize(futures, baseline []future, fisheries []fishery) Trial {
	var trial Trial
	for _, f := range futures {
		trial.Futures = append(trial.Futures, f.parts)
	}
	for year := range futures[0].habitat {
		shares := across(futures, func(f future) float64 { return f.habitat[year] })
		band := infer.Summarize(shares)
		kept := across(futures, func(f future) float64 { return oneIf(f.habitat[year] >= f.habitat[0]) })
		trial.Years = append(trial.Years, findings.PolicyYear{
			Year: r.lastYear() + year, PForestKept: mean(kept),
			Forest: findings.Estimate{Estimate: mean(shares), Low: min(band.Low, mean(shares)), High: max(band.High, mean(shares))},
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
	discounted := func(run future) float64 { return run.fisheries[i].discounted(r.project.Policies.DiscountRate) }
	catch, earned := mean(across(futures, func(run future) float64 { return mean(run.fisheries[i].catch) })), mean(across(futures, discounted))
	if base := mean(across(baseline, discounted)); base > 0 {
		found.RevenueVsBaseline = new(earned / base)
	}
	found.CatchChange = mean(across(futures, func(run future) float64 { return run.fisheries[i].change(f.today) }))
	if f.noAmounts == "" {
		found.MeanCatch, found.Reason = &catch, "The stock has no price."
		if f.currency != "" {
			found.Revenue, found.Currency, found.Reason = new(f.price*earned), f.currency, ""
		}
	}
	peak, risk := 0.0, 0.0
	for year := range futures[0].fisheries[i].catch {
		peak = max(peak, infer.Summarize(across(futures, func(run future) float64 { return run.fisheries[i].catch[year] })).Estimate)
		if futures[0].fisheries[i].depleted != nil {
			risk = max(risk, mean(across(futures, func(run future) float64 { return oneIf(run.fisheries[i].depleted[year]) })))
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

func (l landings) discounted(rate float64) float64 {
	total := 0.0
	for year, catch := range l.catch {
		total += l.price * catch / math.Pow(1+rate, float64(year))
	}
	return total
}

// change is the mean step in catch from year to year, over the mean catch.
func (l landings) change(today float64) float64 {
	last, steps, level := cmp.Or(today, l.catch[0]), 0.0, 0.0
	for _, catch := range l.catch {
		last, steps, level = catch, steps+math.Abs(catch-last), level+(catch+last)/2
	}
	if level == 0 {
		return 0
	}
	return steps / level
}

func across(futures []future, of func(future) float64) []float64 {
	values := make([]float64, len(futures))
	for i, f := range futures {
		values[i] = of(f)
	}
	return values
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
