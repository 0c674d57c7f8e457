package cli

import (
	"context"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/results"
)

func (a *app) mergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "merge DIR... --out DIR", Short: "Join run folders of one study",
		Long: `Copy the trials and error estimates of some run folders into one, which may be
new. It gets the columns of them all. No trial is kept twice, and the sources are
not changed. Merging a single folder into a new one packs its many small files
into a few large ones.`,
		Example: "  chernoff merge from-laptop from-cluster --out runs/all",
		Args:    arguments(1, math.MaxInt),
	}
	out := cmd.Flags().String("out", "", "the folder `DIR` to merge into; it may be new")
	_ = cmd.MarkFlagRequired("out") // the flag exists
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		var sources []*results.Run
		for _, dir := range args {
			source, err := results.Open(ctx, dir)
			if err != nil {
				return err
			}
			for _, problem := range source.Problems {
				a.warn(dir + ": " + problem.String())
			}
			sources = append(sources, source)
		}
		if err := a.checkMerge(ctx, *out, sources); err != nil {
			return err
		}
		return a.protect(ctx, func() error {
			merged, copied, err := results.Merge(ctx, *out, sources)
			if err == nil {
				a.warn(merged.Warnings()...)
				a.say("copied %d trials into %s", copied, *out)
			}
			return err
		})
	}
	return cmd
}

// checkMerge refuses folders, with the one to merge into, that come from different code of a user's.
func (a *app) checkMerge(ctx context.Context, out string, sources []*results.Run) error {
	if results.IsRun(out) {
		existing, err := results.Open(ctx, out)
		if err != nil {
			return err
		}
		sources = append(slices.Clone(sources), existing)
	}
	warnings, err := bench.CanMerge(ctx, sources)
	a.warn(warnings...)
	return err
}
