package invasion

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/reports/findings"
)

func (f *Fit) describe(ctx context.Context, pool work.Pool, best []climb) error {
	p, l := f.problem, f.problem.likelihood(f.mode.ages)
	f.spread = spreadAt(l, f.mode.x)
	f.Findings = findings.ScenarioFit{Start: f.Setup.Start.Name, Starts: p.compare(best)}
	l.nll(f.mode.x)
	for _, o := range l.indices {
		f.Findings.Observations += len(o.Years)
		f.Findings.Indices = append(f.Findings.Indices, findings.FitIndex{
			Series: o.Series, Label: o.Label, Unit: o.Unit, Sigma: o.sigma, Years: o.Years, Observed: o.Values, Fitted: o.expected,
		})
	}
	f.Findings.Capped = Capped(l.years, p.Recorded)
	f.Findings.Parameters = make([]findings.FitParameter, len(l.free))
	return pool.Each(ctx, "Profiling its parameters", len(l.free), func(i int) (err error) {
		f.Findings.Parameters[i], err = f.interval(ctx, i)
		return err
	})
}

// compare ranks the age structures by AIC, which counts a catchability and a
// sigma for each index.
func (p *Problem) compare(best []climb) []findings.FitStart {
	var ranked []findings.FitStart
	for _, c := range best {
		start := starts()[c.ages]
		ranked = append(ranked, findings.FitStart{
			Name: start.Name, Label: start.Meaning, NLL: c.nll,
			AIC:       2*float64(len(p.Estimate)+2*len(p.Indices)) + 2*c.nll,
			Converged: c.converged,
		})
	}
	slices.SortStableFunc(ranked, func(a, b findings.FitStart) int { return cmp.Compare(a.AIC, b.AIC) })
	total := 0.0
	for i := range ranked {
		ranked[i].DeltaAIC = ranked[i].AIC - ranked[0].AIC
		total += math.Exp(-ranked[i].DeltaAIC / 2)
	}
	for i := range ranked {
		ranked[i].Weight = math.Exp(-ranked[i].DeltaAIC/2) / total
	}
	return ranked
}

// Capped lists the sectors of the given species that took less than was asked of them.
func Capped(years []Year, of []Species) []findings.CappedCatch {
	capped := []findings.CappedCatch{}
	for _, species := range of {
		for sector := Commercial; sector <= Illegal; sector++ {
			entry := findings.CappedCatch{Species: species.String(), Sector: sector.String()}
			for _, y := range years {
				if y.Taken[species][sector] < y.Wanted[species][sector] {
					entry.Years = append(entry.Years, y.Year)
				}
			}
			if entry.Years != nil {
				capped = append(capped, entry)
			}
		}
	}
	return capped
}
