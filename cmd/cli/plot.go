package cli

import (
	"bytes"
	"cmp"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"
)

func (a *app) plotCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "plot DIR", Short: "Draw each protocol's simulation beside its bound",
		Long: `Draw figures of each protocol in a run: its time or risk beside the paper's bound,
its messages, and the distribution of its stopping time. Each figure is written
as PDF, SVG and PNG, with its numbers in a CSV file. To set protocols against
each other, use "chernoff compare --out".`,
		Example: "  chernoff plot results/runs/mine\n  chernoff plot results/runs/dct --along sensors --out figures",
		Args:    arguments(1, 1),
	}
	out := cmd.Flags().String("out", "", "the `FOLDER` for the figures (default DIR/figures)")
	along := cmd.Flags().String("along", "",
		"the `AXIS` along the bottom: a numeric one, a parameter, or model (default: the one with the most values)")
	style, labels := figureFlags(cmd), labelFlag(cmd)
	style.scaleFlag()
	a.whereFlag(cmd)
	a.priorFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, dir := cmd.Context(), cmp.Or(*out, filepath.Join(args[0], "figures"))
		study, err := a.study(ctx, args[0])
		if err != nil {
			return err
		}
		if err := labels.apply(study); err != nil {
			return err
		}
		figures, warnings, err := study.Figures(ctx, *along)
		if err != nil {
			return err
		}
		a.warn(warnings...)
		return a.writeFigures(ctx, dir, figures, style)
	}
	return cmd
}

func (a *app) reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "report DIR", Short: "Write one self-contained HTML page about a run",
		Long: `Write a page that opens with any failed check, the ranking of the protocols and
one figure. Each protocol's own figures and tables are folded away below.

Without --error, the ranking is at the study's targets. If it has none, it is at
the power of ten nearest to 1e-6 at which the most competitors can be ranked.`,
		Example: `  chernoff report results/runs/mine
  chernoff report results/runs/mine --error 1e-3,1e-6 -o mine.html`,
		Args: arguments(1, 1),
	}
	out := cmd.Flags().StringP("out", "o", "",
		"the `FILE` to write, or - for standard output (default DIR/report.html)")
	targets, labels := errorFlag(cmd), labelFlag(cmd)
	a.whereFlag(cmd)
	a.priorFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		study, err := a.study(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		if err := labels.apply(study); err != nil {
			return err
		}
		var page bytes.Buffer
		if err := study.WriteReportAt(cmd.Context(), &page, *targets...); err != nil {
			return err
		}
		return a.writeFile(cmp.Or(*out, filepath.Join(args[0], "report.html")), func(to io.Writer) error {
			_, err := page.WriteTo(to)
			return err
		})
	}
	return cmd
}
