package bench

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory/estimator"
)

func openRun(t *testing.T, dir string) *results.Run {
	t.Helper()
	run, err := results.Open(t.Context(), dir)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func withErrors(t *testing.T, spec experiments.Spec) *experiments.Experiment {
	t.Helper()
	return withTarget(t, spec, 0.2)
}

func withTarget(t *testing.T, spec experiments.Spec, relativeError float64) *experiments.Experiment {
	t.Helper()
	spec.Errors = &experiments.Errors{RelativeError: relativeError}
	experiment, err := experiments.Compile(spec)
	if err != nil {
		t.Fatal(err)
	}
	return experiment
}

func TestAFolderOfFormatOneGainsEstimates(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "run")
	if err := os.CopyFS(dir, os.DirFS("../results/testdata/format-1")); err != nil {
		t.Fatal(err)
	}
	// Of its cells that need tempering, keep those that are quick.
	spec := openRun(t, dir).Experiment.Spec
	spec.Grid[0].Protocol = slices.DeleteFunc(spec.Grid[0].Protocol, func(name string) bool { return name == "belief" })
	spec.Grid[1].Protocol, spec.Grid[1].Topology, spec.Grid[1].Weights = []string{"dct"}, nil, nil
	saved, err := Run(t.Context(), withErrors(t, spec), dir, Options{})
	run := openRun(t, dir)
	if done, missing := run.EstimateTotals(); err != nil || saved != 0 || done == 0 || len(run.Warnings()) > 0 {
		t.Fatalf("%d new trials, %d estimates and %d missing, with %v and %q; want only estimates",
			saved, done, missing, err, run.Warnings())
	}
	for _, cell := range run.Cells {
		want := estimator.Particles
		if cell.Erasure > 0 {
			want = estimator.Tempering
		}
		if cell.Wanted > 0 && (cell.Estimate == nil || cell.Estimate.Method != want) {
			t.Errorf("%s has %+v, want an attempt by %s", cell.Describe(), cell.Estimate, want)
		}
		if why := cell.WhyNoEstimate(); cell.Estimate.Usable() != (why == "") {
			t.Errorf("%s has %+v, and says %q; want a reason only without an estimate", cell.Describe(), cell.Estimate, why)
		}
	}
}

func TestVerifyFindsAWrongEstimate(t *testing.T) {
	dir := t.TempDir()
	experiment := withErrors(t, parse(t, "trials = 1\ngrid = {protocol = 'sct', cost = 0.1}"))
	if _, err := Run(t.Context(), experiment, dir, Options{}); err != nil {
		t.Fatal(err)
	}
	run := openRun(t, dir)
	run.Cells[1].Estimate.LogError += 1e-12
	computed, mismatches, err := RecomputeEstimates(t.Context(), run, 10)
	if err != nil || computed != 3 || len(mismatches) != 1 || !strings.Contains(mismatches[0], run.Cells[1].ID) {
		t.Errorf("after changing one of 3 estimates, %d were recomputed with the mismatches %q and the error %v",
			computed, mismatches, err)
	}
}

func TestAnInterruptKeepsFinishedEstimates(t *testing.T) {
	// The first cell takes a moment, and the rest would take minutes.
	grid := []experiments.Block{
		{Protocol: []string{"central"}, Sensors: []int{2}, Truth: []int{1}, Cost: []float64{0.1}},
		{Protocol: []string{"dct"}, Sensors: []int{200, 300, 400}, LogInvCost: []float64{3000, 4000, 5000}},
	}
	dir, experiment := t.TempDir(), withErrors(t, experiments.Spec{Name: "x", Trials: 1, Grid: grid})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := Run(ctx, experiment, dir, Options{Workers: 1, Progress: func(p Progress) {
		if p.Estimates && p.Done > 0 {
			cancel()
		}
	}})
	if done, missing := openRun(t, dir).EstimateTotals(); !errors.Is(err, context.Canceled) || done == 0 || missing == 0 {
		t.Errorf("%d estimates are done and %d missing, after %v; want some of each, after a cancellation",
			done, missing, err)
	}
}

func parse(t *testing.T, text string) experiments.Spec {
	t.Helper()
	path := filepath.Join(t.TempDir(), "x.toml")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	experiment, err := experiments.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return experiment.Spec
}

// runFor returns the estimate of the first cell, how many were computed, and the warnings.
func runFor(
	t *testing.T, spec experiments.Spec, target float64, dir string,
) (_ *results.ErrorEstimate, computed int64, warnings string) {
	t.Helper()
	options := Options{Warn: func(warning string) { warnings += warning + "\n" }, Progress: func(p Progress) {
		if p.Estimates {
			computed = p.Done
		}
	}}
	if _, err := Run(t.Context(), withTarget(t, spec, target), dir, options); err != nil {
		t.Fatal(err)
	}
	return openRun(t, dir).Cells[0].Estimate, computed, warnings
}

