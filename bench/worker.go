package bench

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/results"
)

const (
	// jobNanoseconds is the expected length of a job: long enough to hide its
	// overhead, and short enough for the workers to finish together.
	jobNanoseconds = 2e6
	// Where trials are played abreast, the end of a job leaves lanes empty. Such a job is
	// so many times longer, and has so many trials for each that is played at once.
	longerJob, roundsInAJob = 8, 64
)

// worker computes trials, and holds them until they fill a part or a checkpoint
// takes them.
type worker struct {
	*execution
	group     *group
	cell      *results.Cell
	simulator *protocol.Simulator

	// The records of the part that is being filled. Batches point into these,
	// so they are reused only when the worker has saved them itself.
	trials []results.Trial
	llrs   []float64

	mutex   sync.Mutex
	playing *playing
	unsaved []results.Batch
	taken   bool // a checkpoint has some of the records
}

func (w *worker) run(ctx context.Context) error {
	hypotheses := w.writer.Hypotheses()
	rows := int(min(int64(results.PartRows(hypotheses)), w.schedule.total))
	for {
		if w.trials == nil {
			w.trials, w.llrs = make([]results.Trial, 0, rows), make([]float64, 0, rows*hypotheses)
		}
		var next job
		room := int64(rows - len(w.trials))
		if w.group, next = w.schedule.next(w.group, jobNanoseconds, room); w.group == nil {
			if len(w.trials) < results.PartRows(hypotheses)/8 {
				return nil // the last checkpoint joins these to the other workers'
			}
			return w.savePart()
		}
		if err := w.do(ctx, next, room); err != nil {
			return err
		}
		if len(w.trials) == rows {
			if err := w.savePart(); err != nil {
				return err
			}
		}
	}
}

// do adds a job's records to the part.
func (w *worker) do(ctx context.Context, j job, room int64) error {
	if j.Cell != w.cell {
		simulator, err := w.newSimulator(ctx, j.Cell)
		if err != nil {
			return err
		}
		w.cell, w.simulator = j.Cell, simulator
	}
	if abreast := int64(w.simulator.Abreast()); abreast > 1 {
		w.schedule.extend(w.group, &j, min(max(abreast*roundsInAJob, j.Trials.Len()*longerJob), room))
	}
	first, end, hypotheses := len(w.trials), len(w.trials)+int(j.Trials.Len()), w.writer.Hypotheses()
	w.trials, w.llrs = w.trials[:end], w.llrs[:end*hypotheses]
	ratios := (end - first) * j.Cell.Experiment.ModelOf(&j.Cell.Axes).Hypotheses // the folder may have a larger model
	p := &playing{job: j, records: results.Batch{
		Cell: j.Cell.Cell, First: j.Trials.From, Trials: w.trials[first:], LLRs: w.llrs[first*hypotheses:][:ratios],
	}}
	if mayDisagree(j.Cell) {
		p.records.Disagreed = make([]bool, end-first)
	}
	w.handOver(p)
	defer w.handOver(nil)

	doing := func() string { return fmt.Sprint("trial ", j.Trials.From+p.ready.Load()) }
	err := watch{j.Cell, doing, p.ready.Load, w.warn}.run(ctx, func() error {
		return inCell(j.Cell, p.play(ctx, w.simulator))
	})
	return cmp.Or(ctx.Err(), err)
}

func (w *worker) newSimulator(ctx context.Context, cell *results.Cell) (*protocol.Simulator, error) {
	test, err := w.group.prepare(ctx, cell)
	if err != nil {
		return nil, err
	}
	simulator, err := unlessCancelled(ctx, func() (*protocol.Simulator, error) {
		return test.Simulator(cell.Truth - 1), nil // which makes a user's nodes
	})
	return simulator, inCell(cell, err)
}

// playing is a job in progress. Its trials end out of order, so each record is written to
// its own place. Those before the first that is missing never change again, and another
// goroutine may take them, even while a node hangs.
type playing struct {
	job
	records results.Batch
	ready   atomic.Int64 // how many those are
	handed  int          // how many of them have been taken
}

func (p *playing) play(ctx context.Context, simulator *protocol.Simulator) error {
	records := &p.records
	ended, ready, hypotheses := make([]bool, len(records.Trials)+1), 0, len(records.LLR(0))
	return simulator.RunMany(ctx, p.Trials.From, p.Trials.To, func(number int64, result *protocol.Result) {
		k := int(number - p.Trials.From)
		records.Trials[k], ended[k] = recordOf(result), true
		copy(records.LLRs[k*hypotheses:], result.LLR)
		if records.Disagreed != nil {
			records.Disagreed[k] = result.Disagreed
		}
		if k == ready {
			ready += slices.Index(ended[ready:], false)
			p.ready.Store(int64(ready))
		}
	})
}

// handOver makes the last job's finished trials ready to be saved, and turns to the next, if any.
func (w *worker) handOver(next *playing) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.collect()
	w.playing = next
}

// collect takes what the job in progress has finished. The caller holds the mutex.
func (w *worker) collect() {
	p := w.playing
	if p == nil {
		return
	}
	if ready := int(p.ready.Load()); ready > p.handed {
		w.unsaved = append(w.unsaved, p.records.Slice(p.handed, ready))
		w.finished(ready-p.handed, p.cost)
		p.handed = ready
	}
}

func (w *worker) takeUnsaved() []results.Batch {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.collect()
	batches := w.unsaved
	w.unsaved, w.taken = nil, true
	return batches
}

// savePart saves the buffer. If a checkpoint has had a share of it, the rest
// waits for the next, which keeps the parts few.
func (w *worker) savePart() error {
	w.mutex.Lock()
	batches, shared := w.unsaved, w.taken
	if w.taken = false; !shared {
		w.unsaved = nil
	}
	w.mutex.Unlock()
	if shared {
		w.trials, w.llrs = nil, nil
		return nil
	}
	w.trials, w.llrs = w.trials[:0], w.llrs[:0]
	return w.save(batches)
}
