// Package scenario runs a published reef model for a project: it places the
// project's sites on the model's basin map, and measures the four parts of the
// resilience score under each policy.
package scenario

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/catalog"
	"github.com/holdfast/holdfast/models/invasion"
	"github.com/holdfast/holdfast/reports/findings"
)

// Data is what a project knows of its reefs.
type Data struct {
	AsOf  int
	Sites []findings.Site
	// Series holds the surveys under their keys, and may hold others.
	Series []findings.Series
}

// Reef is a project's model, at the project's values.
type Reef struct {
	project *config.Project
	data    Data
	setup   models.Setup
	layout  layout
	// zone is nil for every model but invasion.
	zone *zone
}

// New checks a project's reef section and its policies' levers against the model.
func New(project *config.Project, data Data) (*Reef, error) {
	settings := project.Reef
	model, err := catalog.Find(settings.Model)
	if err != nil {
		return nil, project.Fault("reef.model", err.Error(), "")
	}
	r := &Reef{project: project, data: data, setup: model.Defaults()}
	if r.layout, err = layoutOf(model, func(survey string) bool { return data.survey(survey) != nil }); err != nil {
		return nil, project.Fault("reef.model", err.Error(), "")
	}
	if err := errors.Join(r.applySettings(), r.checkScales()); err != nil {
		return nil, err
	}
	if !model.HasRates() {
		r.zone = publishedZone(r.setup, settings.Invasion.Arrival, data.AsOf)
	}
	return r, r.checkLevers()
}

func (d Data) survey(name string) *findings.Series {
	i := slices.IndexFunc(d.Series, func(s findings.Series) bool { return s.Name == name && len(s.Points) > 0 })
	if i < 0 {
		return nil
	}
	return &d.Series[i]
}

func (r *Reef) applySettings() error {
	settings := r.project.Reef
	var faults []error
	keep := func(key string, changed models.Setup, err error) {
		if err != nil {
			faults = append(faults, r.project.Fault(key, err.Error(), ""))
			return
		}
		r.setup = changed
	}
	if settings.Preset != "" {
		changed, err := r.setup.WithPreset(settings.Preset)
		if err == nil && settings.Invasion != nil {
			err = errors.New("the presets of invasion are the paper's projections; give such catches to a candidate under policies")
		}
		keep("reef.preset", changed, err)
	}
	for _, symbol := range slices.Sorted(maps.Keys(settings.Parameters)) {
		changed, err := withValue(r.setup, symbol, settings.Parameters[symbol])
		keep("reef.parameters."+symbol, changed, err)
	}
	for _, symbol := range slices.Sorted(maps.Keys(settings.Start)) {
		changed, err := r.setup.FromValues(map[string]float64{symbol: settings.Start[symbol]})
		if settings.Invasion != nil {
			err = errors.New("invasion starts unfished; set B0 under reef.parameters, or the age structure under reef.invasion.ages")
		} else if r.layout.places(symbol) {
			err = fmt.Errorf("%s is set by each start's place on the basin map; remove it", symbol)
		}
		keep("reef.start."+symbol, changed, err)
	}
	if settings.Invasion != nil && settings.Invasion.Ages != "" {
		changed, err := r.setup.From(settings.Invasion.Ages)
		keep("reef.invasion.ages", changed, err)
	}
	return errors.Join(faults...)
}

func withValue(setup models.Setup, symbol string, value float64) (models.Setup, error) {
	if !setup.Model.HasRates() && slices.Contains(invasion.PublishedOnly(), symbol) {
		return setup, fmt.Errorf("%s belongs to the paper's second zone or its projections, and has no effect in a project; remove it", symbol)
	}
	return setup.With(map[string]float64{symbol: value})
}

// Describe gives the scenario as it stands, before any policy.
func (r *Reef) Describe(ctx context.Context, workers int) (*findings.Scenario, error) {
	model := r.setup.Model
	found := &findings.Scenario{
		Model: model.Name, Title: model.Title, Source: model.Source, Parameters: r.parameters(),
		Sites: []findings.ScenarioSite{}, TippingPoints: []findings.ScenarioTipping{}, Paths: []findings.ScenarioPath{},
		NoFit: "this model runs on published or given values",
		Caveats: []string{"This is a scenario. The model runs on published or given values and was not fitted to these reefs, " +
			"so it shows how such a reef could tip, and is no forecast."},
	}
	describe := r.describeFlow
	if r.zone != nil {
		describe = r.describeZone
	}
	if err := describe(ctx, work.New(ctx, workers), found); err != nil {
		return nil, err
	}
	return found, nil
}

func (r *Reef) parameters() []findings.ScenarioParameter {
	var list []findings.ScenarioParameter
	for i, row := range r.setup.Model.Parameters() {
		origin := findings.OriginPublished
		_, given := r.project.Reef.Parameters[row.Symbol]
		switch {
		case r.zone != nil && slices.Contains(invasion.PublishedOnly(), row.Symbol):
			continue
		case r.zone != nil && r.zone.estimated(row.Symbol):
			origin = findings.OriginFitted
		case given:
			origin = findings.OriginProject
		case row.Assumed:
			origin = findings.OriginAssumed
		}
		list = append(list, findings.ScenarioParameter{Name: row.Symbol, Label: row.Meaning, Unit: row.Unit, Value: r.setup.Values[i], Origin: origin})
	}
	return list
}

// tipping describes a tipping point along one of a model's parameters.
func tipping(row models.Parameter, now, at float64, kind, lost string, above bool) findings.ScenarioTipping {
	return findings.ScenarioTipping{Parameter: row.Symbol, Label: row.Meaning, Unit: row.Unit, Now: now, At: at, Kind: kind, RegimeLost: lost, LostAbove: above}
}

func parameterOf(model *models.Model, symbol string) models.Parameter {
	table := model.Parameters()
	return table[slices.IndexFunc(table, func(p models.Parameter) bool { return p.Symbol == symbol })]
}
