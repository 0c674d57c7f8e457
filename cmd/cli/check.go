package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/analysis"
	"github.com/chernoff/chernoff/analysis/table"
)

// mostRepeated is how many failures are repeated under the table.
const mostRepeated = 10

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "check DIR", Short: "Give a verdict on every bound",
		Long: `Test a run against every bound: pass, fail, inconclusive, not-applicable, or
refuted for a printed form that is known to be wrong. Limits as c → 0 need a
ladder of log_inv_cost. The exit status is 1 on a fail.`,
		Example: `  chernoff check results/runs/ci
  chernoff check results/runs/ci --baseline baseline.csv --junit report.xml`,
		Args: arguments(1, 1),
	}
	var options analysis.CheckOptions
	format := formatFlag(cmd)
	baseline := cmd.Flags().String("baseline", "", "an earlier summary, as `CSV`, that no cell may drift from")
	junit := cmd.Flags().String("junit", "", "also write a JUnit report to `FILE`")
	strict := cmd.Flags().Bool("strict", false, "exit 1 on an inconclusive verdict too")
	cmd.Flags().Float64Var(&options.FalseAlarm, "false-alarm", analysis.DefaultFalseAlarm, "the `RATE` at which correct code may fail a whole call")
	cmd.Flags().Float64Var(&options.Tolerance, "tolerance", analysis.DefaultTolerance, "the `SHARE` by which a fitted limit may pass its bound")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if options.FalseAlarm == 0 || options.Tolerance == 0 {
			return usageError("--false-alarm and --tolerance must be above 0")
		}
		if cmd.Flags().Changed("baseline") {
			if options.Baseline, err = analysis.ReadBaseline(*baseline); err != nil {
				return err
			}
		}
		study, err := a.study(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		findings, err := study.Check(cmd.Context(), options)
		if err != nil {
			return err
		}
		if err := table.Write(a.stdout, *format, analysis.FindingColumns(), findings); err != nil {
			return err
		}
		if *junit != "" {
			err := a.writeFile(*junit, func(to io.Writer) error {
				return analysis.WriteJUnit(to, study.Run.Experiment.Spec.Name, findings, *strict)
			})
			if err != nil {
				return err
			}
		}
		return a.conclude(findings, *strict, options.FalseAlarm)
	}
	return cmd
}

func (a *app) conclude(findings []*analysis.Finding, strict bool, falseAlarm float64) error {
	failures := 0
	for _, f := range findings {
		if f.Fails(strict) {
			if failures++; failures <= mostRepeated {
				a.say("%s: %s at %s: %s", f.Verdict, f.Label(), f.Cell.Describe(), f.Reason)
			}
		}
	}
	var counts []string
	tally := analysis.Tally(findings)
	for _, verdict := range analysis.Verdicts() {
		counts = append(counts, fmt.Sprint(tally[verdict], " ", verdict))
	}
	a.say("%s (false-alarm rate %g%% for the whole call)", strings.Join(counts, ", "), 100*falseAlarm)
	if failures > 0 {
		return checkFailed(fmt.Sprintf("the check failed on %d of %d findings", failures, len(findings)))
	}
	return nil
}
