package cli

import (
	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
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
A bound whose conditions fail has applies = false, and a reason.`,
		Example: "  chernoff bounds erratum-1\n  chernoff bounds mine.toml --format csv > bounds.csv",
		Args:    arguments(1, 1),
	}
	format := formatFlag(cmd)
	a.whereFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		experiment, err := a.loadWhere(args[0])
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
		for k := range experiment.Cells {
			bounds, err := experiment.Bounds(&experiment.Cells[k].Axes)
			if err != nil {
				return err
			}
			for _, bound := range bounds {
				w.Add(&boundRow{&experiment.Cells[k], bound})
			}
		}
		return w.Close()
	}
	return cmd
}
