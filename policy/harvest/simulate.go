package harvest

import (
	"context"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/reports/findings"
)

// batchSize is the number of futures held at once.
const batchSize = 50

// trial is every policy under one stress, or under none.
type trial struct {
	stress  config.Stress
	tallies []*tally
	// baseline holds the first policy's outcome in each future of the batch.
	baseline [batchSize]outcome
}

// outcome is what is paired between policies.
type outcome struct {
	parts findings.ScoreParts
	yield float64
}

// trials returns the one without stress first.
func (w *world) trials(plans []*plan) []*trial {
	trials := []*trial{{}}
	for _, p := range plans {
		trials[0].tallies = append(trials[0].tallies, w.newTally(p, true))
	}
	for _, stress := range w.Settings.Stresses {
		t := &trial{stress: stress}
		for _, p := range plans[:len(w.Settings.Candidates)] {
			t.tallies = append(t.tallies, w.newTally(p, false))
		}
		trials = append(trials, t)
	}
	return trials
}

// simulate tallies every policy of every trial over all futures, a batch at a
// time. A tally takes its futures in order, whatever the number of workers.
func (w *world) simulate(ctx context.Context, pool work.Pool, trials []*trial) error {
	futures := make([]*future, min(batchSize, w.Settings.Draws))
	for i := range futures {
		futures[i] = w.newFuture()
	}
	batches := (w.Settings.Draws + batchSize - 1) / batchSize
	inTurn := work.Pool{Workers: 1, Progress: pool.Progress}
	return inTurn.Each(ctx, "Running harvest policies", batches, func(b int) error {
		batch := futures[:min(batchSize, w.Settings.Draws-b*batchSize)]
		if err := w.drawBatch(ctx, pool, trials, batch, b*batchSize); err != nil {
			return err
		}
		return w.playBatch(ctx, pool, trials, batch)
	})
}

// drawBatch draws the futures from first on, and finds how the baseline fares in each.
func (w *world) drawBatch(ctx context.Context, pool work.Pool, trials []*trial, batch []*future, first int) error {
	return pool.Each(ctx, "", len(batch), func(i int) error {
		w.draw(batch[i], first+i)
		r := w.newRun()
		for _, t := range trials {
			r.play(t.tallies[0].plan, t.stress, batch[i])
			t.baseline[i] = outcome{r.parts, r.yield}
		}
		return nil
	})
}

func (w *world) playBatch(ctx context.Context, pool work.Pool, trials []*trial, batch []*future) error {
	policies := len(trials[0].tallies)
	return pool.Each(ctx, "", len(trials)*policies, func(job int) error {
		t, policy := trials[job/policies], job%policies
		if policy >= len(t.tallies) {
			return nil
		}
		tally, r := t.tallies[policy], w.newRun()
		for i, f := range batch {
			r.play(tally.plan, t.stress, f)
			tally.add(r)
			if policy > 0 {
				tally.pair(r, t.baseline[i])
			}
		}
		return nil
	})
}
