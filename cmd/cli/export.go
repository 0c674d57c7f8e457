package cli

import (
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/results"
)

var formatsByExtension = map[string]results.ExportFormat{
	".parquet": results.Parquet, ".arrow": results.Arrow, ".feather": results.Arrow, ".csv": results.CSV,
}

func (a *app) exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "export DIR -o FILE", Short: "Write all trials as one Parquet, Arrow or CSV file",
		Long: `Write every trial to one file, in a fixed order. The same trials always give the
same bytes, however they were computed.`,
		Example: "  chernoff export results/runs/dct -o dct.parquet\n  chernoff export results/runs/dct --format csv -o -",
		Args:    arguments(1, 1),
	}
	format := &choice[results.ExportFormat]{allowed: []results.ExportFormat{results.Parquet, results.Arrow, results.CSV}}
	cmd.Flags().Var(format, "format", "the kind of file (default: by its extension)")
	out := cmd.Flags().StringP("out", "o", "", "the `FILE` to write, or - for standard output")
	_ = cmd.MarkFlagRequired("out") // the flag exists
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		if format.value == "" {
			if format.value = formatsByExtension[strings.ToLower(filepath.Ext(*out))]; format.value == "" {
				return usageError("cannot tell the format from the name %q; add --format %s", *out, format.Type())
			}
		}
		run, err := results.Open(ctx, args[0])
		if err != nil {
			return err
		}
		if run.Owns(*out) {
			return usageError("%s would become part of the run's own records; write it elsewhere", *out)
		}
		a.warn(run.Warnings()...)
		export := func() error {
			return a.writeFile(*out, func(to io.Writer) error { return run.Export(ctx, to, format.value) })
		}
		if *out == "-" { // a blocked pipe must not hold up an interrupt
			return export()
		}
		return a.protect(ctx, export)
	}
	return cmd
}
