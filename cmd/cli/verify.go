package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/results"
)

func (a *app) verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "verify DIR", Short: "Check a run's files, and recompute a sample of its trials",
		Long: `Check that every file of a run folder is there, matches its checksum, belongs to
the study and repeats no trial, and that instances/ agrees with the manifest.
Then compute a sample of the trials again, and compare them with the stored
records. This changes nothing, and exits 1 if anything is wrong. "chernoff run"
repairs damaged or missing files.`,
		Example: "  chernoff verify results/runs/dct\n  chernoff verify results/runs/dct --sample 5000 --complete",
		Args:    arguments(1, 1),
	}
	sample := cmd.Flags().Uint32("sample", 200,
		"how many trials to recompute, with an error estimate for every 50 and a search for every 200")
	complete := cmd.Flags().Bool("complete", false, "also fail if the run is unfinished")
	a.whereFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		run, err := a.openWhere(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		again, err := a.recompute(cmd.Context(), run, int(*sample))
		if err != nil {
			return err
		}
		instances, err := run.CheckInstances(cmd.Context())
		if err != nil {
			return err
		}
		faults := again.mismatches
		for _, problem := range slices.Concat(run.Problems, instances) {
			faults = append(faults, problem.String())
		}
		if *complete {
			faults = append(faults, unfinished(run)...)
		} else {
			a.warn(unfinished(run)...)
		}
		if len(faults) > 0 {
			fmt.Fprintln(a.stdout, strings.Join(faults, "\n"))
			return checkFailed(fmt.Sprintf("%s failed verification; %s", args[0], again.remedy(run)))
		}
		stored, _ := run.Totals()
		verdict := fmt.Sprintf("ok: every part is intact, and %d of %d trials were recomputed to the same records\n",
			again.trials, stored)
		if estimates, _ := run.EstimateTotals(); estimates > 0 {
			verdict += fmt.Sprintf("ok: %d of %d error estimates were recomputed to the same numbers\n",
				again.estimates, estimates)
		}
		if searches, _ := run.ThresholdTotals(); searches > 0 {
			verdict += fmt.Sprintf("ok: %d of %d searches were repeated to the same thresholds\n", again.searches, searches)
		}
		_, err = fmt.Fprint(a.stdout, verdict)
		return err
	}
	return cmd
}

// recomputed counts what was computed again, and describes what came out differently.
type recomputed struct {
	trials, estimates, searches int
	mismatches                  []string
}

// recompute only warns if this program cannot compute the run's trials.
func (a *app) recompute(ctx context.Context, run *results.Run, sample int) (again recomputed, err error) {
	if cannot := bench.CanRecompute(run); cannot != nil {
		a.warn(cannot.Error())
		return again, nil
	}
	if again.trials, again.mismatches, err = bench.Recompute(ctx, run, sample); err != nil {
		return again, err
	}
	err = a.recomputeEstimates(ctx, run, sample, &again)
	return again, err
}

// remedy says what to do about the gravest fault of a run.
func (again recomputed) remedy(run *results.Run) string {
	switch {
	case len(again.mismatches) > 0:
		return "this code does not give the stored results; use the program that made them, or `run --redo PROTOCOL`; " +
			"if the code is unchanged, see the rules on randomness and state in docs/extending.md"
	case slices.ContainsFunc(run.Problems, func(p results.Problem) bool { return p.Unfetched }):
		return "fetch its data, and verify again"
	}
	return "`chernoff run` replaces bad files and missing trials"
}

// unfinished says how many trials and error estimates a run has, of each kind that it lacks.
func unfinished(run *results.Run) (lines []string) {
	if run.Manifest.Updating != nil {
		lines = append(lines, "the run is unfinished: not all of its files may have followed a change of the experiment")
	}
	if stored, missing := run.Totals(); missing > 0 {
		lines = append(lines, fmt.Sprintf("the run is unfinished: it has %d of %d trials", stored, stored+missing))
	}
	if done, missing := run.EstimateTotals(); missing > 0 {
		lines = append(lines, fmt.Sprintf("the run is unfinished: it has %d of %d error estimates", done, done+missing))
	}
	return lines
}
