//go:build unix

package cli

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/apache/arrow/go/v17/parquet/file"

	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// countValues adds the number of values that are not null to each column's count.
func countValues(counts map[string]int64, table *file.Reader) {
	for g := range table.NumRowGroups() {
		for k := range table.MetaData().Schema.NumColumns() {
			chunk := must(table.MetaData().RowGroup(g).ColumnChunk(k))
			counts[table.MetaData().Schema.Column(k).Name()] += chunk.NumValues() - must(chunk.Statistics()).NullCount()
		}
	}
}

// requireOneTable reads a folder's trials/ as other programs do: every file, with no regard for its index.
func requireOneTable(t *testing.T, dir string) {
	t.Helper()
	exported := must(file.NewParquetReader(bytes.NewReader(call(t, "export", dir, "--format", "parquet", "-o", "-"))))
	got, want := map[string]int64{}, map[string]int64{}
	countValues(want, exported)
	for _, path := range must(filepath.Glob(filepath.Join(dir, "trials", "part-*"))) {
		part := must(file.NewParquetReader(bytes.NewReader(must(os.ReadFile(path)))))
		countValues(got, part)
		if !part.MetaData().Schema.Equals(exported.MetaData().Schema) {
			t.Errorf("%s has other columns than the export", path)
		}
	}
	if !maps.Equal(got, want) {
		t.Errorf("the parts have these numbers of values:\n%v, want the export's\n%v", got, want)
	}
}

// killWhileUpdating starts shards of a run, and kills them all soon after one has changed the manifest. It
// reports whether that left the change unfinished.
func killWhileUpdating(t *testing.T, dir string, delay time.Duration, shards ...[]string) bool {
	t.Helper()
	updating := func() bool { return must(results.ReadManifest(dir)).Updating != nil }
	before := must(os.Stat(filepath.Join(dir, "manifest.json")))
	var commands []*exec.Cmd
	ended := make(chan error, len(shards))
	for _, args := range shards {
		command := exec.CommandContext(t.Context(), "chernoff", args...)
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		commands = append(commands, command)
		go func() { ended <- command.Wait() }()
	}
	for len(ended) == 0 && os.SameFile(before, must(os.Stat(filepath.Join(dir, "manifest.json")))) {
		time.Sleep(time.Millisecond)
	}
	time.Sleep(delay)
	for _, command := range commands {
		_ = command.Process.Kill() // it may have finished
	}
	for range commands {
		if err := <-ended; statusOf(err) > 0 {
			t.Fatalf("a shard of %q failed with %v before it was killed", shards, err)
		}
	}
	return updating()
}

// storedOf returns how many trials of each protocol a folder has, and requires that it has no bad part.
func storedOf(t *testing.T, dir string) map[string]int64 {
	t.Helper()
	run, stored := must(results.Open(t.Context(), dir)), map[string]int64{}
	if len(run.Problems) > 0 {
		t.Fatalf("a kill left the problems %v", run.Problems)
	}
	for _, cell := range run.Cells {
		stored[cell.Protocol] += cell.Stored
	}
	return stored
}

