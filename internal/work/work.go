// Package work spreads independent jobs over the cores and counts them off.
package work

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"

	"golang.org/x/sync/errgroup"
)

// Pool runs jobs. Its zero value uses every core and reports nothing.
type Pool struct {
	Workers int
	// Progress, if set, is told of each finished job, one call at a time.
	Progress func(task string, done, total int)
}

type progressKey struct{}

// WithProgress returns a context whose pools report to progress, or with nil to
// nobody. It travels there so that exported functions need name no type of this package.
func WithProgress(ctx context.Context, progress func(task string, done, total int)) context.Context {
	return context.WithValue(ctx, progressKey{}, progress)
}

// New returns a pool of so many workers, 0 being one for each core, that reports as its context says.
func New(ctx context.Context, workers int) Pool {
	progress, _ := ctx.Value(progressKey{}).(func(task string, done, total int))
	return Pool{Workers: workers, Progress: progress}
}

// Serial returns a silent pool of one worker, for work inside another pool's job.
func Serial() Pool { return Pool{Workers: 1} }

// Each calls job for 0 to n-1. A job writes to its own slot of the result and
// the caller adds the slots up in order, so that the outcome does not depend
// on the number of workers. The task is shown to the user; "" shows nothing.
func (p Pool) Each(ctx context.Context, task string, n int, job func(i int) error) error {
	workers := p.Workers
	if workers < 1 {
		workers = runtime.GOMAXPROCS(0)
	}
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	var mu sync.Mutex
	done := 0
	report := func(finished int) {
		if p.Progress == nil || task == "" {
			return
		}
		mu.Lock()
		defer mu.Unlock()
		done += finished
		p.Progress(task, done, n)
	}
	report(0)
	for i := 0; i < n && running.Err() == nil; i++ {
		group.Go(func() error {
			if err := Guard(func() error { return job(i) }); err != nil {
				return err
			}
			report(1)
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// Defect is a panic that Guard caught.
type Defect struct {
	Cause string
	Stack []byte
}

func (d *Defect) Error() string {
	return "a defect in Holdfast stopped the work; please report it with the project file: " + d.Cause
}

// Guard calls job and turns a panic into a *Defect, so that a defect fails one
// run, with its clean-up, and not the scheduler around it.
func Guard(job func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &Defect{Cause: fmt.Sprint(cause), Stack: debug.Stack()}
		}
	}()
	return job()
}
