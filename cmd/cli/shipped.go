package cli

import (
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
)

func (a *app) listCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the shipped experiments", Example: "  chernoff list", Args: arguments(0, 0)}
	format := formatFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		type row = *experiments.Experiment
		var rows []row
		for _, name := range experiments.Shipped() {
			experiment, err := experiments.LoadShipped(name)
			if err != nil {
				return err
			}
			rows = append(rows, experiment)
		}
		return table.Write(a.stdout, *format, []table.Column[row]{
			table.TextColumn("name", func(e row) string { return e.Spec.Name }),
			table.IntColumn("cells", func(e row) int64 { return int64(len(e.Cells)) }),
			table.IntColumn("trials", func(e row) int64 { return int64(len(e.Cells)) * e.Spec.Trials }),
			table.TextColumn("title", func(e row) string { return e.Spec.Title }),
		}, rows)
	}
	return cmd
}

func (a *app) initCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init NAME [FILE]",
		Short: "Copy a shipped experiment out, to edit",
		Long:  "Copy a shipped experiment to FILE, or to NAME.toml, with any files that it names beside it.\nNo file is overwritten.",
		Example: `  chernoff init anomaly
  chernoff init gaussian-network study/mine.toml`,
		Args: arguments(1, 2), ValidArgs: experiments.Shipped(),
		RunE: func(_ *cobra.Command, args []string) error {
			files, err := experiments.ShippedFiles(args[0])
			if err != nil {
				return err
			}
			if len(args) == 2 {
				for k := range files {
					files[k].Name = filepath.Join(filepath.Dir(args[1]), files[k].Name)
				}
				files[0].Name = args[1]
			}
			return a.copyOut(files)
		},
	}
}

func (a *app) copyOut(files []experiments.File) error {
	// A data file that an earlier init left unchanged can stay.
	files = append(files[:1], slices.DeleteFunc(files[1:], func(f experiments.File) bool {
		text, err := os.ReadFile(f.Name)
		return err == nil && string(text) == f.Text
	})...)
	for _, file := range files {
		if _, err := os.Lstat(file.Name); err == nil {
			return usageError("%s already exists; remove it, or choose another name or folder", file.Name)
		}
	}
	for _, file := range files {
		err := a.writeFile(file.Name, func(to io.Writer) error {
			_, err := io.WriteString(to, file.Text)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
