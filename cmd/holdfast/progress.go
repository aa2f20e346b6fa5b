package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// newProgress returns a reporter for work.Pool: a bar on a terminal, and a
// plain line for each task elsewhere, so that logs stay readable.
func newProgress(w io.Writer) func(task string, done, total int) {
	if file, ok := w.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		last := ""
		return func(task string, _, _ int) {
			if task != last {
				fmt.Fprintln(w, task)
				last = task
			}
		}
	}
	var bar *progressbar.ProgressBar
	return func(task string, done, total int) {
		if done == 0 || bar == nil {
			if bar != nil {
				_ = bar.Clear() // a bar that cannot be drawn is no reason to stop
			}
			bar = progressbar.NewOptions(max(total, 1), progressbar.OptionSetWriter(w),
				progressbar.OptionSetDescription(task), progressbar.OptionSetWidth(20),
				progressbar.OptionSetPredictTime(false), progressbar.OptionThrottle(100*time.Millisecond),
				progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
		}
		_ = bar.Set(done)
		if done == total {
			_ = bar.Finish()
			fmt.Fprintln(w, task)
		}
	}
}
