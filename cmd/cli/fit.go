package cli

import (
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/experiments/fit"
)

func (a *app) fitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fit FILE -o STUDY.toml",
		Short: "Fit sensors to labelled measurements, and write an experiment",
		Long: `Fit sensors to a table with one row for each measurement, and write an experiment that runs as
it is, with its tables beside it. The label is in the last column, and every other numeric column
is a sensor. In a file with no header, columns are named by their numbers.
The experiment asks for target errors from 0.1 to 1e-9. With --holdout, compare then says how often
a test that was designed for each of them really errs on the held-out rows.
fit says which line it took for the header, and which lines it skipped and why.
Files are replaced only if fit wrote them, and they have not been edited.`,
		Example: `  chernoff fit rooms.csv -o rooms.toml
  chernoff fit rooms.csv -o rooms.toml --label room --split _ --holdout 0.3
  chernoff fit rooms.csv -o rooms.toml --columns 1,2,5 --family categorical --bins 6
  chernoff fit logger.dat -o logger.toml --header 2 --missing=-999,ERR`,
		Args: arguments(1, 1),
	}
	var options fit.Options
	flags := cmd.Flags()
	out := flags.StringP("out", "o", "", "write the experiment to `STUDY.toml`")
	flags.StringVar(&options.Family, "family", "",
		"the `FAMILY`: "+strings.Join(fit.Families(), ", ")+" (default: gaussian)")
	flags.StringVar(&options.Label, "label", "", "the `COLUMN` that says which hypothesis was true (default: the last)")
	flags.StringSliceVar(&options.Columns, "columns", nil, "fit only the columns `A,B,…`, in this order")
	flags.StringVar(&options.Split, "split", "",
		"split each column's name at `TEXT` into a sensor and an action: with _, S1_Temp is sensor S1, action Temp")
	flags.IntVar(&options.Bins, "bins", 0, "give a categorical sensor `K` bins of equal counts (default: 4)")
	flags.Float64Var(&options.Holdout, "holdout", 0,
		"keep the last share `F` of each label's rows out of the fit, and test on them too")
	header := flags.Int("header", 0, "the `LINE` that names the columns, or 0 for none (default: found from the file)")
	flags.StringSliceVar(&options.Missing, "missing",
		nil, "take each `CODE,…`, such as -999, to mean that there is no reading")
	_ = cmd.MarkFlagRequired("out")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !strings.EqualFold(filepath.Ext(*out), ".toml") {
			return usageError("-o %s: give a file whose name ends in .toml; its tables are written beside it", *out)
		}
		if flags.Changed("bins") && options.Bins == 0 {
			return usageError("--bins: give a whole number of at least 2")
		}
		if flags.Changed("header") {
			options.Header = header
		}
		study, err := fit.File(args[0], options)
		if err != nil {
			return err
		}
		a.say("%s", strings.Join(study.Summary, "\n"))
		a.warn(study.Warnings...)
		return a.protect(cmd.Context(), func() error { return study.Save(*out, a.writeFile) })
	}
	return cmd
}
