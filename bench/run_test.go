package bench_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// study returns a small experiment with lossy links and truncated trials, after
// any changes.
func study(changes ...func(*experiments.Spec)) *experiments.Experiment {
	spec := experiments.Spec{Name: "study", Seed: 4, Trials: 53, Instances: 2, MaxSteps: 150, Grid: []experiments.Block{
		{
			Protocol: []string{"dct", "cct", "central"}, Sensors: []int{3, 5}, Cost: []float64{0.1, 1e-9},
			Topology: []string{"ring"},
		},
		{
			Protocol: []string{"dct"}, Sensors: []int{4}, Cost: []float64{0.01},
			Bits: []int{3, 18}, Erasure: []float64{0.3},
		},
	}}
	for _, change := range changes {
		change(&spec)
	}
	return must(experiments.Compile(spec))
}

func run(t *testing.T, e *experiments.Experiment, dir string, options bench.Options) int64 {
	t.Helper()
	return must(bench.Run(t.Context(), e, dir, options))
}

func export(t *testing.T, dir string) []byte {
	t.Helper()
	folder, file := must(results.Open(t.Context(), dir)), new(bytes.Buffer)
	if err := folder.Export(t.Context(), file, results.Parquet); err != nil || folder.Warnings() != nil {
		t.Fatalf("exporting gave the error %v and the warnings %q, want neither", err, folder.Warnings())
	}
	return file.Bytes()
}

// requireSameAsFresh compares a folder with one undisturbed run of one worker.
func requireSameAsFresh(t *testing.T, e *experiments.Experiment, dir string) {
	t.Helper()
	fresh := t.TempDir()
	run(t, e, fresh, bench.Options{Workers: 1})
	if !bytes.Equal(export(t, dir), export(t, fresh)) {
		t.Error("the records differ from those of a fresh run")
	}
}

func shard(index, count int) bench.Options {
	return bench.Options{Shard: results.Shard{Index: index, Count: count}}
}

func TestRecordsDoNotDependOnWorkersOrKernel(t *testing.T) {
	dir := t.TempDir()
	first, second := run(t, study(), dir, bench.Options{Workers: 5}), run(t, study(), dir, bench.Options{})
	if first != 53*84 || second != 0 {
		t.Errorf("two runs saved %d and %d trials, want %d and 0", first, second, 53*84)
	}
	t.Setenv("CHERNOFF_KERNEL", "portable")
	requireSameAsFresh(t, study(), dir)
}

func TestShardsCanChangeBetweenAttempts(t *testing.T) {
	dir := t.TempDir()
	saved := run(t, study(), dir, shard(2, 3)) + run(t, study(), dir, shard(1, 100))
	unfinished := must(bench.UnfinishedShards(must(results.Open(t.Context(), dir)), 6))
	var group sync.WaitGroup
	counts := make([]int64, 7)
	for _, index := range unfinished {
		group.Go(func() { counts[index] = run(t, study(), dir, shard(index, 6)) })
	}
	group.Wait()
	for _, count := range counts {
		saved += count
	}
	if saved != 53*84 {
		t.Errorf("the shards computed %d trials in all, want %d", saved, 53*84)
	}
	requireSameAsFresh(t, study(), dir)
}

func TestShardsBalanceCellsOfVeryDifferentCost(t *testing.T) {
	e := study(func(s *experiments.Spec) {
		s.Trials, s.Instances, s.MaxSteps = 3, 8, 0
		s.Grid = []experiments.Block{{Protocol: []string{"dct"}, Sensors: []int{10}, LogInvCost: []float64{10, 10_000}}}
	})
	var work []float64
	for index := range 4 {
		dir, probes := t.TempDir(), 0.0
		run(t, e, dir, shard(index+1, 4))
		folder := must(results.Open(t.Context(), dir))
		if err := folder.ReadAll(t.Context(), func(_ *results.Cell, batch *results.Batch) error {
			for _, trial := range batch.Trials {
				probes += float64(trial.Observations)
			}
			return nil
		}); err != nil {
			t.Fatal(err)
		}
		work = append(work, probes)
	}
	if slices.Max(work) > 1.3*slices.Min(work) {
		t.Errorf("the shards made %v probes, want the most within 30%% of the least", work)
	}
}

func TestMergeKeepsEachTrialOnce(t *testing.T) {
	var sources []*results.Run
	for _, options := range []bench.Options{shard(1, 2), shard(2, 3), shard(3, 3)} {
		dir := t.TempDir()
		run(t, study(), dir, options)
		sources = append(sources, must(results.Open(t.Context(), dir)))
	}
	dir := t.TempDir()
	if _, copied, err := results.Merge(t.Context(), dir, sources); err != nil || copied != 53*84 {
		t.Fatalf("merging overlapping shards copied %d trials with the error %v, want %d", copied, err, 53*84)
	}
	requireSameAsFresh(t, study(), dir)
}

