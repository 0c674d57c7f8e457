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

// estimateJob is the work on one cell's error estimate.
type estimateJob struct {
	cell     *results.Cell
	target   float64
	expected forecast.EstimateWork

	probes   atomic.Int64 // so far
	finished atomic.Bool
}

func newEstimateJob(cell *results.Cell, target float64) (*estimateJob, error) {
	trials, err := forecast.Of(cell.Experiment, &cell.Axes)
	return &estimateJob{cell: cell, target: target, expected: trials.Estimate(cell, target)}, err
}

// longestFirst gives the same order on every machine.
func longestFirst(a, b *estimateJob) int {
	return cmp.Compare(forecast.Coarsely(b.expected.Nanoseconds()), forecast.Coarsely(a.expected.Nanoseconds()))
}

// run returns an estimate that depends only on the cell's study and id, and on the target.
func (j *estimateJob) run(ctx context.Context, idleWorkers chan struct{}) (*results.ErrorEstimate, error) {
	cell := j.cell
	found, err := unlessCancelled(ctx, func() (protocol.ErrorEstimate, error) {
		config, err := configOf(cell.Experiment, &cell.Axes)
		if err != nil {
			return protocol.ErrorEstimate{}, err
		}
		key := random.NewKey(config.Seed, random.Errors)
		for _, letter := range []byte(cell.ID) {
			key = key.Child(int64(letter))
		}
		e := protocol.ErrorEstimator{Progress: func(probes int64) { j.probes.Add(probes) }, IdleWorkers: idleWorkers}
		return e.Estimate(ctx, config, cell.Truth-1, j.target, key)
	})
	if err != nil {
		return nil, fmt.Errorf("estimating the error of cell %s (%s): %w", cell.ID, cell.Describe(), err)
	}
	estimate := &results.ErrorEstimate{
		Status: results.Precise, LogError: found.LogError, SE: found.SE, Target: j.target,
		Probes: found.Probes, Version: protocol.EstimatorVersion, Method: found.Method,
		LogUndecided: found.LogUndecided, UndecidedSE: found.UndecidedSE,
	}
	switch {
	case found.GaveUp != "":
		estimate.Status, estimate.Note, estimate.Reason = results.Abandoned, found.GaveUp, found.Reason
	case found.SE > j.target:
		estimate.Status, estimate.Note = results.Capped, "the cap on the work came before the relative error asked for"
	}
	return estimate, nil
}

// shareDone guesses how far the job has come. The expected probes are rough, so the last
// fifth is stretched out: the share always grows, and reaches 1 only at the end.
func (j *estimateJob) shareDone() float64 {
	switch share := float64(j.probes.Load()) / j.expected.Probes; {
	case j.finished.Load():
		return 1
	case share <= 0.8:
		return share
	default:
		return 1 - 0.2*0.8/share
	}
}

// estimation is one round of workers over some jobs.
type estimation struct {
	jobs []*estimateJob
	next atomic.Int64
	// idleWorkers holds a token for each worker that has no job left. The jobs that are
	// still running borrow them.
	idleWorkers chan struct{}

	mutex sync.Mutex
	done  []results.CellEstimate
	saved int // how many of those, from the first
}

// runEstimates does some jobs, given with the longest first so that no long one is left
// to the end. It saves the finished ones at each checkpoint, and returns them all in the
// order of their cells, even with an error.
func runEstimates(
	ctx context.Context, jobs []*estimateJob, options Options, save func([]results.CellEstimate) error,
) ([]results.CellEstimate, error) {
	if len(jobs) == 0 {
		return nil, nil
	}
	if options.Workers == 1 { // the order cannot matter for the time, and an interrupt then keeps the most
		slices.Reverse(jobs)
	}
	e := &estimation{jobs: jobs, idleWorkers: make(chan struct{}, options.Workers)}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	group, groupCtx := errgroup.WithContext(ctx)
	for range options.Workers {
		group.Go(func() error { return e.work(groupCtx) })
	}
	err := supervise(group, cancel, func() error { return save(e.takeUnsaved()) }, func() {
		if options.Progress != nil {
			options.Progress(e.progress())
		}
	})
	slices.SortFunc(e.done, func(a, b results.CellEstimate) int { return a.Cell.Compare(&b.Cell.Axes) })
	return e.done, err
}

func (e *estimation) work(ctx context.Context) error {
	for k := e.next.Add(1) - 1; k < int64(len(e.jobs)); k = e.next.Add(1) - 1 {
		job := e.jobs[k]
		estimate, err := job.run(ctx, e.idleWorkers)
		if err != nil {
			return err
		}
		e.mutex.Lock()
		e.done = append(e.done, results.CellEstimate{Cell: job.cell, Estimate: estimate})
		e.mutex.Unlock()
		job.finished.Store(true)
	}
	e.idleWorkers <- struct{}{}
	return nil
}

func (e *estimation) takeUnsaved() []results.CellEstimate {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	unsaved := slices.Clone(e.done[e.saved:])
	e.saved = len(e.done)
	return unsaved
}

func (e *estimation) progress() Progress {
	p := Progress{Total: int64(len(e.jobs)), Estimates: true}
	done, expected := 0.0, 0.0
	for _, job := range e.jobs {
		if job.finished.Load() {
			p.Done++
		}
		p.Probes += job.probes.Load()
		done += job.shareDone() * job.expected.Nanoseconds()
		expected += job.expected.Nanoseconds()
	}
	p.Fraction = done / expected
	return p
}
