package harvest

import (
	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/arith"
)

// The levels of B over B_MSY against which a stock is judged.
const (
	overfished = 0.5
	depleted   = 0.3
)

// tally gathers one policy's runs, in memory that does not grow with their number.
type tally struct {
	plan *plan
	// detailed is false under a stress, which needs the score and the limits alone.
	detailed bool
	runs     float64

	score     scoreTally
	yield     float64
	yieldGain gainTally
	fisheries []fisheryTally
	forest    []forestTally // from as_of on
	press     [zones]Press
	// urchinMortality sums run.urchinMortality.
	urchinMortality float64
}

type forestTally struct {
	expected, kept float64
	tossed         digest
}

type fisheryTally struct {
	// These are sums over runs: of all landings, plain and discounted, and of Fishery.CatchChange.
	landed, discounted, change float64
	// f and fFmsy take each run's mean.
	f, fFmsy, firstLimit digest
	years                []fisheryYearTally
}

type fisheryYearTally struct {
	landed, bBmsy, fFmsy digest
	// These count runs.
	underFmsy, overHalfBmsy, healthy, depleted float64
}

func (w *world) newTally(p *plan, detailed bool) *tally {
	t := &tally{plan: p, detailed: detailed, score: scoreTally{weights: w.weights}, fisheries: make([]fisheryTally, len(w.fisheries))}
	for i := range t.fisheries {
		t.fisheries[i].years = make([]fisheryYearTally, w.horizon)
	}
	if detailed && w.reef != nil {
		t.forest = make([]forestTally, w.horizon+1)
		for z := range t.press {
			t.press[z] = Press{Predators: make([]float64, w.horizon), UrchinMortality: make([]float64, w.horizon)}
		}
	}
	return t
}

func (t *tally) add(r *run) {
	t.runs++
	t.yield += r.yield
	for i := range t.fisheries {
		t.fisheries[i].add(r, i, t.detailed)
	}
	if r.reef == nil {
		return
	}
	t.score.add(r.parts)
	if !t.detailed {
		return
	}
	for year, share := range r.forest {
		f := &t.forest[year]
		f.expected += share.expected
		f.kept += arith.OneIf(share.tossed >= r.forest[0].tossed-rounding)
		f.tossed.add(share.tossed)
	}
	for year, byZone := range r.press[:r.horizon] {
		for z, press := range byZone {
			t.press[z].Predators[year] += press.Predators
			t.press[z].UrchinMortality[year] += press.UrchinMortality
		}
	}
	t.urchinMortality += r.urchinMortality()
}

func (t *tally) pair(r *run, baseline outcome) {
	if r.reef != nil {
		t.score.pair(r.parts, baseline.parts)
	}
	if len(r.stocks) > 0 {
		t.yieldGain.add(r.yield - baseline.yield)
	}
}

func (t *fisheryTally) add(r *run, i int, detailed bool) {
	stock, s := &r.future.stocks[i], &r.stocks[i]
	var sumF float64
	for year := range t.years {
		y, landed := &t.years[year], s.landed[year]
		b, f := s.biomass[config.MaxLag+year+1]/stock.bmsy, s.f[year]/stock.fmsy
		y.landed.add(landed)
		if detailed {
			y.bBmsy.add(b)
			y.fFmsy.add(f)
		}
		y.underFmsy += arith.OneIf(f < 1)
		y.overHalfBmsy += arith.OneIf(b > overfished)
		y.healthy += arith.OneIf(f < 1 && b > 1)
		y.depleted += arith.OneIf(b < depleted)
		t.landed += landed
		t.discounted += r.discount[year] * landed
		sumF += f
	}
	t.firstLimit.add(s.firstLimit)
	t.change += arith.MeanChange(r.fisheries[i].lastCatch(), s.landed[:len(t.years)])
	t.f.add(stock.fmsy * sumF / float64(len(t.years)))
	t.fFmsy.add(sumF / float64(len(t.years)))
}
