package cli

import (
	"context"

	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/results"
)

// trialsPerEstimate turns verify's sample of trials into one of error estimates,
// each of which is far more work.
const trialsPerEstimate = 50

// recomputeEstimates does verify's share of estimates, and shows progress if they take long.
func (a *app) recomputeEstimates(
	ctx context.Context, run *results.Run, trials int,
) (computed int, mismatches []string, err error) {
	meter := newMeter(a.stderr, run.Experiment.Spec.Name)
	meter.unannounced = true
	defer meter.close()
	sample := (trials + trialsPerEstimate - 1) / trialsPerEstimate
	return bench.Options{Progress: meter.update}.RecomputeEstimates(ctx, run, sample)
}

// concernsEstimates reports whether status has anything to say of the section `errors`.
func concernsEstimates(run *results.Run) bool {
	done, _ := run.EstimateTotals()
	return done > 0 || run.Experiment.Spec.Errors != nil
}

// cellEstimateColumns are what status --cells adds for a run with the section `errors`.
func cellEstimateColumns(run *results.Run) []table.Column[*results.Cell] {
	if !concernsEstimates(run) {
		return nil
	}
	return []table.Column[*results.Cell]{
		table.TextColumn("estimate", func(c *results.Cell) string {
			switch {
			case c.LacksEstimate():
				return "missing"
			case c.Estimate == nil:
				return "none"
			}
			return string(c.Estimate.Status)
		}),
		table.TextColumn("estimate_note", (*results.Cell).EstimateNote),
	}
}

// runEstimateColumns are what status adds for a run with the section `errors`.
func runEstimateColumns(run *results.Run) []table.Column[*results.Run] {
	if !concernsEstimates(run) {
		return nil
	}
	done, missing := run.EstimateTotals()
	return []table.Column[*results.Run]{
		table.IntColumn("estimates", func(*results.Run) int64 { return done }),
		table.IntColumn("missing_estimates", func(*results.Run) int64 { return missing }),
	}
}
