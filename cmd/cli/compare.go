package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/analysis"
)

// mostHeadlines is how many rankings may be summed up under the table.
const mostHeadlines = 4

func (a *app) compareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "compare DIR", Short: "Rank the protocols by their time at the error that you need",
		Long: `Print each protocol's mean time and messages at the study's targets, and its time
as a ratio to the fastest protocol's, with 95% intervals. Each model, signal and
number of sensors is ranked by itself. --where selects among the targets.

--out draws the time against whichever of sensors, snr_db, erasure, the models and
the targets was swept. The formats latex and markdown give a table for a paper,
and print the notes on standard error.

For a study of costs, give --error. A time is then interpolated between the costs
that were run, and if those do not reach your error, a note says which to add.
Without --error such a study is compared at equal cost, where the real errors can
differ by many orders of magnitude.`,
		Example: `  chernoff compare results/runs/mine --out figures --label dct=DCT --scale linear
  chernoff compare results/runs/mine --where sensors=5 --columns steps,ratio --format latex
  chernoff compare results/runs/costs --error 1e-3,1e-6 --against dct`,
		Args: arguments(1, 1),
	}
	format, style, targets, labels := formatFlag(cmd), figureFlags(cmd), errorFlag(cmd), labelFlag(cmd)
	style.scaleFlag()
	var columns []string
	cmd.Flags().Func("columns", "the table's columns, by their `NAMES` in the CSV, such as steps,ratio", func(text string) error {
		for name := range strings.SplitSeq(text, ",") {
			columns = append(columns, strings.ToLower(strings.TrimSpace(name)))
		}
		return nil
	})
	var against conditions
	cmd.Flags().Func("against", "take ratios to this `PROTOCOL`, or to the one that meets a condition such as erasure=0; "+
		"may be repeated", func(text string) error {
		if !strings.ContainsAny(text, "=<>") {
			text = "protocol=" + text
		}
		return against.Set(text)
	})
	out := cmd.Flags().String("out", "", "also draw the figures, into this `FOLDER`")
	a.whereFlag(cmd)
	a.priorFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if style.given() && *out == "" {
			return usageError("--width, --title and --scale are for figures; add --out FOLDER")
		}
		study, err := a.study(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		if err := labels.apply(study); err != nil {
			return err
		}
		for _, c := range against {
			if err := c.checkAxis(study.Run.Experiment, cellsOf(study.Run)); err != nil {
				return usageError("--against %q: %v", c.text, err)
			}
		}
		options := analysis.CompareOptions{Errors: *targets}
		if len(against) > 0 {
			options.Against = against.keep
		}
		comparison, err := study.CompareWith(options)
		if err != nil {
			return err
		}
		a.warn(comparison.Warnings...)
		notes, err := comparison.WriteColumns(a.stdout, *format, columns)
		if err != nil {
			return err
		}
		if comparison.AtEqualCost() {
			notes = append(notes, "These rows are at equal cost, where the real errors differ: a slower protocol may be "+
				"far safer. Add --error 1e-6 to compare at equal error.")
		} else if len(comparison.Headlines) <= mostHeadlines {
			notes = append(notes, comparison.Headlines...)
		}
		for _, line := range notes {
			a.say("%s", line)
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
