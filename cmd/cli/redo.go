package cli

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
)

// discard does what run --redo does before it runs. It returns the experiment with its protocols as this program
// declares them, since one that was read from a folder has their old versions.
func (a *app) discard(
	ctx context.Context, old *experiments.Experiment, dir string, protocols []string, shard results.Shard,
) (*experiments.Experiment, error) {
	if shard.Count > 1 {
		return nil, &experiments.Error{Problem: "--redo cannot go with --shard, since each shard would discard the " +
			"others' work; run it once without --shard, stop that when it has discarded, and then start the shards"}
	}
	spec := old.Spec
	spec.Declared = theory.Declarations{}
	experiment, err := experiments.Compile(spec)
	if err != nil { // nothing is discarded that this program cannot compute again
		return nil, cmp.Or(bench.CanRun(old), err)
	}
	held := map[string]holding{}
	for _, cell := range experiment.Cells {
		held[cell.Protocol] = holding{}
	}
	if results.IsRun(dir) {
		run, err := results.Open(ctx, dir)
		if err != nil {
			return nil, err
		}
		maps.Copy(held, holdingsOf(run))
	}
	for k, name := range protocols {
		protocols[k] = strings.ToLower(strings.TrimSpace(name))
	}
	unknown := func(name string) bool { _, known := held[name]; return !known }
	if len(protocols) == 0 || slices.ContainsFunc(protocols, unknown) {
		return nil, &experiments.Error{Problem: fmt.Sprintf("--redo %q: give protocols of this study, which has %s",
			strings.Join(protocols, ","), strings.Join(slices.Sorted(maps.Keys(held)), ", "))}
	}
	err = a.protect(ctx, func() error {
		notes, err := results.Discard(ctx, dir, experiment, protocols)
		a.warn(notes...)
		return err
	})
	if err != nil {
		return nil, err
	}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(protocols))) {
		h := held[name]
		a.say("%s: discarded %d trials, %d sets of thresholds and %d error estimates of %s, and kept all else; "+
			"if this run is stopped, resume it without --redo", spec.Name, h.trials, h.thresholds, h.estimates, name)
	}
	return experiment, nil
}

// holding counts what a folder has of one protocol.
type holding struct{ trials, thresholds, estimates int64 }

func holdingsOf(run *results.Run) map[string]holding {
	held := map[string]holding{}
	for _, cell := range run.Cells {
		h := held[cell.Protocol]
		h.trials += cell.Stored
		if cell.Thresholds != nil && cell.Truth == 1 {
			h.thresholds++
		}
		if cell.Estimate != nil {
			h.estimates++
		}
		held[cell.Protocol] = h
	}
	return held
}
