package bench

import (
	"context"

	"github.com/chernoff/chernoff/bench/internal/forecast"
	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/results"
)

// jobsOf lists what a run does for a cell, in the form that [forecast.Pilot] can time.
func jobsOf(cell *results.Cell, guess forecast.Workload) []forecast.Job {
	total := func(w forecast.Workload) float64 { return w.CellNS + w.TrialNS*float64(cell.Wanted) }
	jobs := []forecast.Job{{
		Kind: "trials of " + cell.Protocol + " " + cell.Policy, Nominal: total(guess), Brief: true,
		Time: func(ctx context.Context) (float64, error) {
			measured, err := sampleTrials(ctx, cell, guess)
			return total(measured), err
		},
	}}
	if cell.Experiment.Spec.Errors != nil && cell.EstimateMethod() != "" {
		jobs = append(jobs, taskJob(cell, guess, 1, func(cell *results.Cell, relativeError float64) (*estimateTask, error) {
			return newEstimateTask(cell, relativeError, cell.ID)
		}))
	}
	if cell.HasTarget() && cell.Truth == 1 {
		hypotheses := cell.Experiment.ModelOf(&cell.Axes).Hypotheses
		jobs = append(jobs, taskJob(cell, guess, estimatesPerSearch*float64(hypotheses), newSearchTask))
	}
	return jobs
}

// taskJob is a task that takes the work of so many estimates. If the pilot ends first, it has still measured the
// time of a probe and the length of a trial, and only the task's number of trials remains a guess.
func taskJob[R any](
	cell *results.Cell, guess forecast.Workload, estimates float64, newTask func(*results.Cell, float64) (*task[R], error),
) forecast.Job {
	relativeError := cell.Experiment.Spec.Errors.RelativeError
	nominal := estimates * guess.Estimate(cell, relativeError).Nanoseconds()
	time := func(ctx context.Context) (float64, error) {
		measured, err := sampleTrials(ctx, cell, guess)
		if err != nil {
			return 0, err
		}
		t, err := newTask(cell, relativeError)
		if err != nil {
			return 0, err
		}
		began := forecast.Clock()
		_, err = unlessCancelled(ctx, func() (R, error) { return t.compute(ctx) })
		spent, probes := forecast.Clock()-began, float64(t.probes.Load())
		if !interrupted(err) {
			return spent, err
		}
		expected := forecast.EstimateWork{Probes: estimates * measured.Estimate(cell, relativeError).Probes}
		const leastProbes = 100_000 // with fewer, most of the time went to the set-up
		if probes < leastProbes {
			return spent + expected.Nanoseconds(), nil
		}
		return spent / expected.ShareDone(probes), nil
	}
	return forecast.Job{Kind: string(cell.EstimateMethod()) + " for " + cell.Protocol, Nominal: nominal, Time: time}
}

// sampleTrials plays a few milliseconds of a cell's trials, and puts what it measures in place of a guess. If the
// context ends first, the guess stays.
func sampleTrials(ctx context.Context, cell *results.Cell, guess forecast.Workload) (forecast.Workload, error) {
	measured, err := unlessCancelled(ctx, func() (forecast.Workload, error) { return timeTrials(ctx, cell, guess) })
	if interrupted(err) {
		return guess, nil
	}
	return measured, inCell(cell, err)
}

func timeTrials(ctx context.Context, cell *results.Cell, w forecast.Workload) (forecast.Workload, error) {
	const (
		enoughNS = 2e6
		// A pilot stores nothing. This is about what a record takes, for each hypothesis.
		storingNS = 70
	)
	began := forecast.Clock()
	config, err := configOf(cell.Experiment, &cell.Axes)
	if err != nil {
		return w, err
	}
	// A long trial is cut off. It is taken to last as long as predicted, or for ever if that is far too short.
	limit, hypotheses := float64(config.MaxSteps), float64(config.Model.Hypotheses())
	cut := min(w.SetupSteps+float64(1<<20/max(cell.Sensors, 32)), limit)
	whole := min(max(w.Steps, 2*cut), limit)
	if w.Steps < cut/20 {
		whole = limit
	}
	config.MaxSteps = int64(cut)
	test, err := protocol.Prepare(ctx, config)
	if err != nil {
		return w, err
	}
	prepared := forecast.Clock()
	simulator := test.Simulator(cell.Truth - 1)
	w.CellNS = forecast.Clock() - prepared + (prepared-began)/hypotheses // the truths share the first part
	for count := min(16, cell.Wanted); ; count = min(4*count, cell.Wanted) {
		var played, wanted, decided, probes float64 // the first two count steps after the set-up
		began := forecast.Clock()
		err := simulator.RunMany(ctx, 1, 1+count, func(_ int64, r *protocol.Result) {
			steps := float64(r.Steps - r.InitSteps + 1)
			played, wanted = played+steps, wanted+steps
			if r.Outcome == protocol.MaxSteps {
				wanted += whole - cut
			} else {
				decided, probes = decided+1, probes+float64(r.Observations)
			}
		})
		if spent := forecast.Clock() - began; err != nil || spent >= enoughNS || count == cell.Wanted {
			w.TrialNS = spent/float64(count)*wanted/played + storingNS*(hypotheses+1)
			if 2*decided > float64(count) {
				w.Probes = probes / decided
			}
			return w, err
		}
	}
}
