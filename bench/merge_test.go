package bench_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

func merge(t *testing.T, dir string, sources ...string) (copied int64, err error) {
	t.Helper()
	var runs []*results.Run
	for _, source := range sources {
		runs = append(runs, must(results.Open(t.Context(), source)))
	}
	_, copied, err = results.Merge(t.Context(), dir, runs)
	return copied, err
}

func TestMergeIntoAnExistingFolder(t *testing.T) {
	withErrors := func(costs ...float64) *experiments.Experiment {
		spec := withCosts(costs...).Spec
		spec.Errors = &experiments.Errors{RelativeError: 0.3}
		return must(experiments.Compile(spec))
	}
	dir, source, whole := t.TempDir(), t.TempDir(), t.TempDir()
	own := run(t, withErrors(0.1, 0.01), dir, shard(1, 2))
	run(t, withErrors(0.001, 0.01, 0.1), source, bench.Options{})
	all := run(t, withErrors(0.1, 0.01, 0.001), whole, bench.Options{})
	for _, want := range []int64{all - own, 0} {
		if copied, err := merge(t, dir, source, dir); err != nil || copied != want {
			t.Fatalf("the merge copied %d trials with the error %v, want %d", copied, err, want)
		}
	}
	if !bytes.Equal(export(t, dir), export(t, whole)) {
		t.Error("the merged folder exports other records than one run of all its cells")
	}
	merged, fresh := must(results.Open(t.Context(), dir)), must(results.Open(t.Context(), whole))
	if costs := merged.Experiment.Spec.Grid[0].Cost; len(costs) != 2 {
		t.Errorf("the merged folder's experiment has the costs %v, want its own two", costs)
	}
	for k, cell := range merged.Cells {
		if want := fresh.Cells[k].Estimate; cell.Estimate == nil || *cell.Estimate != *want {
			t.Errorf("%s has the estimate %+v, want %+v", cell.Describe(), cell.Estimate, want)
		}
	}
}

// folderOfModel runs a study with one named model.
func folderOfModel(t *testing.T, name string, hypotheses int) string {
	t.Helper()
	dir := t.TempDir()
	run(t, must(experiments.Compile(experiments.Spec{
		Trials: 5, Models: map[string]*experiments.Model{name: {Hypotheses: hypotheses}},
		Grid: []experiments.Block{{Protocol: []string{"sct"}, Cost: []float64{0.1}}},
	})), dir, bench.Options{})
	return dir
}

func TestMergeDoesNotDependOnTheOrderOfItsSources(t *testing.T) {
	two, three, four := folderOfModel(t, "a", 2), folderOfModel(t, "b", 3), folderOfModel(t, "c", 4)
	clash := folderOfModel(t, "b", 4)
	var first []byte
	for _, order := range [][3]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
		dir, sound := t.TempDir(), []string{two, three, four}
		if _, err := merge(t, dir, sound[order[0]], sound[order[1]], sound[order[2]]); err != nil {
			t.Fatalf("merging in the order %v: %v", order, err)
		}
		if first == nil {
			first = export(t, dir)
		} else if !bytes.Equal(export(t, dir), first) {
			t.Errorf("merging in the order %v gives another export than the first order", order)
		}

		dir, mixed := filepath.Join(t.TempDir(), "new"), []string{two, three, clash}
		_, err := merge(t, dir, mixed[order[0]], mixed[order[1]], mixed[order[2]])
		_, statErr := os.Stat(dir)
		if err == nil || !strings.Contains(err.Error(), "models.b.hypotheses") || statErr == nil {
			t.Errorf("merging two models b in the order %v gave %v, want their difference named and no folder made",
				order, err)
		}
	}
	if copied, err := merge(t, four, two); err != nil || copied != 10 {
		t.Errorf("merging M = 2 into a folder of M = 4 copied %d trials with the error %v, want 10", copied, err)
	}
	if _, err := merge(t, two, three, four); err != nil || !bytes.Equal(export(t, two), first) {
		t.Errorf("merging larger models into a folder of M = 2 gave the error %v, or another export than a new folder", err)
	}
}

func TestCancelledRunLeavesTheFolderFree(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // collecting a forgotten lock would release it
	// Each of these appears at a later stage of taking the folder. Where the cancellation lands is a race.
	for _, stage := range slices.Repeat([]string{".locks/*", "instances/*", "manifest.json", "receipts"}, 5) {
		dir := t.TempDir()
		ctx, cancel := context.WithCancel(t.Context())
		go func() {
			for ctx.Err() == nil && len(must(filepath.Glob(filepath.Join(dir, stage)))) == 0 {
				continue
			}
			cancel()
		}()
		_, err := bench.Run(ctx, withCosts(0.1), dir, bench.Options{})
		cancel()
		if err != nil && !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelling when %s appears gave %v, want the context's error", stage, err)
		}
		writer, err := results.Begin(t.Context(), dir, withCosts(0.1), results.Shard{})
		if err != nil {
			t.Fatalf("after cancelling when %s appears, the folder cannot be taken: %v", stage, err)
		}
		must(0, writer.Close())
	}
}
