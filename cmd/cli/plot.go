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
		Use: "plot DIR", Short: "Draw simulation against bound, for any run",
		Long: `Draw a run against its bounds, pooled over instances and truths. Each figure
comes as PDF, SVG and PNG, with the CSV behind it.`,
		Example: "  chernoff plot results/runs/mine\n  chernoff plot results/runs/dct --along sensors --out figures",
		Args:    arguments(1, 1),
	}
	out := cmd.Flags().String("out", "", "the `FOLDER` for the figures (default DIR/figures)")
	along := cmd.Flags().String("along", "", "the numeric `AXIS` along the bottom, or model (default: the one with the most values)")
	style := figureFlags(cmd)
	a.whereFlag(cmd)
	a.priorFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, dir := cmd.Context(), cmp.Or(*out, filepath.Join(args[0], "figures"))
		study, err := a.study(ctx, args[0])
		if err != nil {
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
		Example: "  chernoff report results/runs/mine\n  chernoff report results/runs/mine -o mine.html",
		Args:    arguments(1, 1),
	}
	out := cmd.Flags().StringP("out", "o", "", "the `FILE` to write, or - for standard output (default DIR/report.html)")
	a.whereFlag(cmd)
	a.priorFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		study, err := a.study(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		var page bytes.Buffer
		if err := study.WriteReport(cmd.Context(), &page); err != nil {
			return err
		}
		return a.writeFile(cmp.Or(*out, filepath.Join(args[0], "report.html")), func(to io.Writer) error {
			_, err := page.WriteTo(to)
			return err
		})
	}
	return cmd
}
