package cli

import (
	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/analysis/table"
)

// mostHeadlines is how many problems may be summed up under the table.
const mostHeadlines = 4

func (a *app) compareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "compare DIR", Short: "Rank the protocols by their time at the error that you need",
		Long: `For each model, contrast and number of sensors, print every protocol's mean time
and channel uses at one real error probability, and its ratio to the fastest,
with 95% intervals. Times are interpolated between the run's costs and never
extrapolated; a note says which cost to add. Errors too small to count need an
[errors] section in the experiment.

Without --error it compares at equal cost, where the real errors can differ by
many orders of magnitude.`,
		Example: `  chernoff compare results/runs/mine --error 1e-6
  chernoff compare results/runs/mine --error 1e-6 --out figures --format latex`,
		Args: arguments(1, 1),
	}
	format, style := formatFlag(cmd), figureFlags(cmd)
	target := cmd.Flags().Float64("error", 0, "the error `PROBABILITY` to compare at, averaged over the truths")
	out := cmd.Flags().String("out", "", "also draw the figures, into this `FOLDER`")
	a.whereFlag(cmd)
	a.priorFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		switch {
		case cmd.Flags().Changed("error") && !(*target > 0 && *target < 1):
			return usageError("--error must lie between 0 and 1, as in --error 1e-6")
		case style.given() && *out == "":
			return usageError("--width and --title are for figures; add --out FOLDER")
		}
		study, err := a.study(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		comparison, err := study.Compare(*target)
		if err != nil {
			return err
		}
		a.warn(comparison.Warnings...)
		if err := table.Write(a.stdout, *format, comparison.Columns(), comparison.Standings); err != nil {
			return err
		}
		if *target == 0 {
			a.say("These rows are at equal cost, which hides that the real errors differ, as the notes show: a slower protocol may be far safer. Add --error 1e-6 to compare at equal error.")
		} else if len(comparison.Headlines) <= mostHeadlines {
			for _, line := range comparison.Headlines {
				a.say("%s", line)
			}
		}
		if *out == "" {
			return nil
		}
		figures, warnings := comparison.Figures()
		a.warn(warnings...)
		return a.writeFigures(cmd.Context(), *out, figures, style)
	}
	return cmd
}
