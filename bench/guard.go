package bench

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/chernoff/chernoff/results"
)

// A user's node may do two things that no recover catches: end its goroutine, and never
// return. So it runs in a goroutine of its own, which this file watches from outside.

// patience is how long work may stand still before the user is told. Tests shorten it.
var patience = 10 * time.Second

// timeToStop is how long an interrupt waits for work to end by itself.
const timeToStop = 500 * time.Millisecond

var errGoexit = errors.New("a protocol or policy ended its goroutine with runtime.Goexit, as t.Fatal does; " +
	"panic instead, which names the line")

// start computes in a new goroutine, which reports however it ends.
func start(compute func() error) <-chan error {
	done := make(chan error, 1)
	go func() {
		err := errGoexit
		defer func() { done <- err }()
		err = compute()
	}()
	return done
}

// unlessCancelled returns as soon as the context ends, even if the computation,
// such as a large eigenvalue problem, cannot be stopped. Its result is then dropped,
// so it must not take anything that has to be given back, such as a lock.
func unlessCancelled[T any](ctx context.Context, compute func() (T, error)) (T, error) {
	var value T
	done := start(func() (err error) {
		value, err = compute()
		return err
	})
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		var nothing T
		return nothing, ctx.Err()
	}
}

// watch says how to follow some work on a cell.
type watch struct {
	cell *results.Cell
	// doing names the work in progress, such as "trial 7", and count grows as it goes on.
	doing func() string
	count func() int64
	warn  func(string) // may be nil
}

// run warns if the work stands still. If it ignores the end of the context, run names it
// and leaves it behind, so it must not take anything that has to be given back.
func (w watch) run(ctx context.Context, compute func() error) error {
	if w.warn == nil {
		w.warn = func(string) {}
	}
	const looks = 5 // in one span of patience
	done, ticker := start(compute), time.NewTicker(patience/looks)
	defer ticker.Stop()
	for last, stillFor := w.count(), 0; ctx.Err() == nil; {
		select {
		case err := <-done:
			if err == errGoexit { //nolint:errorlint // one that is wrapped already says where
				return fmt.Errorf("%s: %w", w.where(), err)
			}
			return err
		case <-ctx.Done():
		case <-ticker.C:
			stillFor++
			if now := w.count(); now != last {
				last, stillFor = now, 0
			}
			if stillFor == looks {
				w.warn(fmt.Sprintf("%s has stood still for %v, in which no trial of it ended; "+
					"a trial that never decides goes on to max_steps = %d, so lower that if you expect short ones; "+
					"Ctrl-C saves what is finished, even from a node that never returns",
					w.where(), patience, w.cell.Experiment.Spec.MaxSteps))
			}
		}
	}
	select {
	case err := <-done:
		return err
	case <-time.After(timeToStop):
		w.warn(w.where() + " did not stop when interrupted, and was left unfinished; " +
			"if its protocol or policy is your own, look for a loop that never ends")
		return ctx.Err()
	}
}

// firstFew passes on only the first few warnings, since all workers may stand still for one reason.
func firstFew(warn func(string)) func(string) {
	var count atomic.Int64
	return func(warning string) {
		if count.Add(1) <= 6 {
			warn(warning)
		}
	}
}

func (w watch) where() string {
	return fmt.Sprintf("%s of cell %s (%s)", w.doing(), w.cell.ID, w.cell.Describe())
}
