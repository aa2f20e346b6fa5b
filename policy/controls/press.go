package controls

import (
	"context"
	"slices"

	"github.com/holdfast/holdfast/models/reeffit"
	"github.com/holdfast/holdfast/reports/findings"
)

// pressAndPulse sets the work needed under the advised harvest policy beside that under current fishing.
func (a *assessment) pressAndPulse(ctx context.Context) (err error) {
	if a.Fishing == nil {
		a.found.PressReason = "no harvest policy is advised"
		return nil
	}
	press := &findings.Press{Policy: a.Fishing.Policy}
	if press.Current, err = a.billUnder(ctx, a.Fishing.Current); err != nil {
		return err
	}
	if press.Advised = press.Current; !slices.Equal(a.Fishing.Advised, a.Fishing.Current) {
		press.Advised, err = a.billUnder(ctx, a.Fishing.Advised)
	}
	a.found.Press = press
	return err
}

func (s *study) billUnder(ctx context.Context, presses []reeffit.Press) (findings.PressBill, error) {
	w, err := s.worldUnder(ctx, presses)
	if err != nil {
		return findings.PressBill{}, err
	}
	plans := make([]trial, len(s.sites))
	if err := s.eachSite(ctx, func(i int) { plans[i] = s.tryPlans(s.sites[i], w, s.terms.unlimited(true, true))[0] }); err != nil {
		return findings.PressBill{}, err
	}
	best := s.totalOf(s.sites, func(i int) trial { return plans[i] })
	programme, err := s.sketch(ctx, w, s.terms)
	return findings.PressBill{Bill: best.Bill, Value: best.Value, ProgrammeBill: s.presentValue(programme.bills), ProgrammeValue: programme.mean()}, err
}
