package cli

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/bench"
)

func (a *app) planCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plan FILE",
		Short: "Check an experiment's file, and forecast its time and disk space",
		Long: `Check an experiment's file and count its cells and trials. It warns of cells
whose trials are expected to be truncated.

To forecast the time, plan plays a sample of the trials, error estimates and
searches for thresholds, for up to four seconds, and stores nothing. The forecast
is for this machine with nothing else to do, and is usually right to within a
factor of three.`,
		Example: "  chernoff plan mine.toml\n  chernoff plan dct --workers 8",
		Args:    arguments(1, 1),
	}
	format, workers := formatFlag(cmd), workersFlag(cmd)
	a.whereFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		experiment, err := a.loadWhere(args[0])
		if err != nil {
			return err
		}
		forecast, err := bench.Plan(cmd.Context(), experiment)
		if err != nil {
			return err
		}
		a.warn(forecast.Warnings()...)
		if precision := experiment.Spec.Precision; precision != nil {
			a.say("[precision] may raise each cell from %d trials to %d", experiment.Spec.Trials, precision.MaxTrials)
		}
		type row = *bench.Forecast
		return table.Write(a.stdout, *format, []table.Column[row]{
			table.TextColumn("name", func(row) string { return experiment.Spec.Name }),
			table.IntColumn("cells", func(f row) int64 { return int64(f.Cells) }),
			table.IntColumn("trials", func(f row) int64 { return f.Trials }),
			table.IntColumn("workers", func(row) int64 { return int64(*workers) }),
			table.RealColumn("estimated_seconds", func(f row) float64 {
				return math.Ceil(10*f.Duration(int(*workers)).Seconds()) / 10
			}),
			table.RealColumn("estimated_megabytes", func(f row) float64 { return math.Ceil(f.Bytes/1e5) / 10 }),
		}, []row{forecast})
	}
	return cmd
}
