package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/analysis/table"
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
			columns := append(table.AxisColumns(cell),
				table.IntColumn("trials", func(c row) int64 { return c.Stored }),
				table.IntColumn("missing_trials", row.Lacks))
			columns = slices.Concat(columns, cellEstimateColumns(run), table.TrailingColumns(run.Experiment, cell),
				cellTargetColumns(run))
			return table.Write(a.stdout, *format, columns, run.Cells)
		}
		stored, missing := run.Totals()
		state, unfinished := "complete", int64(0)
		for _, cell := range run.Cells {
			if cell.Lacks() > 0 || cell.LacksEstimate() {
				state, unfinished = "unfinished", unfinished+1
			}
		}
		type row = *results.Run
		return table.Write(a.stdout, *format, slices.Concat([]table.Column[row]{
			table.TextColumn("name", func(r row) string { return r.Experiment.Spec.Name }),
			table.TextColumn("state", func(row) string { return state }),
			table.IntColumn("cells", func(r row) int64 { return int64(len(r.Cells)) }),
			table.IntColumn("unfinished_cells", func(row) int64 { return unfinished }),
			table.IntColumn("trials", func(row) int64 { return stored }),
			table.IntColumn("missing_trials", func(row) int64 { return missing }),
			table.IntColumn("bad_parts", func(r row) int64 { return int64(len(r.Problems)) }),
		}, runEstimateColumns(run), runTargetColumns(run)), []row{run})
	}
	return cmd
}
