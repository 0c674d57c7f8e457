package bench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
)

// guessing is a node on a graph that probes once and then guesses, with no talk. It calls
// a hook as each trial begins.
type guessing struct{ hook func() }

func (g guessing) Reset()                                { g.hook() }
func (guessing) Hear(*protocol.Self, []protocol.Message) {}

func (guessing) Act(self *protocol.Self) {
	self.Probe(0)
	self.Decide(max(self.Stream().IntN(4)-2, 0))
}

var guessers atomic.Int64

// guessingStudy has one cell of two such nodes. The first calls onTrial, with how many trials
// have begun, and onNode as it is made.
func guessingStudy(t *testing.T, trials int64, errs *experiments.Errors, onNode func(), onTrial func(int64)) *experiments.Experiment {
	t.Helper()
	name, begun := fmt.Sprint("guessing-", guessers.Add(1)), new(atomic.Int64)
	registered := protocol.Register(protocol.Definition{
		Name: name, Version: "1", Traits: theory.Traits{OnGraph: true},
		Prepare: func(*protocol.Setup) (func(int) protocol.Node, error) {
			return func(id int) protocol.Node {
				if id > 0 {
					return guessing{func() {}}
				}
				onNode()
				return guessing{func() { onTrial(begun.Add(1)) }}
			}, nil
		},
	})
	experiment, err := experiments.Compile(experiments.Spec{Seed: 1, Trials: trials, Errors: errs, Grid: []experiments.Block{{
		Protocol: []string{name}, Sensors: []int{2}, Topology: []string{"path"}, Cost: []float64{0.1}, Truth: []int{1},
	}}})
	if err := errors.Join(registered, err); err != nil {
		t.Fatal(err)
	}
	return experiment
}

// inTrial does something as the n-th trial begins, whether for a record or for an estimate.
func inTrial(n int64, do func()) func(int64) {
	return func(begun int64) {
		if begun == n {
			do()
		}
	}
}

func TestGoexitFailsTheRunAndLosesNoTrial(t *testing.T) {
	errs, nothing := &experiments.Errors{RelativeError: 0.05}, func() {}
	for name, test := range map[string]struct {
		onNode  func()
		onTrial func(int64)
		saved   int64
		where   string
	}{
		"making a node": {runtime.Goexit, func(int64) {}, 0, "cell c"},
		"a trial":       {nothing, inTrial(7, runtime.Goexit), 6, "trial 7"},
		"an estimate":   {nothing, inTrial(30, runtime.Goexit), 20, "the error estimate of cell c"},
	} {
		saved, err := Run(t.Context(), guessingStudy(t, 20, errs, test.onNode, test.onTrial), t.TempDir(), Options{Workers: 1})
		if !errors.Is(err, errGoexit) || !strings.Contains(err.Error(), test.where) || saved != test.saved {
			t.Errorf("Goexit in %s saved %d trials and gave %v; want %d, and an error that names %q",
				name, saved, err, test.saved, test.where)
		}
	}
}

func TestANodeThatNeverReturnsIsNamedAndLeftBehind(t *testing.T) {
	defer func(usual time.Duration) { patience = usual }(patience)
	patience = 200 * time.Millisecond
	for where, test := range map[string]struct{ hangsIn, saved int64 }{
		"trial 7 of cell c": {7, 6}, "the error estimate of cell c": {30, 20},
	} {
		hung, release := make(chan struct{}), make(chan struct{})
		defer close(release)
		study := guessingStudy(t, 20, &experiments.Errors{RelativeError: 0.05}, func() {},
			inTrial(test.hangsIn, func() { close(hung); <-release }))
		ctx, interrupt := context.WithCancel(t.Context())
		defer interrupt()
		var warnings []string
		dir := t.TempDir()
		_, err := Run(ctx, study, dir, Options{Workers: 1, Warn: func(warning string) {
			if strings.HasPrefix(warning, where) {
				<-hung
				warnings = append(warnings, warning)
				interrupt()
			}
		}})
		stored, _ := openRun(t, dir).Totals()
		if !errors.Is(err, context.Canceled) || stored != test.saved || len(warnings) != 2 ||
			!strings.Contains(warnings[0], "max_steps") || !strings.Contains(warnings[1], "did not stop") {
			t.Errorf("%s hangs: got %v with %d trials stored and the warnings %q", where, err, stored, warnings)
		}
	}
}

