package cli

import (
	"bytes"
	"cmp"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/analysis"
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
	along := cmd.Flags().String("along", "", "the `AXIS` along the bottom (default: the one with the most values)")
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
		if err := a.protect(ctx, func() error { return analysis.WriteFigures(ctx, dir, figures) }); err != nil {
			return err
		}
		for _, figure := range figures {
			a.say("wrote %s.{pdf,svg,png,csv}", filepath.Join(dir, figure.Name))
		}
		return nil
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
