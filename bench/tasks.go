package bench

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/chernoff/chernoff/bench/internal/forecast"
	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory/random"
)

// task is work for the estimator that one worker takes whole: a cell's error estimate, or the search for a
// target's thresholds. Its result R depends on nothing but the cell and its study.
type task[R any] struct {
	cell     *results.Cell
	expected forecast.EstimateWork
	compute  func(context.Context) (R, error)

	estimating
	result   R
	finished atomic.Bool
}

// newTask returns a task that is expected to take the work of one estimate. Doing names it in an error.
func newTask[R any](
	cell *results.Cell, relativeError float64, doing string,
	compute func(context.Context, *estimating, protocol.Config) (R, error),
) (*task[R], error) {
	trials, err := forecast.Of(cell.Experiment, new(cell.Guess()))
	if err != nil {
		return nil, err
	}
	t := &task[R]{cell: cell, expected: trials.Estimate(cell, relativeError)}
	t.compute = func(ctx context.Context) (result R, err error) {
		config, err := unlessCancelled(ctx, func() (protocol.Config, error) { return configOf(cell.Experiment, &cell.Axes) })
		if err == nil {
			result, err = compute(ctx, &t.estimating, config)
		}
		if err != nil {
			err = fmt.Errorf("%s of cell %s (%s): %w", doing, cell.ID, cell.Describe(), err)
		}
		return result, err
	}
	return t, nil
}

// estimating is a task's use of the estimator.
type estimating struct {
	probes atomic.Int64 // so far
	// idleWorkers holds a token for each worker that has no task left. The tasks that are still running borrow them.
	idleWorkers chan struct{}
	// negligible is an error that the task need not measure, or 0.
	negligible float64
}

func (e *estimating) estimate(
	ctx context.Context, config protocol.Config, truth int, relativeError float64, rough bool, key random.Key,
) (protocol.ErrorEstimate, error) {
	estimator := protocol.ErrorEstimator{
		Progress: func(probes int64) { e.probes.Add(probes) }, IdleWorkers: e.idleWorkers, Rough: rough,
		Negligible: e.negligible,
	}
	return estimator.Estimate(ctx, config, truth, relativeError, key)
}

// keyOf returns the random numbers for the estimates that go by a name.
func keyOf(seed int64, name string) random.Key {
	key := random.NewKey(seed, random.Errors)
	for _, letter := range []byte(name) {
		key = key.Child(int64(letter))
	}
	return key
}

// longestFirst gives the same order on every machine.
func longestFirst[R any](a, b *task[R]) int {
	return cmp.Compare(forecast.Coarsely(b.expected.Nanoseconds()), forecast.Coarsely(a.expected.Nanoseconds()))
}

// round is one round of workers over some tasks.
type round[R any] struct {
	tasks []*task[R]
	next  atomic.Int64
	// doing names a task's work in a warning.
	doing string
	warn  func(string)

	mutex sync.Mutex
	done  []*task[R]
	saved int // how many of those, from the first
}

// runTasks does some tasks, and reports its progress as the given stage. It saves the finished ones at each
// checkpoint, if there is a way to, and returns them all in the order of their cells, even with an error.
func runTasks[R any](
	ctx context.Context, tasks []*task[R], options Options, stage Progress, save func([]*task[R]) error,
) ([]*task[R], error) {
	if len(tasks) == 0 {
		return nil, nil
	}
	// No long task must be left to the end. But with one worker the order cannot matter for the time, and an
	// interrupt keeps the most if the short ones come first.
	slices.SortStableFunc(tasks, longestFirst)
	if options.Workers == 1 {
		slices.Reverse(tasks)
	}
	r := &round[R]{tasks: tasks, doing: "the error estimate", warn: firstFew(options.Warn)}
	if stage.Thresholds {
		r.doing = "the search for the thresholds"
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	group, groupCtx := errgroup.WithContext(ctx)
	idleWorkers := make(chan struct{}, options.Workers)
	for range options.Workers {
		group.Go(func() error { return r.work(groupCtx, idleWorkers) })
	}
	checkpoint := func() error {
		if save == nil {
			return nil
		}
		return save(r.takeUnsaved())
	}
	err := supervise(group, cancel, checkpoint, func() { options.Progress(r.progress(stage)) })
	slices.SortFunc(r.done, func(a, b *task[R]) int { return a.cell.Compare(&b.cell.Axes) })
	return r.done, err
}

func (r *round[R]) work(ctx context.Context, idleWorkers chan struct{}) error {
	for k := r.next.Add(1) - 1; k < int64(len(r.tasks)); k = r.next.Add(1) - 1 {
		t := r.tasks[k]
		t.idleWorkers = idleWorkers
		err := watch{t.cell, func() string { return r.doing }, t.probes.Load, r.warn}.run(ctx, func() (err error) {
			t.result, err = t.compute(ctx)
			return err
		})
		if err != nil {
			return err
		}
		r.mutex.Lock()
		r.done = append(r.done, t)
		r.mutex.Unlock()
		t.finished.Store(true)
	}
	idleWorkers <- struct{}{}
	return nil
}

func (r *round[R]) takeUnsaved() []*task[R] {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	unsaved := slices.Clone(r.done[r.saved:])
	r.saved = len(r.done)
	return unsaved
}

func (r *round[R]) progress(p Progress) Progress {
	p.Total = int64(len(r.tasks))
	// The finished tasks show by what factor the guesses are off. That corrects the share of those that are running.
	guessed, needed := 1.0, 1.0
	for _, t := range r.tasks {
		if t.finished.Load() {
			guessed, needed = guessed+t.expected.Probes, needed+float64(t.probes.Load())
		}
	}
	done, expected := 0.0, 0.0
	for _, t := range r.tasks {
		probes := t.probes.Load()
		share := t.expected.ShareDone(float64(probes) * guessed / needed)
		if t.finished.Load() {
			p.Done, share = p.Done+1, 1
		}
		p.Probes += probes
		done, expected = done+share*t.expected.Probes, expected+t.expected.Probes
	}
	p.Fraction = done / expected
	return p
}