func TestARunWhoseFilesVanishDoesNotSucceed(t *testing.T) {
	dir := t.TempDir()
	removeTrials := func() {
		parts, _ := filepath.Glob(filepath.Join(dir, "trials", "*.parquet"))
		if len(parts) == 0 || os.Remove(parts[0]) != nil {
			t.Errorf("could not remove one of the parts %v", parts)
		}
	}
	study := guessingStudy(t, 20, &experiments.Errors{RelativeError: 0.2}, func() {}, inTrial(30, removeTrials))
	if _, err := Run(t.Context(), study, dir, Options{Workers: 1}); err == nil || !strings.Contains(err.Error(), "has removed it") {
		t.Errorf("got %v, want an error that names the part", err)
	}
}

// Each node guesses 1 with the chance ¼, so two disagree with the chance ⅜.
func TestDisagreementIsCountedAlikeHoweverTheTrialsAreSplit(t *testing.T) {
	const trials, chance = 5000, 3.0 / 8
	study := guessingStudy(t, trials, nil, func() {}, func(int64) {})
	var mutex sync.Mutex
	var warnings []string
	run := func(dir string, workers int, shard results.Shard) {
		warn := func(warning string) { mutex.Lock(); warnings = append(warnings, warning); mutex.Unlock() }
		if _, err := Run(t.Context(), study, dir, Options{Workers: workers, Shard: shard, Warn: warn}); err != nil {
			t.Fatal(err)
		}
	}
	flagsOf := func(dir string) (flags []bool, cell *results.Cell) {
		folder := openRun(t, dir)
		err := folder.ReadAll(t.Context(), func(_ *results.Cell, batch *results.Batch) error {
			flags = append(flags, batch.Disagreed...)
			return nil
		})
		if _, mismatches, again := Recompute(t.Context(), folder, 50); errors.Join(err, again) != nil || mismatches != nil {
			t.Fatal(err, again, mismatches)
		}
		return flags, folder.Cells[0]
	}
	whole, thirds, halves, merged := t.TempDir(), t.TempDir(), t.TempDir(), t.TempDir()
	run(whole, 1, results.Shard{})
	want, cell := flagsOf(whole)
	if cell.Compared != trials || math.Abs(float64(cell.Disagreed)-trials*chance) > 4.5*math.Sqrt(trials*chance*(1-chance)) {
		t.Errorf("nodes disagree in %d of %d trials, want about %v of %d", cell.Disagreed, cell.Compared, trials*chance, trials)
	}
	if said := fmt.Sprintf("in %d of %d trials", cell.Disagreed, trials); len(warnings) != 1 || !strings.Contains(warnings[0], said) {
		t.Errorf("the run warned %q, want one warning with %q", warnings, said)
	}

	run(thirds, 3, results.Shard{Index: 2, Count: 3})
	run(halves, 2, results.Shard{Index: 1, Count: 2})
	// The two overlap, so the merge takes spans from their middle.
	if _, _, err := results.Merge(t.Context(), merged, []*results.Run{openRun(t, halves), openRun(t, thirds)}); err != nil {
		t.Fatal(err)
	}
	run(merged, 4, results.Shard{})
	if got, pieced := flagsOf(merged); !slices.Equal(got, want) || pieced.Disagreed != cell.Disagreed || pieced.Compared != trials {
		t.Errorf("shards, a merge and a resumed run count %d of %d, and one run %d; or they flag other trials",
			pieced.Disagreed, pieced.Compared, cell.Disagreed)
	}
}