func TestExtensionComputesOnlyWhatIsNew(t *testing.T) {
	dir := t.TempDir()
	run(t, study(), dir, bench.Options{})
	reordered := study(func(s *experiments.Spec) {
		s.Title = "new"
		slices.Reverse(s.Grid)
		slices.Reverse(s.Grid[1].Cost)
	})
	narrowed := study(func(s *experiments.Spec) { s.Grid, s.Trials = s.Grid[:1], 5 })
	for _, e := range []*experiments.Experiment{reordered, narrowed} {
		if saved := run(t, e, dir, bench.Options{}); saved != 0 {
			t.Errorf("a reordered or narrowed experiment computed %d trials, want 0", saved)
		}
		requireSameAsFresh(t, study(), dir) // and none was lost
	}
	larger := study(func(s *experiments.Spec) { s.Trials, s.Instances, s.Grid[0].Sensors = 60, 3, []int{3, 5, 8} })
	if saved, want := run(t, larger, dir, bench.Options{}), int64(60*len(larger.Cells)-53*84); saved != want {
		t.Errorf("computed %d trials, want %d", saved, want)
	}
	requireSameAsFresh(t, larger, dir)
}

func TestAnotherStudyIsRefusedByName(t *testing.T) {
	dir := t.TempDir()
	run(t, study(), dir, bench.Options{})
	for want, change := range map[string]func(*experiments.Spec){
		"seed is 4 there and 5 here":           func(s *experiments.Spec) { s.Seed = 5 },
		"model.contrast is 1 there and 0.5":    func(s *experiments.Spec) { s.Model.Contrast = 0.5 },
		"max_steps is 150 there and 1000 here": func(s *experiments.Spec) { s.MaxSteps = 1000 },
	} {
		_, err := bench.Run(t.Context(), study(change), dir, bench.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	requireSameAsFresh(t, study(), dir)
}

func TestOverlappingRunsAreKeptApart(t *testing.T) {
	dir := t.TempDir()
	holder := must(results.Begin(t.Context(), dir, study(), results.Shard{Index: 1, Count: 2}))
	defer holder.Close()
	for _, options := range []bench.Options{{}, shard(1, 2), shard(3, 3)} {
		if _, err := bench.Run(t.Context(), study(), dir, options); !errors.Is(err, results.ErrBusy) {
			t.Errorf("shard %+v beside a running 1/2 gave %v, want ErrBusy", options.Shard, err)
		}
	}
	run(t, study(), dir, shard(2, 2))
}

func TestDamageIsNamedAndOnlyThatIsRecomputed(t *testing.T) {
	foreign := t.TempDir()
	run(t, study(func(s *experiments.Spec) { s.Seed = 5 }), foreign, bench.Options{})
	overlapping := t.TempDir()
	run(t, study(), overlapping, shard(1, 5))
	copyIn := func(from string) func(string) error {
		return func(part string) error { return os.CopyFS(filepath.Dir(part), os.DirFS(filepath.Join(from, "trials"))) }
	}
	for name, c := range map[string]struct {
		reason string
		harm   func(part string) error
	}{
		"flipped": {"does not match its checksum", func(part string) error {
			raw := must(os.ReadFile(part))
			raw[len(raw)/3] ^= 4
			return os.WriteFile(part, raw, 0o600)
		}},
		"truncated": {"does not match its checksum", func(part string) error { return os.Truncate(part, 100) }},
		"missing":   {"is missing", os.Remove},
		"stray":     {"is not a part", func(part string) error { return os.WriteFile(part+".txt", nil, 0o600) }},
		"foreign":   {"belongs to another study", copyIn(foreign)},
		"repeated":  {"repeats trials", copyIn(overlapping)},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			for index := range 3 {
				run(t, study(), dir, shard(index+1, 3))
			}
			if err := c.harm(must(filepath.Glob(filepath.Join(dir, "trials", "part-*")))[0]); err != nil {
				t.Fatal(err)
			}
			damaged := must(results.Open(t.Context(), dir))
			if len(damaged.Problems) == 0 || !strings.Contains(damaged.Problems[0].Reason, c.reason) {
				t.Fatalf("the folder has the problems %v, want one that %s", damaged.Problems, c.reason)
			}
			var warnings []string
			_, missing := damaged.Totals()
			saved := run(t, study(), dir, bench.Options{Warn: func(w string) { warnings = append(warnings, w) }})
			if saved != missing || saved > 53*84/2 || !strings.Contains(warnings[0], damaged.Problems[0].Part) {
				t.Errorf("computed %d of %d missing trials, and warned %q, want just those and the part named",
					saved, missing, warnings)
			}
			requireSameAsFresh(t, study(), dir)
		})
	}
}