// The clock only chooses where a kill lands. The result must not depend on it.
func TestAFolderGrowsWholeThroughKills(t *testing.T) {
	t.Parallel()
	const (
		two   = "{ family = 'gaussian', mean = [[[0], [1]]] }\n"
		named = "models.Two = " + two + "models.Three = { family = 'poisson', rate = [[[1], [3], [6]]] }\n"
		first = "errors.relative_error = 0.5\n[[grid]]\nprotocol = 'central'\nsensors = 2\ntarget_error = 0.01\n"
		both  = first + "[[grid]]\nprotocol = ['dct', 'triggered']\nsensors = 1\ncost = 0.1\ntruth = 1\n"
	)
	path, dir, random := filepath.Join(t.TempDir(), "x.toml"), t.TempDir(), rand.New(rand.NewPCG(1, 3))
	const trials, parts = 120, 12
	write := func(text string) { writeText(t, path, fmt.Sprintf("trials = %d\n%s", trials, text)) }
	write("model = " + two + first)
	for k := range parts {
		options := bench.Options{Workers: 1, Shard: results.Shard{Index: k + 1, Count: parts}}
		must(bench.Run(t.Context(), must(experiments.Load(path)), dir, options))
	}
	run := []string{"run", path, "--out", dir, "--workers", "1"}
	shard := func(k int) []string { return slices.Concat(run, []string{"--shard", strconv.Itoa(k) + "/3"}) }
	midway := 0
	kill := func(shards ...[]string) {
		before := storedOf(t, dir)
		if killWhileUpdating(t, dir, time.Duration(random.Int64N(int64(30*time.Millisecond))), shards...) {
			midway++
		}
		for protocol, now := range storedOf(t, dir) {
			if now < before[protocol] && !slices.Contains(shards[0], protocol) {
				t.Fatalf("a kill of %q left %d of the %d trials of %s", shards, now, before[protocol], protocol)
			}
		}
	}
	// Each stage may find the change of the one before unfinished.
	for _, stage := range []string{"model = " + two + both, named + both, named + both + "snr_db = [-3, 0]"} {
		write(stage)
		for range max(*kills/4, 1) {
			kill(shard(1), shard(2), shard(3))
		}
	}
	call(t, shard(2)...)
	kill(slices.Concat(run, []string{"--redo", "central"}))
	t.Logf("%d kills left a change unfinished", midway)

	whole := t.TempDir()
	call(t, "run", path, "--out", whole)
	finish(t, path, dir, digestOf(t, whole))
	requireOneTable(t, dir)
	estimates := func(dir string) []byte { return call(t, "export", dir, "--errors", "--format", "csv", "-o", "-") }
	if got, want := estimates(dir), estimates(whole); !bytes.Equal(got, want) {
		t.Errorf("the grown folder has the estimates\n%s\nwant those of a run of the whole\n%s", got, want)
	}
}

// Each fixture gains a protocol with a parameter, an asymmetry, a name for its model and a larger model.
func TestReleasedFoldersGrowIntoWhatARunOfTheWholeGives(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"format-1", "format-2", "format-3", "tempered/run"} {
		folder, whole := copyReleased(t, name), t.TempDir()
		old := must(results.Open(t.Context(), folder.dir))
		if problems := must(old.CheckInstances(t.Context())); problems != nil {
			t.Errorf("%s has the problems %v, want none", name, problems)
		}
		spec := old.Manifest.Experiment
		spec.Errors, spec.Precision, spec.ErrorCost, spec.Grid = nil, nil, nil, slices.Clone(spec.Grid)
		if spec.Models == nil {
			spec.Models, spec.Model = map[string]*experiments.Model{"first": new(spec.Model)}, experiments.Model{}
			for k := range spec.Grid {
				spec.Grid[k].Model = []string{"first"}
			}
		}
		spec.Models["larger"] = &experiments.Model{Hypotheses: 6}
		spec.Grid = append(spec.Grid, experiments.Block{
			Protocol: []string{"triggered"}, Model: []string{"larger"}, Sensors: []int{2}, Truth: []int{6},
			Cost: []float64{0.5}, Asymmetry: []float64{1},
		})
		grown := must(experiments.Compile(spec))
		computed := must(bench.Run(t.Context(), grown, folder.dir, bench.Options{}))
		if computed != spec.Trials*int64(spec.Instances) {
			t.Errorf("growing %s computed %d trials, want only those of the new cells", name, computed)
		}
		must(bench.Run(t.Context(), grown, whole, bench.Options{}))
		export := func(dir string) []byte { return call(t, "export", dir, "--format", "csv", "-o", "-") }
		if !bytes.Equal(export(folder.dir), export(whole)) {
			t.Errorf("%s grows into other records than a run of the whole experiment", name)
		}
		requireOneTable(t, folder.dir)
		call(t, "verify", folder.dir, "--complete")
		had, _ := old.EstimateTotals()
		if has, _ := must(results.Open(t.Context(), folder.dir)).EstimateTotals(); has < had {
			t.Errorf("growing %s kept %d of its %d error estimates", name, has, had)
		}
	}
}
