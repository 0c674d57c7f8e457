package cli

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
)

type boundRow struct {
	cell *experiments.Cell
	theory.Bound
}

func (a *app) boundsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "bounds FILE", Short: "Print every bound of every cell, with no simulation",
		Long: `Print each cell's facts and bounds, as printed in the paper and as corrected.
A bound whose conditions fail has applies = false, and a reason.
For an experiment with targets, give its run folder, which has their thresholds.`,
		Example: "  chernoff bounds erratum-1\n  chernoff bounds mine.toml --format csv > bounds.csv",
		Args:    arguments(1, 1),
	}
	format := formatFlag(cmd)
	a.whereFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		experiment, cells, err := a.cellsAsPlayed(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		type row = *boundRow
		cell := func(r row) *experiments.Cell { return r.cell }
		columns := append(table.AxisColumns(cell),
			table.TextColumn("name", func(r row) string { return r.Name }),
			table.TextColumn("form", func(r row) string { return string(r.Form) }),
			table.RealColumn("value", func(r row) float64 { return r.Value }),
			table.Column[row]{Name: "applies", Value: func(r row) experiments.Value { return experiments.BoolValue(r.Applies) }},
			table.TextColumn("reason", func(r row) string { return r.Reason }))
		w := table.NewWriter(a.stdout, *format, append(columns, table.TrailingColumns(experiment, cell)...))
		for _, cell := range cells {
			bounds, err := experiment.Bounds(&cell.Axes)
			if err != nil {
				return err
			}
			for _, bound := range bounds {
				w.Add(&boundRow{cell, bound})
			}
		}
		return w.Close()
	}
	return cmd
}

// cellsAsPlayed returns the cells of FILE that --where keeps. If it is a run folder, those of targets have
// their thresholds.
func (a *app) cellsAsPlayed(
	ctx context.Context, path string,
) (experiment *experiments.Experiment, cells []*experiments.Cell, err error) {
	if isRunFolder(path) {
		if manifest, err := results.ReadManifest(path); err == nil && manifest.Experiment.HasTargets() {
			run, err := a.openWhere(ctx, path)
			if err != nil {
				return nil, nil, err
			}
			run.Cells = slices.DeleteFunc(run.Cells, func(c *results.Cell) bool { return c.Wanted == 0 })
			return run.Experiment, cellsOf(run), nil
		}
	}
	if experiment, err = a.loadWhere(path); err != nil {
		return nil, nil, err
	}
	for k := range experiment.Cells {
		cells = append(cells, &experiment.Cells[k])
	}
	return experiment, cells, nil
}
