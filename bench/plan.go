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

// Plan forecasts a whole experiment, with its error estimates. With the section
// `precision`, that is the least that it will take.
func Plan(ctx context.Context, experiment *experiments.Experiment) (*Forecast, error) {
	if err := CanRun(experiment); err != nil {
		return nil, err
	}
	f := new(Forecast)
	for k := range experiment.Cells {
		guessed := experiment.Cells[k]
		guessed.Axes = guessed.Guess()
		cell := results.Cell{Cell: &guessed, Experiment: experiment, Wanted: experiment.Spec.Trials}
		guess, err := f.add(ctx, experiment, cell.Cell, cell.Wanted)
		if err != nil {
			return nil, err
		}
		if cell.WantsEstimate() {
			f.addEstimate(guess.Estimate(&cell, experiment.Spec.Errors.RelativeError))
		}
		if cell.HasTarget() && cell.Truth == 1 {
			search, err := newSearchTask(&cell, experiment.Spec.Errors.RelativeError)
			if err != nil {
				return nil, err
			}
			f.addEstimate(search.expected)
		}
	}
	return f, nil
}

func (f *Forecast) addEstimate(work forecast.EstimateWork) {
	const pilotShare = 0.2 // workers share the repeats, but not the tuning before them
	f.nanoseconds += work.Nanoseconds()
	f.indivisible = max(f.indivisible, pilotShare*work.Nanoseconds())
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
		f.nanoseconds += guess.SetupNS
		if f.lastDoomed, err = protocol.Doomed(ctx, config); err != nil {
			return forecast.Workload{}, err
		}
	}
	f.last, f.Cells, f.Trials = cell, f.Cells+1, f.Trials+trials
	f.nanoseconds += guess.CellNS + guess.LocalTrialNS()*float64(trials)
	f.Bytes += float64(trials) * float64(bytesPerRecord+bytesPerLLR*config.Model.Hypotheses())
	return guess, cmp.Or(f.warnings.Check(experiment, cell, &guess, f.lastDoomed), ctx.Err())
}

// Duration returns the expected time with the given number of workers.
func (f *Forecast) Duration(workers int) time.Duration {
	return time.Duration(min(max(f.nanoseconds/float64(workers), f.indivisible), 1<<62))
}

// Warnings names the cells whose trials are expected to be truncated.
func (f *Forecast) Warnings() []string {
	return f.warnings.List()
}
