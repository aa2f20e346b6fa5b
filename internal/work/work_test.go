package work

import (
	"context"
	"errors"
	"testing"
)

func TestEachRunsEveryJobOnceAndCountsThem(t *testing.T) {
	calls, last := make([]int, 100), 0
	pool := Pool{Workers: 3, Progress: func(_ string, done, _ int) { last = done }}
	if err := pool.Each(t.Context(), "count", len(calls), func(i int) error { calls[i]++; return nil }); err != nil {
		t.Fatal(err)
	}
	for i, n := range calls {
		if n != 1 {
			t.Errorf("job %d ran %d times", i, n)
		}
	}
	if last != len(calls) {
		t.Errorf("progress ended at %d", last)
	}
}

func TestEachTurnsAPanicIntoAnError(t *testing.T) {
	err := Serial().Each(t.Context(), "", 3, func(int) error { panic("singular matrix") })
	var defect *Defect
	if !errors.As(err, &defect) || defect.Cause != "singular matrix" {
		t.Errorf("got %v", err)
	}
}

func TestEachStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ran := 0
	err := Serial().Each(ctx, "", 1000, func(int) error { ran++; cancel(); return nil })
	if !errors.Is(err, context.Canceled) || ran > 2 {
		t.Errorf("ran %d jobs and returned %v", ran, err)
	}
}
