package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/analysis"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

func (a *app) summarizeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "summarize DIR", Aliases: []string{"summarise"}, Short: "Print means, errors and risks, with their uncertainty",
		Long: `Print the mean time, the error and the risk of each cell. With --pool, average
over some axes instead; over instances, the standard error includes the spread
between them. Only the formats wide, csv and json show every column.`,
		Example: `  chernoff summarize results/runs/dct --pool instance,truth
  chernoff summarize results/runs/ci --format csv > baseline.csv`,
		Args: arguments(1, 1),
	}
	format := formatFlag(cmd, table.Wide)
	pool := cmd.Flags().StringSlice("pool", nil, "the `AXES` to average over, such as instance,truth")
	a.whereFlag(cmd)
	a.priorFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := checkPool(cmd.Context(), args[0], *pool); err != nil {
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
		a.warnOfPools(summaries)
		spare := []string{"error_estimate"} // the axes need their room
		if !slices.ContainsFunc(study.Run.Cells, func(c *results.Cell) bool { return !c.HasTarget() }) {
			// The cost of a target is only another spelling of its threshold, and nobody's price of a step.
			spare = append(spare, "cost", "risk_per_cost", "se_risk_per_cost")
		}
		columns := slices.DeleteFunc(analysis.SummaryColumns(), func(c table.Column[*analysis.Summary]) bool {
			return (*format == table.Brief || *format == table.LaTeX) && slices.Contains(spare, c.Name)
		})
		// The trailing axes were released before the column estimator, so they keep their place before it.
		cell := func(s *analysis.Summary) *experiments.Cell { return &s.Cell }
		at := slices.IndexFunc(columns, func(c table.Column[*analysis.Summary]) bool { return c.Name == "estimator" })
		columns = slices.Insert(columns, at, table.TrailingColumns(study.Run.Experiment, cell)...)
		return table.Write(a.stdout, *format, columns, summaries)
	}
	return cmd
}

// checkPool refuses a bad axis before any trial is read. Only the folder knows the parameters.
func checkPool(ctx context.Context, dir string, pool []string) error {
	_, unknown := new(analysis.Study).Summarize(pool...)
	if unknown == nil {
		return nil
	}
	run, err := results.Open(ctx, dir)
	if err != nil {
		return errors.Join(unknown, err)
	}
	noCells, err := analysis.ReadWhere(ctx, run, func(*experiments.Cell) bool { return false })
	if err == nil {
		_, err = noCells.Summarize(pool...)
	}
	return err
}

func (a *app) warnOfPools(summaries []*analysis.Summary) {
	if at := slices.IndexFunc(summaries, func(s *analysis.Summary) bool { return len(s.Protocols) > 1 }); at >= 0 {
		a.warn(fmt.Sprintf("--pool protocol averages protocols whose other axes agree, such as %s; "+
			"the column protocols says what each row holds. To rank them, use `chernoff compare`",
			strings.Join(summaries[at].Protocols, " with ")))
	}
	if at := slices.IndexFunc(summaries, func(s *analysis.Summary) bool { return s.Dominated }); at >= 0 {
		a.warn(fmt.Sprintf("a few instances dominate the mean time in some rows, such as %s, so its interval may lie "+
			"too low; look at the instances one by one, or use the ratios of `chernoff compare`", summaries[at].Cell.Describe()))
	}
	if a.prior != nil && len(summaries) > 0 && summaries[0].Cell.Truth > 0 {
		a.warn("--prior changes nothing unless the truths are pooled; add --pool truth")
	}
}
