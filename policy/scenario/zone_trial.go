package scenario

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/arith"
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/infer"
	"github.com/holdfast/holdfast/internal/prose"
	"github.com/holdfast/holdfast/internal/random"
	"github.com/holdfast/holdfast/internal/units"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/invasion"
	"github.com/holdfast/holdfast/policy/internal/modelscore"
	"github.com/holdfast/holdfast/reports/findings"
)

// stockOf returns the project's stock for a species, or nil.
func (r *Reef) stockOf(species invasion.Species) *config.Stock {
	id := []string{r.project.Reef.Invasion.Lobster, r.project.Reef.Invasion.Abalone}[species]
	if i := slices.IndexFunc(r.project.Stocks, func(s config.Stock) bool { return s.ID == id }); i >= 0 {
		return &r.project.Stocks[i]
	}
	return nil
}

func confidential(stock *config.Stock) bool {
	return stock != nil && (stock.Catch != nil && stock.Catch.Confidential ||
		slices.ContainsFunc(stock.Sectors, func(s config.Sector) bool { return s.Confidential }))
}

// catchUnder returns the yearly catch that the i-th candidate asks for: recent
// catches, changed by its rules and then by its sectors.
func (r *Reef) catchUnder(i int) (invasion.Catch, error) {
	candidate, settings, catch := r.project.Policies.Candidates[i], r.project.Reef.Invasion, r.zone.recent()
	var faults []error
	fail := func(problem, mend string, key ...string) {
		faults = append(faults, r.project.Fault(candidateKey(i, key...), problem, mend))
	}
	for _, id := range slices.Sorted(maps.Keys(candidate.Harvest)) {
		if species := slices.Index([]string{settings.Lobster, settings.Abalone}, id); species < 0 {
			fail("the invasion model fishes only its lobster and abalone stocks", "remove this rule", "harvest", id)
		} else if err := applyRule(candidate.Harvest[id], &catch[species]); err != nil {
			fail(err.Error(), "use closed, or constant_catch with catch or of_current, or give each sector's catch under catch", "harvest", id)
		}
	}
	names, sectors := []string{"lobster", "abalone"}, []string{"commercial", "recreational", "illegal"}
	for _, name := range slices.Sorted(maps.Keys(candidate.Catch)) {
		species := max(slices.Index(names, name), slices.Index([]string{settings.Lobster, settings.Abalone}, name))
		if species < 0 {
			fail(fmt.Sprintf("%q is not a species of the invasion model", name), fault.Suggest(name, names), "catch", name)
			continue
		}
		for _, sector := range slices.Sorted(maps.Keys(candidate.Catch[name])) {
			amount := candidate.Catch[name][sector]
			tonnes, err := units.Convert(amount.Amount, amount.Unit, "t")
			switch place := slices.Index(sectors, sector); {
			case place < 0:
				fail(fmt.Sprintf("%q is not a sector of the invasion model", sector), fault.Suggest(sector, sectors), "catch", name, sector)
			case err != nil || tonnes < 0:
				fail(fmt.Sprintf("%s is not a catch", amount), "give a weight of 0 or more, such as 90 t", "catch", name, sector)
			case tonnes > 0 && confidential(r.stockOf(invasion.Species(species))):
				fail("an amount set against today's would disclose the confidential catch", "give a constant_catch rule with of_current under harvest", "catch", name, sector)
			default:
				catch[species][place] = tonnes
			}
		}
	}
	return catch, errors.Join(faults...)
}

// applyRule changes the legal sectors, which keep their shares.
func applyRule(rule config.Rule, sectors *[3]float64) error {
	now := legal(*sectors)
	var to float64
	switch {
	case rule.MaxChange != nil:
		return errors.New("the invasion model takes a steady catch, with no max_change")
	case rule.Rule == config.RuleClosed:
	case rule.Rule == config.RuleConstantCatch && rule.OfCurrent != nil:
		to = now * *rule.OfCurrent
	case rule.Rule == config.RuleConstantCatch && rule.Catch != nil:
		var err error
		if to, err = units.Convert(rule.Catch.Amount, rule.Catch.Unit, "t"); err != nil {
			return fmt.Errorf("%s is not a weight", rule.Catch)
		}
	default:
		return errors.New("the invasion model is driven by catches, and cannot follow this rule")
	}
	if now > 0 {
		sectors[invasion.Recreational] *= to / now
	}
	sectors[invasion.Commercial] = max(to-sectors[invasion.Recreational], 0)
	return nil
}

func legal(sectors [3]float64) float64 {
	return sectors[invasion.Commercial] + sectors[invasion.Recreational]
}

