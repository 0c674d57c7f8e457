package bench

import (
	"cmp"
	"context"
	"time"

	"github.com/chernoff/chernoff/bench/internal/forecast"
	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

const (
	bytesPerRecord = 5
	bytesPerLLR    = 4
)

// Forecast is a rough guess at what some trials will take.
type Forecast struct {
	Cells  int
	Trials int64
	// Bytes is the size of the records on disk.
	Bytes float64

	nanoseconds float64
	// indivisible is the longest piece of that which workers cannot share.
	indivisible float64
	warnings    forecast.Warnings
	last        *experiments.Cell
	lastDoomed  bool
}

// Plan forecasts a whole experiment, with its searches and error estimates. With the section `precision`, that is
// the least that it will take. It times a sample of the work, for up to four seconds, and stores nothing.
func Plan(ctx context.Context, experiment *experiments.Experiment) (*Forecast, error) {
	var jobs []forecast.Job
	began := forecast.Clock()
	f, err := survey(ctx, experiment, func(cell *results.Cell, guess forecast.Workload) {
		jobs = append(jobs, jobsOf(cell, guess)...)
	})
	if err != nil {
		return nil, err
	}
	f.nanoseconds = forecast.Clock() - began // a run makes the same survey
	times, err := forecast.Pilot(ctx, jobs)
	for k, nanoseconds := range times {
		const tuningShare = 0.3 // workers share an estimate's repeats, but not the tuning before them
		f.nanoseconds += nanoseconds
		if !jobs[k].Brief {
			f.indivisible = max(f.indivisible, tuningShare*nanoseconds)
		}
	}
	return f, err
}

// Warnings returns those of the experiment's [Plan], without playing any trial.
func Warnings(ctx context.Context, experiment *experiments.Experiment) ([]string, error) {
	f, err := survey(ctx, experiment, func(*results.Cell, forecast.Workload) {})
	if err != nil {
		return nil, err
	}
	return f.Warnings(), nil
}

// survey counts and visits every cell. A target's are taken at a guess of its thresholds.
func survey(
	ctx context.Context, experiment *experiments.Experiment, visit func(*results.Cell, forecast.Workload),
) (*Forecast, error) {
	if err := CanRun(experiment); err != nil {
		return nil, err
	}
	f := new(Forecast)
	for _, cell := range experiment.Cells {
		cell.Axes = cell.Guess()
		guess, err := f.add(ctx, experiment, &cell, experiment.Spec.Trials)
		if err != nil {
			return nil, err
		}
		visit(&results.Cell{Cell: &cell, Experiment: experiment, Wanted: experiment.Spec.Trials}, guess)
	}
	return f, nil
}

// add counts some trials of a cell. Cells must come in order.
func (f *Forecast) add(
	ctx context.Context, experiment *experiments.Experiment, cell *experiments.Cell, trials int64,
) (forecast.Workload, error) {
	config, err := configOf(experiment, &cell.Axes)
	if err != nil {
		return forecast.Workload{}, err
	}
	guess, err := forecast.Of(experiment, &cell.Axes)
	if err != nil {
		return forecast.Workload{}, err
	}
	if f.last == nil || !f.last.Siblings(&cell.Axes) {
		if f.lastDoomed, err = protocol.Doomed(ctx, config); err != nil {
			return forecast.Workload{}, err
		}
	}
	f.last, f.Cells, f.Trials = cell, f.Cells+1, f.Trials+trials
	f.Bytes += float64(trials) * float64(bytesPerRecord+bytesPerLLR*config.Model.Hypotheses())
	return guess, cmp.Or(f.warnings.Check(experiment, cell, &guess, f.lastDoomed), ctx.Err())
}

// Duration returns the expected time with the given number of workers.
func (f *Forecast) Duration(workers int) time.Duration {
	return time.Duration(min(max(f.nanoseconds/float64(workers), f.indivisible), 1<<62))
}

// Warnings names the cells whose trials are expected to be truncated.
func (f *Forecast) Warnings() []string { return f.warnings.List() }