// On a long path the decision comes before the far sensors are heard. Their probes count
// towards the cap and cost nothing, so it is reached in a second.
func TestTheCapLeavesAnEstimateThatHolds(t *testing.T) {
	spec := parse(t, `trials = 1
		model.p = [[[0.3], [0.7]]]
		grid = {protocol = "relay", topology = "path", sensors = 1000, truth = 1, log_inv_cost = 6}`)
	const target = 1e-4
	dir := t.TempDir()
	got, _, warnings := runFor(t, spec, target, dir)
	if got.Status != results.Capped || got.SE <= target || got.Probes > estimator.Particles.Cap(target) {
		t.Fatalf("got %+v, want it capped, with a standard error above %v", got, target)
	}
	if !strings.Contains(warnings, "1 of 1 error estimates are capped") {
		t.Errorf("the warnings are %q, want one of the capped estimate", warnings)
	}
	if _, computed, _ := runFor(t, spec, target, dir); computed != 0 {
		t.Errorf("a second run computed %d estimates, want none", computed)
	}
	loose, _, _ := runFor(t, spec, 0.02, t.TempDir())
	if math.Abs(got.LogError-loose.LogError) > 4*math.Hypot(got.SE, loose.SE) {
		t.Errorf("the capped estimate %+v disagrees with %+v", got, loose)
	}
}

// requireUsableWins takes a study whose estimate is precise at 0.2, and a way to leave an
// abandoned attempt at 0.1 in a folder.
func requireUsableWins(t *testing.T, spec experiments.Spec, abandon func(dir string)) {
	t.Helper()
	dir, failed := t.TempDir(), t.TempDir()
	want, _, _ := runFor(t, spec, 0.2, dir)
	if want.Status != results.Precise {
		t.Fatalf("at 0.2 the estimate is %+v, want it precise", want)
	}
	abandon(failed)
	for _, order := range [][]string{{dir, failed}, {failed, dir}} {
		merged := t.TempDir()
		sources := []*results.Run{openRun(t, order[0]), openRun(t, order[1])}
		if _, _, err := results.Merge(t.Context(), merged, sources); err != nil {
			t.Fatal(err)
		}
		if got, computed, _ := runFor(t, spec, 0.1, merged); *got != *want || computed != 0 {
			t.Errorf("after a merge, %d estimates were computed to give %+v; want none, and %+v", computed, got, want)
		}
	}
	abandon(dir)
	for _, target := range []float64{0.1, 0.2} {
		got, computed, warnings := runFor(t, spec, target, dir)
		if *got != *want || computed != 0 {
			t.Errorf("at %v, %d estimates were computed to give %+v; want none, and %+v", target, computed, got, want)
		}
		if reported := strings.Contains(warnings, "the attempt at 0.1 gave up"); reported != (target == 0.1) {
			t.Errorf("at %v the warnings are %q, want the failed attempt only at 0.1", target, warnings)
		}
	}
	if got, _, _ := runFor(t, spec, 0.2, failed); *got != *want {
		t.Errorf("after only a failure at 0.1, a run at 0.2 gives %+v, want %+v", got, want)
	}
}

// An estimate that is truly near the cap is among the slow tests.
func TestAUsableEstimateWins(t *testing.T) {
	spec := parse(t, "trials = 1\ngrid = {protocol = 'sct', truth = 1, cost = 0.01}")
	requireUsableWins(t, spec, func(dir string) {
		w, err := results.Begin(t.Context(), dir, withTarget(t, spec, 0.1), results.Shard{})
		if err != nil {
			t.Fatal(err)
		}
		failure := &results.ErrorEstimate{Status: results.Abandoned, Target: 0.1, Note: estimator.TooLong.Error()}
		err = w.SaveEstimates([]results.CellEstimate{{Cell: w.Cells[0], Estimate: failure}})
		if err := errors.Join(err, w.Close()); err != nil {
			t.Fatal(err)
		}
	})
}

func TestTheGuessKnowsWhichEstimatesGiveUpAtOnce(t *testing.T) {
	probes := func(protocol string) float64 {
		spec := parse(t, "trials = 1\ngrid = {protocol = '"+protocol+"', sensors = 20, truth = 2, log_inv_cost = 3000}")
		run, err := results.Preview(t.Context(), t.TempDir(), withErrors(t, spec))
		if err != nil {
			t.Fatal(err)
		}
		wanted, err := wantedEstimates(run)
		if err != nil {
			t.Fatal(err)
		}
		return wanted[0].expected.Probes
	}
	// The sensors of dct share the threshold, and it works for seconds. That of central is out of reach.
	if dct, central := probes("dct"), probes("central"); dct < 1e7 || central > 1e5 {
		t.Errorf("the guess is %v probes for dct and %v for central, want over 1e7 and under 1e5", dct, central)
	}
}

func TestShardsShareTheLongEstimates(t *testing.T) {
	// In the order of the cells, every second one is long.
	spec := parse(t, "grid = {protocol = 'dct', sensors = [10, 11, 12, 13], truth = 1, log_inv_cost = [1, 500]}")
	run, err := results.Preview(t.Context(), t.TempDir(), withErrors(t, spec))
	if err != nil {
		t.Fatal(err)
	}
	wanted, err := wantedEstimates(run)
	if err != nil {
		t.Fatal(err)
	}
	for index := 1; index <= 2; index++ {
		var costs []float64
		for _, job := range (&split{shards: 2}).missingEstimates(wanted, index) {
			costs = append(costs, job.cell.LogInvCost)
		}
		if want := []float64{500, 500, 1, 1}; !slices.Equal(costs, want) {
			t.Errorf("shard %d of 2 takes the cells at |log c| = %v, want %v", index, costs, want)
		}
	}
}
