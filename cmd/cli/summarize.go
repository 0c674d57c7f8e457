package cli

import (
	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/analysis"
	"github.com/chernoff/chernoff/analysis/table"
)

func (a *app) summarizeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "summarize DIR", Aliases: []string{"summarise"}, Short: "Print means, errors and risks, with their uncertainty",
		Long: `Print one row for each cell, or pool over some axes. Pooled over instances, a
standard error includes the spread between them. The table shows the main
columns; the other formats show all.`,
		Example: `  chernoff summarize results/runs/dct --pool instance,truth
  chernoff summarize results/runs/ci --format csv > baseline.csv`,
		Args: arguments(1, 1),
	}
	format := formatFlag(cmd, table.Wide)
	pool := cmd.Flags().StringSlice("pool", nil, "the `AXES` to average over, such as instance,truth")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if _, err := new(analysis.Study).Summarize(*pool...); err != nil { // a bad axis is refused before any reading
			return err
		}
		study, err := a.study(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		summaries, err := study.Summarize(*pool...)
		if err != nil {
			return err
		}
		return table.Write(a.stdout, *format, analysis.SummaryColumns(), summaries)
	}
	return cmd
}