// compareInZone replays the record under each draw of the fitted parameters.
// The assumed doubt on the rest begins only with the policies, so that every
// future has a past that fits the data.
func (r *Reef) compareInZone(ctx context.Context, pool work.Pool, key random.Key) (*comparison, error) {
	const mostDraws = 500
	z, candidates := r.zone, r.project.Policies.Candidates
	pasts := slices.Repeat([]models.Setup{z.Setup}, r.draws(mostDraws))
	var err error
	if z.fit != nil {
		if pasts, err = z.fit.Sample(ctx, len(pasts), int64(key)); err != nil {
			return nil, err
		}
	}
	rates := slices.DeleteFunc([]string{"K_J", "M_J", "h_J", "r_U", "alpha_U", "beta_U", "U_thresh", "shelter", "mu", "h_A"}, z.estimated)
	atMSY := make([][2]float64, len(pasts))
	for draw, past := range pasts {
		atMSY[draw] = invasion.SpawningAtMSY(r.doubted(past, key.At(draw), rates))
	}
	catches := make([]invasion.Catch, len(candidates))
	for i := range catches {
		if catches[i], err = r.catchUnder(i); err != nil {
			return nil, err
		}
	}
	futures, err := runFutures(ctx, pool, len(candidates), len(pasts), func(i, draw int) (future, error) {
		setup, err := r.pull(i, pasts[draw], nil)
		setup = r.doubted(setup, key.At(draw), rates)
		return z.future(pasts[draw], invasion.Future{From: z.asOf + 1, Catch: catches[i], Setup: &setup}, r.project.Policies.Horizon, atMSY[draw]), err
	})
	if err != nil {
		return nil, err
	}
	c := &comparison{Labels: zoneLabels(), Notes: r.zoneNotes()}
	for i := range candidates {
		c.Trials = append(c.Trials, r.zoneTrial(i, catches[i], futures[i], futures[0]))
	}
	if !z.secret {
		c.Notes = append(c.Notes, shortfallNotes(candidates, catches, futures)...)
	}
	return c, nil
}

func (z *zone) future(past models.Setup, plan invasion.Future, horizon int, atMSY [2]float64) future {
	years := invasion.Case{Setup: past, Arrival: z.Arrival, Record: z.Record}.Run(z.asOf+horizon, &plan)
	years = years[len(years)-horizon-1:]
	balance := invasion.Case{Setup: *plan.Setup}.Balance()
	unfished, sheltering := modelscore.Value(past, "K_A"), modelscore.Value(*plan.Setup, "U_thresh")*balance.Capacity()
	out := future{Fisheries: []modelscore.Landings{{Price: 1}, {Price: 1}}}
	for i, y := range years {
		out.Habitat = append(out.Habitat, min(y.Spawning[invasion.Abalone]/unfished, 1))
		if i == 0 {
			continue
		}
		out.Parts.Margin += max(1-y.LargeLobsters/balance.Collapse(), 0) / float64(horizon)
		out.Parts.Recovery += arith.OneIf(y.Urchins >= sheltering) / float64(horizon)
		for species := range out.Fisheries {
			l := &out.Fisheries[species]
			l.Catch, l.Depleted = append(l.Catch, legal(y.Taken[species])), append(l.Depleted, y.Spawning[species] < 0.3*atMSY[species])
		}
	}
	out.Parts.Capital = arith.Mean(out.Habitat[1:])
	if edge, _, ok := balance.Equilibria(years[horizon].LargeLobsters); ok {
		out.Parts.Resistance = 1 - edge/balance.Capacity()
	}
	return out
}

func (r *Reef) zoneTrial(i int, catch invasion.Catch, futures, baseline []future) policyRuns {
	z, fisheries := r.zone, []fishery{r.zoneFishery(invasion.Lobster), r.zoneFishery(invasion.Abalone)}
	trial := r.summarize(futures, baseline, fisheries)
	trial.Changes = r.stocksLevered(i)
	changed, _ := r.pull(i, z.Setup, nil) // New has checked it
	sentences := r.describeLevers(r.project.Policies.Candidates[i].Levers, changed)
	for species, f := range fisheries {
		rule := z.describeCatch(catch[species], z.recent()[species])
		trial.Fisheries[species].Rule = rule
		if catch[species] != z.recent()[species] {
			sentences = append(sentences, fmt.Sprintf("%s: %s.", f.name, rule))
			trial.Changes = append(trial.Changes, f.id)
		}
		if r.stockOf(invasion.Species(species)) != nil {
			trial.Catches = append(trial.Catches, z.advise(f, rule, across(futures, func(run future) float64 { return run.Fisheries[species].Catch[0] })))
		}
	}
	trial.Description = strings.Join(sentences, " ")
	if z.secret {
		trial.Years = nil
	}
	return trial
}

