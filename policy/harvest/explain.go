package harvest

import (
	"fmt"
	"math"
	"slices"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/models/production"
	"github.com/holdfast/holdfast/reports/findings"
)

// explain labels the comparison, and notes what it can and cannot show.
func (w *world) explain(result *Result, plans []*plan) {
	h := result.Harvest
	h.Notes = append(h.Notes, w.stockNotes()...)
	if w.reef == nil {
		h.NoScoreReason = "No reef model was fitted, so there is no resilience to score."
		return
	}
	h.Model = "cascade"
	h.Labels = findings.HarvestLabels{
		Capital:    "Share of reef area in forest",
		Margin:     "Distance of urchins from collapse",
		Resistance: "Chance that a forest survives a tripling of urchins",
		Recovery:   "Chance that stripped reef regrows in five years",
		Forest:     "Share of reef area in forest",
	}
	if i := recommendedIn(result.Policies); i > 0 && w.actsThroughPredators(plans[i], plans[0]) {
		if w.reef.PredationShown {
			h.Notes = append(h.Notes, "The model lets predators only reduce urchins, so the size of a gain from sparing them says more than its chance.")
		} else {
			h.Caveat = "The model assumes that more predators mean fewer urchins, which the surveys do not clearly show, so the chance of a gain is overstated."
		}
	}
	if w.needsReserveEffect() {
		h.Reserves = w.reserve.finding()
	}
	// Without a predator survey, level scores show ignorance and not a level reef.
	if len(w.reef.Predators) > 0 {
		h.Notes = append(spreadNotes(result.Policies), h.Notes...)
	}
	h.Notes = slices.Concat(h.Notes, w.reachNotes(plans), w.closureNotes(plans))
}

// actsThroughPredators reports whether a policy leaves the reef with other
// predators than the baseline does.
func (w *world) actsThroughPredators(p, baseline *plan) bool {
	if len(w.reef.Predators) == 0 {
		return false
	}
	for i, f := range w.fisheries {
		if f.Config.Role == "predator" && describeRule(p.rules[i].Rule) != describeRule(baseline.rules[i].Rule) {
			return true
		}
	}
	return !slices.Equal(p.zones, baseline.zones)
}

func (w *world) stockNotes() []string {
	var notes []string
	for _, stock := range w.Stocks {
		if len(stock.Draws) == 0 {
			notes = append(notes, fmt.Sprintf("%s cannot be projected, because %s. Its part of the reef is held as it is, and no policy that changes its fishing is recommended.", stock.Config.Name, stock.NoDraws))
		}
	}
	for _, f := range w.fisheries {
		if f.lastYear() < w.AsOf {
			notes = append(notes, fmt.Sprintf("The catch record of %s ends in %d, so the stock is carried to %d at its current rate of fishing.", f.Config.Name, f.lastYear(), w.AsOf))
		}
		if !slices.ContainsFunc(f.Draws, func(d production.Draw) bool { return d.ProcessSD > 0 }) {
			notes = append(notes, fmt.Sprintf("%s is projected with no good or bad years, so its risks are understated.", f.Config.Name))
		}
		if f.recentCatch() == 0 && !f.Confidential {
			notes = append(notes, fmt.Sprintf("%s had no legal catch in its last three years, so any multiple of current fishing is none.", f.Config.Name))
		}
	}
	return notes
}

// spreadNotes says so where the choice of policy hardly moves the reef.
func spreadNotes(policies []findings.Policy) []string {
	widest, compared := 0.0, false
	for _, p := range policies[1:] {
		if p.WithinLimits {
			widest, compared = max(widest, math.Abs(p.Difference.Points.Estimate)), true
		}
	}
	if !compared || widest >= slight {
		return nil
	}
	return []string{"No policy within the limits moves the resilience score by as much as one point in 100, so the choice between them matters more to the fisheries than to the reef."}
}

// changed reports whether any plan departs from a fishery's current fishing.
func changed(plans []*plan, fishery int) bool {
	return slices.ContainsFunc(plans, func(p *plan) bool { return !isCurrent(p.rules[fishery].Rule) })
}

// unscored gives the stocks whose fishing some plan changes with no effect on the score.
func (w *world) unscored(plans []*plan) (ids []string) {
	for i, f := range w.fisheries {
		if role := f.Config.Role; w.reef != nil && changed(plans, i) && role != "urchin" && (role != "predator" || len(w.reef.Predators) == 0) {
			ids = append(ids, f.Config.ID)
		}
	}
	return ids
}

// reachNotes names the changes in fishing that cannot reach the reef.
func (w *world) reachNotes(plans []*plan) []string {
	var notes []string
	for i, f := range w.fisheries {
		if !changed(plans, i) {
			continue
		}
		switch role := f.Config.Role; {
		case role == "predator" && len(w.reef.Predators) == 0:
			notes = append(notes, fmt.Sprintf("With no predator survey the effect of %s on the reef is unknown. The score leaves it out, which does not mean that there is none.", f.Config.Name))
		case role == "predator" && !w.reef.PredationShown:
			notes = append(notes, fmt.Sprintf("The surveys do not clearly show that more predators mean fewer urchins. The model takes it that they do, so the reef's gain from sparing %s is in part assumed.", f.Config.Name))
		case role != "predator" && role != "urchin":
			notes = append(notes, fmt.Sprintf("%s is neither predator nor urchin, so its fishing does not move the score.", f.Config.Name))
		}
	}
	var unknown []string
	for _, site := range w.reef.Sites {
		if site.Protection == findings.ProtectionUnknown {
			unknown = append(unknown, site.ID)
		}
	}
	if len(unknown) > 0 {
		notes = append(notes, fmt.Sprintf("Sites of unknown protection are taken as open to fishing: %s.", fault.Names(unknown)))
	}
	if !slices.Contains(plans[0].zones, fished) && !slices.Contains(plans[0].zones, newlyClosed) {
		notes = append(notes, "Every surveyed site is a reserve, so no change in fishing reaches the reefs that are scored.")
	}
	return notes
}

func (w *world) closureNotes(plans []*plan) []string {
	var notes []string
	if len(w.reef.Predators) == 0 && slices.ContainsFunc(plans, func(p *plan) bool { return len(p.Close) > 0 }) {
		notes = append(notes, "With no predator survey a closure is credited with no gain in predators, though it still ends urchin fishing, so its score is too low.")
	}
	for _, p := range plans {
		switch {
		case len(p.Close) == 0:
		case !slices.Contains(p.zones, newlyClosed):
			notes = append(notes, fmt.Sprintf("“%s” closes no fitted site that is now open.", p.Name))
		case len(p.rules) == 0:
			notes = append(notes, fmt.Sprintf("What “%s” would cost in catch is unknown, since no stock is projected.", p.Name))
		default:
			notes = append(notes, fmt.Sprintf("“%s” is taken to close %.0f%% of each fishery's ground, with no spillover to the rest.", p.Name, 100*(1-p.open)))
		}
	}
	return notes
}
