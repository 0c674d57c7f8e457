package bench

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/chernoff/chernoff/results"
)

const (
	// checkpointEvery bounds the work that a kill can lose.
	checkpointEvery = 3 * time.Second
	progressEvery   = 200 * time.Millisecond
)

// execution is one round of workers over a schedule.
type execution struct {
	writer   *results.Writer
	schedule *schedule
	warn     func(string)

	mutex       sync.Mutex
	done, saved int64
	cells       map[string]*results.Cell // by id; their counts of disagreement are kept up
	work        float64
}

// execute runs a schedule, and returns how many trials it saved.
func execute(ctx context.Context, writer *results.Writer, work *schedule, options Options) (int64, error) {
	e := &execution{writer: writer, schedule: work, warn: firstFew(options.Warn), cells: map[string]*results.Cell{}}
	for _, cell := range writer.Cells {
		e.cells[cell.ID] = cell
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	group, groupCtx := errgroup.WithContext(ctx)
	workers := make([]*worker, min(int64(options.Workers), work.total))
	work.workers = int64(len(workers))
	for k := range workers {
		workers[k] = &worker{execution: e}
		group.Go(func() error { return workers[k].run(groupCtx) })
	}
	checkpoint, report := func() error { return e.checkpoint(workers) }, func() { options.Progress(e.progress()) }
	err := supervise(group, cancel, checkpoint, report)
	if err == nil && e.saved != work.total { // whatever the cause, this is no success
		err = fmt.Errorf("only %d of %d trials were saved", e.saved, work.total)
	}
	return e.saved, err
}

// supervise takes checkpoints and reports progress until a group of workers has
// ended. It cancels them if a checkpoint fails.
func supervise(group *errgroup.Group, cancel context.CancelFunc, checkpoint func() error, report func()) error {
	finished := make(chan error, 1)
	go func() { finished <- group.Wait() }()

	checkpoints, reports := time.NewTicker(checkpointEvery), time.NewTicker(progressEvery)
	defer checkpoints.Stop()
	defer reports.Stop()
	report()
	for {
		select {
		case <-reports.C:
			report()
		case <-checkpoints.C:
			if err := checkpoint(); err != nil {
				cancel()
				return cmp.Or(err, <-finished) // waits for the workers
			}
		case err := <-finished:
			err = cmp.Or(checkpoint(), err)
			report()
			return err
		}
	}
}

// checkpoint saves what all workers hold, together, so that slow trials do not
// leave a tiny part for each worker.
func (e *execution) checkpoint(workers []*worker) error {
	var batches []results.Batch
	for _, w := range workers {
		batches = append(batches, w.takeUnsaved()...)
	}
	return e.save(batches)
}

func (e *execution) save(batches []results.Batch) error {
	if err := e.writer.Save(batches); err != nil {
		return err
	}
	e.mutex.Lock()
	defer e.mutex.Unlock()
	for k := range batches {
		e.saved += int64(len(batches[k].Trials))
		countDisagreements(e.cells[batches[k].Cell.ID], batches[k].Disagreed)
	}
	return nil
}

func (e *execution) finished(trials int, cost float64) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	e.done, e.work = e.done+int64(trials), e.work+cost*float64(trials)
}

func (e *execution) progress() Progress {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	return Progress{Done: e.done, Total: e.schedule.total, Fraction: min(e.work/e.schedule.work, 1)}
}
