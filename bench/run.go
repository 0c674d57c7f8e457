// Package bench runs experiments: it schedules their trials over workers and
// shards, checkpoints them into a run folder, and recomputes them on demand.
package bench

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"sync"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// Options adjust a [Run]. None of them changes a record.
type Options struct {
	// Workers defaults to all cores.
	Workers int
	Shard   results.Shard
	// Warn, if set, is told of repairs, of cells that are unlikely to finish or stand still,
	// and of results that may mislead. It is never called during another call, or one of Progress.
	Warn func(message string)
	// Progress, if set, is called a few times a second, from one goroutine.
	Progress func(Progress)
}

// withDefaults also makes the calls of Warn and Progress take turns, so that a worker may warn.
func (o Options) withDefaults() Options {
	turn := new(sync.Mutex)
	o.Warn, o.Progress = inTurn(turn, o.Warn), inTurn(turn, o.Progress)
	o.Workers = cmp.Or(max(o.Workers, 0), runtime.GOMAXPROCS(0))
	return o
}

func inTurn[T any](turn *sync.Mutex, call func(T)) func(T) {
	return func(value T) {
		turn.Lock()
		defer turn.Unlock()
		if call != nil {
			call(value)
		}
	}
}

// Progress is how far a [Run] has come with the trials that it found missing.
type Progress struct {
	Done, Total int64
	// Fraction is the share of the expected work that is done.
	Fraction float64
	// Estimates says that the trials are done, and these count error estimates.
	Estimates bool
	// Probes counts the work on error estimates or searches so far, which grows within a long one too.
	Probes int64
	// Thresholds says that the trials have not begun, and these count the searches for targets' thresholds.
	Thresholds bool
}

// Run computes what a folder lacks of an experiment: the thresholds of its targets, its
// trials, and then its error estimates. It returns how many trials it saved. If the context ends, it
// saves what is finished, releases the folder and returns the context's error.
func Run(
	ctx context.Context, experiment *experiments.Experiment, dir string, options Options,
) (saved int64, err error) {
	shard := options.Shard.Whole()
	if shard.Index > shard.Count || options.Workers < 0 {
		return 0, errors.New("the shard's index is beyond its count, or the number of workers is negative")
	}
	options = options.withDefaults()
	if err := canExtend(ctx, experiment, dir, options.Warn); err != nil {
		return 0, err
	}

	writer, err := results.Begin(ctx, dir, experiment, shard)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, writer.Close()) }()
	for _, note := range writer.Notes {
		options.Warn(note)
	}
	shares, err := unlessCancelled(ctx, func() (*split, error) { return newSplit(experiment, shard.Count) })
	if err == nil {
		err = findThresholds(ctx, writer, shares, shard.Index, options)
	}
	// The precision rule may want more after each round.
	for round := 1; err == nil; round++ {
		var work *schedule
		missing := shares.missing(writer.Run, shard.Index)
		work, err = unlessCancelled(ctx, func() (*schedule, error) { return newSchedule(ctx, missing) })
		if err != nil || work.total == 0 {
			break
		}
		if round == 1 {
			for _, warning := range work.forecast.Warnings() {
				options.Warn(warning)
			}
		}
		var n int64
		n, err = execute(ctx, writer, work, options)
		if saved += n; err != nil || experiment.Spec.Precision == nil {
			break
		}
		err = writer.Refresh(ctx)
	}
	if err == nil {
		err = estimateErrors(ctx, writer, shares, shard.Index, options)
	}
	if warning := disagreementWarning(writer.Cells); warning != "" && err == nil {
		options.Warn(warning)
	}
	return saved, err
}
