package bench

import (
	"context"
	"fmt"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory/estimator"
)

// estimateTask computes one cell's error estimate.
type estimateTask = task[*results.ErrorEstimate]

// newEstimateTask takes the random numbers that go by a name.
func newEstimateTask(cell *results.Cell, target float64, name string) (*estimateTask, error) {
	return newTask(cell, target, "estimating the error",
		func(ctx context.Context, e *estimating, config protocol.Config) (*results.ErrorEstimate, error) {
			found, err := e.estimate(ctx, config, cell.Truth-1, target, false, keyOf(config.Seed, name))
			return storedEstimate(found, target), err
		})
}

func storedEstimate(found protocol.ErrorEstimate, target float64) *results.ErrorEstimate {
	estimate := &results.ErrorEstimate{
		Status: results.Precise, LogError: found.LogError, SE: found.SE, Target: target,
		Probes: found.Probes, Version: protocol.EstimatorVersion, Method: found.Method,
		LogUndecided: found.LogUndecided, UndecidedSE: found.UndecidedSE,
	}
	switch {
	case found.GaveUp != "":
		estimate.Status, estimate.Note, estimate.Reason = results.Abandoned, found.GaveUp, found.Reason
	case found.SE > target:
		estimate.Status, estimate.Note = results.Capped, "the cap on the work came before the relative error asked for"
	}
	return estimate
}

// wantedEstimates returns the estimates that an experiment asks for, the longest first.
// They do not depend on what the folder holds, but for the order of those of targets.
func wantedEstimates(run *results.Run) (wanted []*estimateTask, err error) {
	for _, cell := range run.Cells {
		if !cell.WantsEstimate() {
			continue
		}
		t, err := newEstimateTask(cell, cell.Experiment.Spec.Errors.RelativeError, cell.Experiment.NamelessID(&cell.Axes))
		if err != nil {
			return nil, err
		}
		wanted = append(wanted, t)
	}
	slices.SortStableFunc(wanted, longestFirst)
	return wanted, nil
}

// estimateErrors computes and saves the estimates that a shard lacks.
func estimateErrors(ctx context.Context, writer *results.Writer, shares *split, shard int, options Options) error {
	if _, missing := writer.EstimateTotals(); missing == 0 {
		return nil
	}
	wanted, err := unlessCancelled(ctx, func() ([]*estimateTask, error) { return wantedEstimates(writer.Run) })
	if err != nil {
		return err
	}
	save := func(done []*estimateTask) error {
		estimates := make([]results.CellEstimate, len(done))
		for k, t := range done {
			estimates[k] = results.CellEstimate{Cell: t.cell, Estimate: t.result}
		}
		return writer.SaveEstimates(estimates)
	}
	done, err := runTasks(ctx, shares.missingEstimates(wanted, shard), options, Progress{Estimates: true}, save)
	for _, warning := range shortfalls(done) {
		options.Warn(warning)
	}
	return err
}

// shortfalls names the first cell of each kind that missed its target.
func shortfalls(done []*estimateTask) (warnings []string) {
	for _, status := range []results.EstimateStatus{results.Capped, results.Abandoned} {
		short := slices.DeleteFunc(slices.Clone(done), func(t *estimateTask) bool { return t.result.Status != status })
		if len(short) == 0 {
			continue
		}
		cell, earlier := short[0].cell, ""
		if status == results.Abandoned && cell.Estimate.Usable() {
			earlier = fmt.Sprintf("; its estimate for a relative_error of %v is kept", cell.Estimate.Target)
		}
		warnings = append(warnings, fmt.Sprintf(
			"%d of %d error estimates are %s, such as that of cell %s (%s): %s%s; `chernoff status --cells` lists them",
			len(short), len(done), status, cell.ID, cell.Describe(), short[0].result.Note, earlier))
	}
	return warnings
}

// RecomputeEstimates computes up to the given number of stored error estimates
// again, spread evenly over the cells. It returns how many it computed, and
// describes those that differ. It skips those that were abandoned, are outdated, or come
// from a later [protocol.EstimatorVersion].
func RecomputeEstimates(
	ctx context.Context, run *results.Run, sample int,
) (computed int, mismatches []string, err error) {
	return Options{}.RecomputeEstimates(ctx, run, sample)
}

// RecomputeEstimates does what the function of that name does, with these Workers and
// this Progress.
func (o Options) RecomputeEstimates(
	ctx context.Context, run *results.Run, sample int,
) (computed int, mismatches []string, err error) {
	if err := CanRecompute(run); err != nil {
		return 0, nil, err
	}
	var tasks []*estimateTask
	for _, cell := range sampleOfEstimates(run, sample) {
		name := cell.Experiment.NamelessID(&cell.Axes)
		if cell.Estimate.Version < 2 { // its random numbers depended on the name of its model
			name = cell.ID
		}
		t, err := newEstimateTask(cell, cell.Estimate.Target, name)
		if err != nil {
			return 0, nil, err
		}
		t.expected.Probes = float64(max(cell.Estimate.Probes, 1))
		tasks = append(tasks, t)
	}
	done, err := runTasks(ctx, tasks, o.withDefaults(), Progress{Estimates: true}, nil)
	for _, again := range done {
		if stored := again.cell.Estimate; !sameEstimate(stored, again.result) {
			mismatches = append(mismatches, fmt.Sprintf(
				"the error estimate of cell %s is stored as %+v, but recomputes as %+v",
				again.cell.ID, *stored, *again.result))
		}
	}
	return len(done), mismatches, err
}

// sampleOfEstimates spreads a sample over the cells whose estimates can be recomputed. A
// sample of two or more has each method that the folder has.
func sampleOfEstimates(run *results.Run, sample int) []*results.Cell {
	var byParticles, byTempering []*results.Cell
	for _, cell := range run.Cells {
		switch {
		case !cell.Estimate.Usable() || cell.Estimate.Outdated() || cell.Estimate.Version > protocol.EstimatorVersion:
		case cell.Estimate.Method == estimator.Tempering:
			byTempering = append(byTempering, cell)
		default:
			byParticles = append(byParticles, cell)
		}
	}
	total := len(byParticles) + len(byTempering)
	if sample = min(sample, total); sample <= 0 {
		return nil
	}
	tempered := sample * len(byTempering) / total
	if tempered == 0 && len(byTempering) > 0 && sample > 1 {
		tempered = 1
	}
	return append(spreadOver(byParticles, sample-tempered), spreadOver(byTempering, tempered)...)
}

// spreadOver returns the middle cell of each of count equal stretches.
func spreadOver(cells []*results.Cell, count int) (chosen []*results.Cell) {
	for k := range count {
		chosen = append(chosen, cells[(2*k+1)*len(cells)/(2*count)])
	}
	return chosen
}

// sameEstimate ignores the note, whose wording may change between releases.
func sameEstimate(a, b *results.ErrorEstimate) bool {
	return a.Status == b.Status && a.LogError == b.LogError && a.SE == b.SE && a.Probes == b.Probes &&
		a.Method == b.Method && a.LogUndecided == b.LogUndecided
}
