package harvest

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/models"
	"github.com/holdfast/holdfast/models/coralline"
	"github.com/holdfast/holdfast/models/dynamics"
	"github.com/holdfast/holdfast/models/rockyreef"
	"github.com/holdfast/holdfast/policy/internal/modelscore"
	"github.com/holdfast/holdfast/reports/findings"
)

// mapping carries policies over to a published model, as values of its parameters.
type mapping struct {
	model       *models.Model
	description string
	// skipped says why the policies cannot be carried over.
	skipped string
	values  func(*tally) map[string]float64
}

// crossCheck scores the policies again in two published models. The tally of
// current fishing is at the place given.
func (w *world) crossCheck(ctx context.Context, pool work.Pool, result *Result, tallies []*tally, current int) error {
	rocky, err := w.ontoRockyReef(ctx)
	if err != nil {
		return err
	}
	crust, err := ontoCoralline(tallies[current])
	if err != nil {
		return err
	}
	for _, m := range []mapping{rocky, crust} {
		if err := w.addModel(ctx, pool, result, tallies, m); err != nil {
			return fmt.Errorf("scoring policies in %s: %w", m.model.Name, err)
		}
	}
	return nil
}

func (w *world) addModel(ctx context.Context, pool work.Pool, result *Result, tallies []*tally, m mapping) error {
	h, main := result.Harvest, result.Policies
	if m.skipped != "" {
		h.CrossChecks = append(h.CrossChecks, findings.Trial{Name: m.model.Name, Skipped: m.skipped})
		return nil
	}
	outcomes := make([]modelscore.Future, len(main))
	err := pool.Each(ctx, "Scoring policies in "+m.model.Name, len(main), func(i int) (err error) {
		outcomes[i], err = modelscore.Published(ctx, m.model, m.values(tallies[i]))
		return err
	})
	if err != nil {
		return err
	}
	tried := make([]findings.Policy, len(main))
	var baseline []findings.ScoreParts
	for i, outcome := range outcomes {
		tried[i] = findings.Policy{Name: main[i].Name, WithinLimits: main[i].WithinLimits}
		Score(&tried[i], w.Settings.Weights, []findings.ScoreParts{outcome.Parts}, baseline)
		baseline = []findings.ScoreParts{outcomes[0].Parts}
	}
	summary, entries := compare(m.model.Name, main, tried)
	summary.Description = m.description
	h.CrossChecks = append(h.CrossChecks, summary)
	for i, entry := range entries {
		entry.Regime = outcomes[i].Regime
		main[i].CrossChecks = append(main[i].CrossChecks, entry)
	}
	return nil
}

// ontoRockyReef matches predators by F over F_MSY. The model's urchin yield has
// no peak, so urchins are matched by F itself.
func (w *world) ontoRockyReef(ctx context.Context) (mapping, error) {
	m := mapping{
		model:       rockyreef.Model(),
		description: "Published values, not fitted. Lobsters are fished at the predator stock's mean F over F_MSY, and large urchins at the urchin stock's mean F.",
	}
	if !slices.ContainsFunc(w.fisheries, func(f fishery) bool { return f.Config.Role == "predator" || f.Config.Role == "urchin" }) {
		m.skipped = "No predator or urchin stock is projected, so there is no fishing to carry over."
		return m, nil
	}
	fmsy, err := lobsterFmsy(ctx)
	m.values = func(t *tally) map[string]float64 {
		var lobsters, predators, urchins, urchinShare float64
		for i, f := range w.fisheries {
			switch f.Config.Role {
			case "predator":
				lobsters += t.fisheries[i].fFmsy.quantile(0.5) * t.plan.open * fmsy
				predators++
			case "urchin":
				urchins += t.fisheries[i].f.quantile(0.5) * t.plan.open * f.Config.ReefShare
				urchinShare += f.Config.ReefShare
			}
		}
		values := map[string]float64{}
		if predators > 0 {
			values["F_L"] = lobsters / predators
		}
		if urchinShare > 0 {
			values["F_U"] = mortality(urchins / urchinShare)
		}
		return values
	}
	return m, err
}

// lobsterFmsy is that of rocky-reef with no urchin fishing, as its authors give it.
func lobsterFmsy(ctx context.Context) (float64, error) {
	model := rockyreef.Model()
	setup, err := model.Defaults().With(map[string]float64{"F_U": 0})
	if err != nil {
		return 0, err
	}
	curve, err := dynamics.Yield(ctx, setup, model.Fisheries[0])
	if err != nil {
		return 0, err
	}
	if curve.Best == nil {
		return 0, errors.New("rocky-reef has no greatest lobster yield")
	}
	return curve.Best.Pressure, nil
}

func ontoCoralline(current *tally) (mapping, error) {
	// least keeps the model's urchins mortal.
	const least = 0.01
	usual, err := coralline.Model().Defaults().Value("mu_H")
	return mapping{
		model:       coralline.Model(),
		description: "Published values, not fitted. Urchin mortality changes by as much as the policy changes it, through fishing and predators, in the fitted model.",
		values: func(t *tally) map[string]float64 {
			return map[string]float64{"mu_H": max(usual+(t.urchinMortality-current.urchinMortality)/t.runs, least)}
		},
	}, err
}