func TestPrecisionDoesNotDependOnHowItRan(t *testing.T) {
	e := study(func(s *experiments.Spec) {
		s.Trials, s.Grid, s.Precision = 10, s.Grid[:1], &experiments.Precision{RelativeError: 0.02, MaxTrials: 900}
	})
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	rounds := 0
	_, err := bench.Run(ctx, e, dir, bench.Options{Progress: func(p bench.Progress) {
		if p.Done == 0 {
			if rounds++; rounds == 3 {
				cancel()
			}
		}
	}})
	if cancel(); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	for index := range 3 {
		run(t, e, dir, shard(index+1, 3))
	}
	requireSameAsFresh(t, e, dir)

	sums := map[*results.Cell][2]float64{}
	folder := must(results.Open(t.Context(), dir))
	if err := folder.ReadAll(t.Context(), func(cell *results.Cell, batch *results.Batch) error {
		for _, trial := range batch.Trials {
			steps := float64(trial.Steps)
			sums[cell] = [2]float64{sums[cell][0] + steps, sums[cell][1] + steps*steps}
		}
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	sizes := map[int64]bool{}
	for cell, sum := range sums {
		n := float64(cell.Stored)
		relative := math.Sqrt((sum[1]-sum[0]*sum[0]/n)/(n-1)/n) / (sum[0] / n)
		if sizes[cell.Stored] = true; n > 900 || n < 900 && relative > 0.02 {
			t.Errorf("%s: relative error %v after %v trials, want 0.02 or 900 trials", cell.Describe(), relative, n)
		}
	}
	if !sizes[30] || !sizes[900] || len(sizes) < 10 {
		t.Errorf("the cells stopped at %v trials, want at least 10 numbers, with 30 and 900", sizes)
	}
}

// A wrong record with a sound checksum is what only recomputing can find.
func TestRecomputeFindsAWrongRecord(t *testing.T) {
	e, dir := study(), t.TempDir()
	writer := must(results.Begin(t.Context(), dir, e, results.Shard{}))
	wrong := results.Batch{
		Cell: &e.Cells[0], First: 1, Trials: []results.Trial{{Decision: 1, Steps: 7}}, LLRs: make([]float64, 3),
	}
	if err := errors.Join(writer.Save([]results.Batch{wrong}), writer.Close()); err != nil {
		t.Fatal(err)
	}
	run(t, e, dir, bench.Options{})
	played, mismatches, err := bench.Recompute(t.Context(), must(results.Open(t.Context(), dir)), 1e6)
	want := "trial 1 of cell " + e.Cells[0].ID
	if err != nil || played != 53*84 || len(mismatches) != 1 || !strings.HasPrefix(mismatches[0], want) {
		t.Errorf("recomputed %d trials, with the mismatches %q and the error %v, want %d and only %s",
			played, mismatches, err, 53*84, want)
	}
}

func TestPlanWarnsOfTruncation(t *testing.T) {
	short := study(func(s *experiments.Spec) { s.MaxSteps = 60 })
	warnings := strings.Join(must(bench.Warnings(t.Context(), short)), "\n")
	if !strings.Contains(warnings, "reach max_steps = 60") || !strings.Contains(warnings, "zero_estimate") {
		t.Errorf("the plan with max_steps = 60 warns %q, want max_steps and zero_estimate named", warnings)
	}
	if warnings := must(bench.Warnings(t.Context(), must(experiments.LoadShipped("ci")))); warnings != nil {
		t.Errorf("the plan of ci warns %q, want nothing", warnings)
	}
}

// The fixture freezes the random streams of every protocol. A change that fails
// this test must raise random.Version.
func TestReleasedTrialsStillRecompute(t *testing.T) {
	for version := 1; version <= results.FormatVersion; version++ {
		fixture := must(results.Open(t.Context(), fmt.Sprint("../results/testdata/format-", version)))
		stored, _ := fixture.Totals()
		played, mismatches, err := bench.Recompute(t.Context(), fixture, 1e6)
		if err != nil || int64(played) != stored || mismatches != nil {
			t.Errorf("format %d: recomputed %d trials, with the mismatches %q and the error %v, want %d and none",
				version, played, mismatches, err, stored)
		}
	}
}
