package cli

import (
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

func (a *app) statusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "status DIR", Short: "Show what a run has done, and what is missing",
		Example: "  chernoff status results/runs/dct\n  chernoff status results/runs/dct --cells --format csv",
		Args:    arguments(1, 1),
	}
	format := formatFlag(cmd)
	byCell := cmd.Flags().Bool("cells", false, "print a row for each cell")
	a.whereFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		run, err := a.openWhere(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		a.warn(run.Warnings()...)
		if *byCell {
			type row = *results.Cell
			cell := func(c row) *experiments.Cell { return c.Cell }
			columns := append(table.AxisColumns(cell), table.IntColumn("trials", func(c row) int64 { return c.Stored }), table.IntColumn("missing_trials", row.Lacks))
			return table.Write(a.stdout, *format, slices.Concat(columns, cellEstimateColumns(run), table.TrailingColumns(run.Experiment, cell)), run.Cells)
		}
		stored, missing := run.Totals()
		state, unfinished := "complete", int64(0)
		for _, cell := range run.Cells {
			if cell.Lacks() > 0 || cell.LacksEstimate() {
				state, unfinished = "unfinished", unfinished+1
			}
		}
		type row = *results.Run
		return table.Write(a.stdout, *format, append([]table.Column[row]{
			table.TextColumn("name", func(r row) string { return r.Experiment.Spec.Name }),
			table.TextColumn("state", func(row) string { return state }),
			table.IntColumn("cells", func(r row) int64 { return int64(len(r.Cells)) }),
			table.IntColumn("unfinished_cells", func(row) int64 { return unfinished }),
			table.IntColumn("trials", func(row) int64 { return stored }),
			table.IntColumn("missing_trials", func(row) int64 { return missing }),
			table.IntColumn("bad_parts", func(r row) int64 { return int64(len(r.Problems)) }),
		}, runEstimateColumns(run)...), []row{run})
	}
	return cmd
}

func (a *app) verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "verify DIR", Short: "Check every part's checksum, and recompute a sample of trials",
		Long: `Check that no part is truncated, altered, missing, foreign or a repeat, and that
a sample of trials recomputes to the stored records. It changes nothing, and
exits 1 if anything is wrong. "chernoff run" repairs the folder.`,
		Example: "  chernoff verify results/runs/dct\n  chernoff verify results/runs/dct --sample 5000 --complete",
		Args:    arguments(1, 1),
	}
	sample := cmd.Flags().Uint32("sample", 200, "how many trials to recompute; for every 50, one error estimate is too")
	complete := cmd.Flags().Bool("complete", false, "also fail if the run is unfinished")
	a.whereFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		run, err := a.openWhere(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		var faults []string
		played, estimated := 0, 0
		if err := bench.CanRecompute(run); err != nil {
			a.warn(err.Error())
		} else if played, faults, err = bench.Recompute(cmd.Context(), run, int(*sample)); err != nil {
			return err
		} else {
			var differing []string
			if estimated, differing, err = bench.RecomputeEstimates(cmd.Context(), run, (int(*sample)+trialsPerEstimate-1)/trialsPerEstimate); err != nil {
				return err
			}
			faults = append(faults, differing...)
		}
		cure := "`chernoff run` replaces bad parts and missing trials"
		for _, problem := range run.Problems {
			if faults = append(faults, problem.String()); problem.Unfetched {
				cure = "fetch its data, and verify again"
			}
		}
		stored, missing := run.Totals()
		if unfinished := fmt.Sprintf("the run is unfinished: it has %d of %d trials", stored, stored+missing); missing > 0 && *complete {
			faults = append(faults, unfinished)
		} else if missing > 0 {
			a.warn(unfinished)
		}
		estimates, unestimated := run.EstimateTotals()
		if unfinished := fmt.Sprintf("the run is unfinished: it has %d of %d error estimates", estimates, estimates+unestimated); unestimated > 0 && *complete {
			faults = append(faults, unfinished)
		} else if unestimated > 0 {
			a.warn(unfinished)
		}
		for _, fault := range faults {
			fmt.Fprintln(a.stdout, fault)
		}
		if len(faults) > 0 {
			return checkFailed(fmt.Sprintf("%s failed verification; %s", args[0], cure))
		}
		_, err = fmt.Fprintf(a.stdout, "ok: every part is intact, and %d of %d trials were recomputed to the same records\n", played, stored)
		if err == nil && estimates > 0 {
			_, err = fmt.Fprintf(a.stdout, "ok: %d of %d error estimates were recomputed to the same numbers\n", estimated, estimates)
		}
		return err
	}
	return cmd
}

func (a *app) mergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "merge DIR... --out DIR", Short: "Join run folders of one study",
		Long: `Copy into one folder every trial and error estimate of the others that it lacks. No trial is kept
twice, and the sources are not changed. Merging one folder into a new one packs
its small parts into full ones.`,
		Example: "  chernoff merge from-laptop from-cluster --out runs/all",
		Args:    arguments(1, math.MaxInt),
	}
	out := cmd.Flags().String("out", "", "the folder `DIR` to merge into; it may be new")
	_ = cmd.MarkFlagRequired("out") // the flag exists
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		var sources []*results.Run
		for _, dir := range args {
			source, err := results.Open(ctx, dir)
			if err != nil {
				return err
			}
			for _, problem := range source.Problems {
				a.warn(dir + ": " + problem.String())
			}
			sources = append(sources, source)
		}
		return a.protect(ctx, func() error {
			merged, copied, err := results.Merge(ctx, *out, sources)
			if err == nil {
				a.warn(merged.Warnings()...)
				a.say("copied %d trials into %s", copied, *out)
			}
			return err
		})
	}
	return cmd
}