func (r *Reef) zoneFishery(species invasion.Species) fishery {
	z := r.zone
	f := fishery{id: species.String(), name: prose.Capital(species.String()), unit: "t", today: legal(z.Record.At(z.asOf)[species])}
	for _, catch := range z.Record.Catches {
		f.record = max(f.record, legal(catch[species]))
	}
	if stock := r.stockOf(species); stock != nil {
		f.id, f.name = stock.ID, stock.Name
		if perTonne, err := units.Convert(1, "t", stock.Price.Per); stock.Price.Per != "" && err == nil {
			f.price, f.currency = stock.Price.Amount*perTonne, stock.Price.Currency
		}
	}
	size := []string{"K_J", "K_A"}[species]
	switch {
	case z.secret:
		// The record stays, for the limit on catch: a confidential catch is only ever set as a multiple.
		f.today, f.noAmounts = 0, "A catch is confidential, so catches are given only beside the baseline's."
	case z.fit == nil:
		f.noAmounts = "The model was not fitted, so catch is given only as a change."
	case !z.identified(size):
		f.noAmounts = "The data do not fix the stock's size, so catch is given only as a change."
	}
	return f
}

func (z *zone) describeCatch(sectors, recent [3]float64) string {
	if sectors == recent {
		return "the mean catches of the last three years"
	}
	if z.secret {
		return "the catches that the project gives"
	}
	text := "no legal catch"
	if legal(sectors) > 0 {
		text = fmt.Sprintf("%s t commercial and %s t recreational a year", number(sectors[invasion.Commercial]), number(sectors[invasion.Recreational]))
	}
	if poached := sectors[invasion.Illegal]; poached != recent[invasion.Illegal] {
		text += fmt.Sprintf(", with poaching taken to go from %s to %s t", number(recent[invasion.Illegal]), number(poached))
	}
	return text
}

func (z *zone) advise(f fishery, rule string, landed []float64) findings.CatchAdvice {
	advice := findings.CatchAdvice{Stock: f.id, Name: f.name, Year: z.asOf + 1, Rule: rule, Reason: f.noAmounts}
	catch := findings.Estimate(infer.Summarize(landed))
	if f.noAmounts == "" {
		advice.Catch, advice.Unit = &catch, f.unit
	}
	if f.today > 0 {
		advice.Change = &findings.Estimate{Estimate: catch.Estimate/f.today - 1, Low: catch.Low/f.today - 1, High: catch.High/f.today - 1}
		advice.Today = fmt.Sprintf("the %d legal catch", min(z.asOf, z.Record.Last()))
	} else {
		advice.Reason = cmp.Or(advice.Reason, "There was no legal catch in the last year to compare it with.")
	}
	return advice
}

// shortfallNotes names the policies whose legal catch a stock cannot keep up.
func shortfallNotes(candidates []config.Candidate, catches []invasion.Catch, futures [][]future) []string {
	var notes []string
	for _, species := range []invasion.Species{invasion.Lobster, invasion.Abalone} {
		var short []string
		for i, candidate := range candidates {
			landed := arith.Mean(across(futures[i], func(run future) float64 { return arith.Mean(run.Fisheries[species].Catch) }))
			if wanted := legal(catches[i][species]); landed < 0.9*wanted {
				short = append(short, fmt.Sprintf("“%s” (%.0f%%)", candidate.Name, 100*landed/wanted))
			}
		}
		if short != nil {
			notes = append(notes, fmt.Sprintf("Over the horizon, the %s stock supplies only part of the legal catch asked of it under %s.", species, strings.Join(short, ", ")))
		}
	}
	return notes
}

func zoneLabels() findings.HarvestLabels {
	return findings.HarvestLabels{
		Capital:    "Abalone spawning biomass over the horizon",
		Margin:     "Room before lobsters are too many for urchins",
		Resistance: "Share of urchin levels that would persist at the horizon",
		Recovery:   "Share of years with enough urchins to shelter young abalone",
		Forest:     "Abalone spawning biomass, as a share of unfished",
	}
}

func (r *Reef) zoneNotes() []string {
	notes := []string{"The score values urchins and abalone, so it rises as lobsters are fished down. Set a limit on revenue or stock risk to protect the lobster fishery."}
	doubt := number(100 * r.doubt())
	if r.zone.fit == nil {
		return append(notes, "The model was not fitted to this coast. The scores rank the policies within it, and are no forecast.",
			fmt.Sprintf("The intervals come from an assumed doubt of %s%% on the model's rates, not from data.", doubt))
	}
	return append(notes, fmt.Sprintf("The intervals come from the fit, and from an assumed doubt of %s%% on the rates that it holds.", doubt))
}
