package bench

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory/estimator"
)

// wantedEstimates are the estimates that an experiment asks for, the longest first.
// They do not depend on what the folder holds.
type wantedEstimates []*estimateJob

func newWantedEstimates(run *results.Run) (wantedEstimates, error) {
	var wanted wantedEstimates
	for _, cell := range run.Cells {
		if !cell.WantsEstimate() {
			continue
		}
		job, err := newEstimateJob(cell, cell.Experiment.Spec.Errors.RelativeError)
		if err != nil {
			return nil, err
		}
		wanted = append(wanted, job)
	}
	slices.SortStableFunc(wanted, longestFirst)
	return wanted, nil
}

// missing returns those that a shard has yet to compute. The shards take them in turn, so
// the work of any two differs by at most one estimate.
func (wanted wantedEstimates) missing(shard results.Shard) (jobs []*estimateJob) {
	for k := shard.Index - 1; k < len(wanted); k += shard.Count {
		if wanted[k].cell.LacksEstimate() {
			jobs = append(jobs, wanted[k])
		}
	}
	return jobs
}

// estimateErrors computes and saves the estimates that a shard lacks.
func estimateErrors(ctx context.Context, writer *results.Writer, shard results.Shard, options Options) error {
	if _, missing := writer.EstimateTotals(); missing == 0 {
		return nil
	}
	wanted, err := unlessCancelled(ctx, func() (wantedEstimates, error) { return newWantedEstimates(writer.Run) })
	if err != nil {
		return err
	}
	done, err := runEstimates(ctx, wanted.missing(shard), options, writer.SaveEstimates)
	for _, warning := range shortfalls(done) {
		options.Warn(warning)
	}
	return err
}

// shortfalls names the first cell of each kind that missed its target.
func shortfalls(done []results.CellEstimate) (warnings []string) {
	for _, status := range []results.EstimateStatus{results.Capped, results.Abandoned} {
		short := slices.DeleteFunc(slices.Clone(done), func(d results.CellEstimate) bool {
			return d.Estimate.Status != status
		})
		if len(short) == 0 {
			continue
		}
		cell, earlier := short[0].Cell, ""
		if status == results.Abandoned && cell.Estimate.Usable() {
			earlier = fmt.Sprintf("; its estimate for a relative_error of %v is kept", cell.Estimate.Target)
		}
		warnings = append(warnings, fmt.Sprintf(
			"%d of %d error estimates are %s, such as that of cell %s (%s): %s%s; `chernoff status --cells` lists them",
			len(short), len(done), status, cell.ID, cell.Describe(), short[0].Estimate.Note, earlier))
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
	var jobs []*estimateJob
	for _, cell := range sampleOfEstimates(run, sample) {
		job, err := newEstimateJob(cell, cell.Estimate.Target)
		if err != nil {
			return 0, nil, err
		}
		job.expected.Probes = float64(max(cell.Estimate.Probes, 1))
		jobs = append(jobs, job)
	}
	slices.SortStableFunc(jobs, longestFirst)
	o.Workers = cmp.Or(max(o.Workers, 0), runtime.GOMAXPROCS(0))
	done, err := runEstimates(ctx, jobs, o, func([]results.CellEstimate) error { return nil })
	for _, again := range done {
		if stored := again.Cell.Estimate; !sameEstimate(stored, again.Estimate) {
			mismatches = append(mismatches, fmt.Sprintf(
				"the error estimate of cell %s is stored as %+v, but recomputes as %+v",
				again.Cell.ID, *stored, *again.Estimate))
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
