package cli

import (
	"context"
	"path/filepath"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/chernoff/chernoff/analysis"
	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

func (a *app) reproduceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reproduce",
		Short: "Run the paper's experiments, and write all figures and the report",
		Long: `Run or resume the paper's experiments and ours. Then write every figure as PDF,
SVG and PNG with the CSV behind it, and the report as index.html and README.md.`,
		Example: "  chernoff reproduce\n  chernoff reproduce --out figures --runs /scratch/runs",
		Args:    arguments(0, 0),
	}
	out := cmd.Flags().String("out", "paper-figures", "the folder `DIR` for the figures and the report")
	runs := cmd.Flags().String("runs", defaultRuns, "the folder `DIR` for the trials")
	workers := workersFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx := cmd.Context()
		for _, name := range analysis.PaperExperiments() {
			experiment, err := experiments.LoadShipped(name)
			if err != nil {
				return err
			}
			if err := a.run(ctx, experiment, filepath.Join(*runs, name), bench.Options{Workers: int(*workers)}); err != nil {
				return err
			}
		}
		paper, err := readPaper(ctx, *runs, int(*workers))
		if err != nil {
			return err
		}
		if err := a.protect(ctx, func() error { return paper.Write(ctx, *out) }); err != nil {
			return err
		}
		a.say("wrote %d figures to %s; open %s", len(paper.Figures), *out, filepath.Join(*out, "index.html"))
		return nil
	}
	return cmd
}

func readPaper(ctx context.Context, runs string, workers int) (*analysis.Paper, error) {
	names := analysis.PaperExperiments()
	studies := make([]*analysis.Study, len(names))
	var group errgroup.Group
	group.SetLimit(workers)
	for k, name := range names {
		group.Go(func() error {
			run, err := results.Open(ctx, filepath.Join(runs, name))
			if err == nil {
				studies[k], err = analysis.Read(ctx, run)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	byName := map[string]*analysis.Study{}
	for k, name := range names {
		byName[name] = studies[k]
	}
	return analysis.NewPaper(ctx, byName)
}
