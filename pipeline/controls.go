package pipeline

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/internal/units"
	"github.com/holdfast/holdfast/models/reeffit"
	"github.com/holdfast/holdfast/policy/controls"
	"github.com/holdfast/holdfast/reports/findings"
)

type controlsResult struct {
	outcome
	controls *findings.Controls
}

// checkControls finds what would stop valueControls, before anything is fitted.
func checkControls(g given) error {
	urchins := g.data.Find("urchin")
	if g.project.Controls == nil || urchins == nil || g.isScenario() {
		return nil
	}
	_, err := urchinsPerHectare(g.project, urchins.Unit)
	return err
}

// urchinsPerHectare returns what a hectare holds at a surveyed density of 1, in
// the unit that removal is paid for.
func urchinsPerHectare(project *config.Project, unit string) (float64, error) {
	cost, paidIn := project.Controls.Cull.CostPerUrchin, "count/ha"
	if cost.Per == "kg" {
		paidIn = "kg/ha"
	}
	amount, err := units.Convert(1, unit, paidIn)
	if err == nil {
		return amount, nil
	}
	if cost.Amount == 0 {
		return 0, nil
	}
	mend := "give the urchin survey an area, so that its unit is such as count/m2, or price culling by search_cost alone"
	if surveyed := units.Parse(unit); surveyed.Per == units.Area && surveyed.Kind == units.Mass {
		mend = fmt.Sprintf("give the cost by weight, such as 0.5 %s/kg", cost.Currency)
	} else if surveyed.Per == units.Area && surveyed.Kind == units.Count {
		mend = fmt.Sprintf("give the cost of one urchin, such as 0.05 %s", cost.Currency)
	}
	return 0, project.Fault("controls.cull.cost_per_urchin", fmt.Sprintf("%v cannot be applied to urchins surveyed in %q", cost, unit), mend)
}

func valueControls(ctx context.Context, g given, reef reefResult, policies policiesResult) (controlsResult, error) {
	if g.project.Controls == nil {
		return controlsResult{outcome: outcome{skipped: "the project has no controls"}}, nil
	}
	if reef.posterior == nil {
		const why = "work on the reef can be valued only on a cascade model fitted to kelp and urchin surveys"
		return controlsResult{outcome: outcome{skipped: why, warnings: []string{"The controls section was not used: " + why + "."}}}, nil
	}
	coast, err := coastOf(g, reef)
	if err != nil {
		return controlsResult{}, err
	}
	coast.Fishing = fishingOf(coast, policies)
	found, err := controls.Assess(ctx, coast, reef.posterior, g.seed("controls"), g.workers)
	if err != nil {
		return controlsResult{}, err
	}
	return controlsResult{outcome{warnings: controlWarnings(found, g.data.Sites)}, found}, nil
}

func coastOf(g given, reef reefResult) (coast controls.Coast, err error) {
	urchins := g.data.Find("urchin")
	coast = controls.Coast{Settings: *g.project.Controls, AsOf: reef.posterior.AsOf, UrchinUnit: urchins.Unit, Confidential: urchins.Confidential}
	listed := map[string]findings.Site{}
	for _, site := range g.data.Sites {
		listed[site.ID] = site
	}
	for i, site := range reef.reef.Sites {
		coast.Sites = append(coast.Sites, controls.Site{
			ID: site.ID, Name: listed[site.ID].Name, AreaHa: listed[site.ID].AreaHa,
			LastSurvey: site.LastSurvey, NeverForest: site.NeverForest, Predators: reef.posterior.Draws[0].Sites[i].Predators,
		})
	}
	coast.PerHectare, err = urchinsPerHectare(g.project, urchins.Unit)
	return coast, err
}

// fishingOf holds each site's predators and urchin fishing at their mean over
// the horizon, since the sites' problems take one set of transitions.
func fishingOf(coast controls.Coast, policies policiesResult) *controls.Fishing {
	if policies.advised == nil {
		return nil
	}
	fishing := &controls.Fishing{Policy: policies.harvest.Recommended}
	mean := func(yearly []float64) float64 { return discountedMean(yearly, coast.Settings) }
	for i, site := range coast.Sites {
		current, advised := policies.current[i], policies.advised[i]
		fishing.Current = append(fishing.Current, reeffit.Press{Predators: site.Predators * mean(current.Predators), UrchinMortality: mean(current.UrchinMortality)})
		fishing.Advised = append(fishing.Advised, reeffit.Press{Predators: site.Predators * mean(advised.Predators), UrchinMortality: mean(advised.UrchinMortality)})
	}
	return fishing
}

// discountedMean carries the last year on where the controls look further ahead than the policies.
func discountedMean(yearly []float64, c config.Controls) float64 {
	var sum, weights float64
	for year := range c.Horizon {
		weight := math.Pow(1+c.DiscountRate, -float64(year))
		sum += weight * yearly[min(year, len(yearly)-1)]
		weights += weight
	}
	return sum / weights
}

func controlWarnings(found *findings.Controls, sites []findings.Site) []string {
	var warnings, untried []string
	if len(found.SurveyFirst) == len(found.Sites) {
		warnings = append(warnings, "No site has a recent survey of both kelp and urchins, so none is given money for the coming year.")
	}
	for _, site := range sites {
		if slices.ContainsFunc(found.Sites, func(s findings.ControlSite) bool { return s.ID == site.ID && s.Action == findings.ActionTrial }) {
			untried = append(untried, site.Name)
		}
	}
	if len(untried) > 0 {
		warnings = append(warnings, "Restoration may pay at "+fault.Names(untried)+", but no survey has found a forest there, so it is not funded. Try a small plot first, or set controls.fund_never_forest.")
	}
	return warnings
}
