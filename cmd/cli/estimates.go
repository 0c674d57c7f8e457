package cli

import (
	"context"
	"slices"

	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/results"
)

// These turn verify's sample of trials into one of error estimates, and one of searches for
// thresholds, each of which is far more work.
const trialsPerEstimate, trialsPerSearch = 50, 200

// recomputeEstimates does verify's share of estimates and searches, and shows progress if they take long.
func (a *app) recomputeEstimates(ctx context.Context, run *results.Run, trials int, again *recomputed) (err error) {
	meter := newMeter(a.stderr, run.Experiment.Spec.Name)
	meter.unannounced = true
	defer meter.close()
	options := bench.Options{Progress: meter.update}
	var ofEstimates, ofSearches []string
	again.estimates, ofEstimates, err = options.RecomputeEstimates(ctx, run, (trials+trialsPerEstimate-1)/trialsPerEstimate)
	if err != nil {
		return err
	}
	again.searches, ofSearches, err = options.RecomputeThresholds(ctx, run, (trials+trialsPerSearch-1)/trialsPerSearch)
	again.mismatches = slices.Concat(again.mismatches, ofEstimates, ofSearches)
	return err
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

// cellTargetColumns are what status --cells adds for a run with targets.
func cellTargetColumns(run *results.Run) []table.Column[*results.Cell] {
	if done, missing := run.ThresholdTotals(); done+missing == 0 {
		return nil
	}
	return []table.Column[*results.Cell]{
		table.TextColumn("thresholds", func(c *results.Cell) string {
			switch {
			case c.LacksThresholds():
				return "missing"
			case c.Thresholds == nil:
				return ""
			}
			return string(c.Thresholds.Outcome)
		}),
		table.TextColumn("thresholds_note", (*results.Cell).ThresholdsNote),
	}
}

// runTargetColumns are what status adds for a run with targets.
func runTargetColumns(run *results.Run) []table.Column[*results.Run] {
	done, missing := run.ThresholdTotals()
	if done+missing == 0 {
		return nil
	}
	return []table.Column[*results.Run]{
		table.IntColumn("searches", func(*results.Run) int64 { return done }),
		table.IntColumn("missing_searches", func(*results.Run) int64 { return missing }),
	}
}
