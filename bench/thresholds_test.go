package bench_test

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

const (
	fiveSensors = "trials = 40\n[model]\nfamily = 'gaussian'\n" +
		"mean = [[[0], [1.2]], [[0], [1]], [[0], [0.9]], [[0], [0.8]], [[0], [0.6]]]\n"
	oneSensor  = "trials = 40\n[model]\nfamily = 'gaussian'\nmean = [[[0], [2]]]\n"
	oneCoin    = "trials = 40\n[model]\nfamily = 'bernoulli'\np = [[[0.2], [0.8]]]\n"
	twoTargets = "target_false_alarm = 1e-6\ntarget_miss = 1e-2\n"
)

// alone is a sensor that decides for its leader as soon as its rule holds.
type alone struct{ stops func(*protocol.Self) bool }

func (alone) Reset()                                  {}
func (alone) Hear(*protocol.Self, []protocol.Message) {}

func (a alone) Act(self *protocol.Self) {
	if a.stops != nil {
		if self.Probe(self.Leader()); a.stops(self) {
			self.Decide(self.Leader())
		}
	}
}

var registerAwkward = sync.OnceFunc(func() {
	for name, stops := range map[string]func(self *protocol.Self, x float64) bool{
		"deadline": func(self *protocol.Self, x float64) bool {
			return self.Step() == 8 || self.Clears(self.Scores(), self.Leader(), x)
		},
		"quarter":   func(self *protocol.Self, x float64) bool { return self.Clears(self.Scores(), self.Leader(), x/4) },
		"symmetric": func(self *protocol.Self, x float64) bool { return math.Abs(self.Scores()[0]-self.Scores()[1]) >= x },
	} {
		must(0, protocol.Register(protocol.Definition{
			Name: name, Version: "1", Prepare: func(s *protocol.Setup) (func(int) protocol.Node, error) {
				return func(id int) protocol.Node {
					if id != 0 {
						return alone{}
					}
					return alone{func(self *protocol.Self) bool { return stops(self, s.LogInvCost) }}
				}, nil
			},
		}))
	}
})

// searched runs a study, and returns its cells and warnings.
func searched(t *testing.T, text string) (cells []*results.Cell, warnings string) {
	t.Helper()
	registerAwkward()
	dir := t.TempDir()
	run(t, loadText(t, text), dir, bench.Options{Warn: func(warning string) { warnings += warning }})
	return must(results.Open(t.Context(), dir)).Cells, warnings
}

// The exact thresholds solve the integral equation of the evidence. Wald's SPRT on one sensor with a mean
// of 2 has the error 0.32·exp(−x).
func TestThresholdsAreTheExactOnes(t *testing.T) {
	for text, want := range map[string][2]float64{
		fiveSensors + "[grid]\nprotocol = 'central'\ntarget_error = 1e-6":  {12.644, 12.644},
		fiveSensors + "[grid]\nprotocol = 'central'\n" + twoTargets:        {3.244, 12.634},
		oneSensor + "[grid]\nprotocol = 'quarter'\ntarget_error = 1e-4":    {32.29, 32.29},
		oneSensor + "[grid]\nprotocol = 'symmetric'\n" + twoTargets + "\n": {12.68, 12.68},
	} {
		cells, _ := searched(t, text)
		cell, found := cells[0], cells[0].Thresholds
		se := [2]float64{found.SE[0], max(found.SE[1], found.SE[0])}
		for j, got := range [2]float64{cell.LogInvCost, cell.LogInvCost * cell.K()} {
			if found.Outcome != results.Found || math.Abs(got-want[j]) > 4*se[j] || se[j] > 0.1*want[j] {
				t.Errorf("%s: got %+v; want the thresholds %v", cell.Describe(), found, want)
			}
		}
		if found.Single != (cell.Protocol == "symmetric") || found.Stepped || !(found.TimeShifts[0][0] > 0) {
			t.Errorf("%s: got %+v", cell.Describe(), found)
		}
	}
}

func TestAFixedSampleIsTheLeastThatMeetsBothTargets(t *testing.T) {
	// (z(1e-6) + z(1e-2))²/4.25 = 11.8 probes, and the binomial tails of the coin need 29.
	for model, probes := range map[string]float64{fiveSensors: 12, oneCoin: 29} {
		cells, _ := searched(t, model+"[grid]\nprotocol = 'fixed'\n"+twoTargets)
		cell, exponent := cells[0], map[string]float64{fiveSensors: 4.25 / 8, oneCoin: -math.Log(0.8)}[model]
		got := cell.LogInvCost*math.Pow(1+math.Sqrt(cell.K()), 2)/4/exponent + 0.5
		if doubt := 1.96 * cell.Thresholds.TimeShifts[0][0] * (got + 1); math.Abs(got-probes) > doubt+1e-6 || doubt > 2.1 {
			t.Errorf("%s: got %v ± %v probes; want %v", cell.Describe(), got, doubt, probes)
		}
	}
}

func TestALatticeGetsTheMiddleOfItsFirstStep(t *testing.T) {
	// At n steps of log 4 the error is 1/(1 + 4ⁿ), which first meets 1e-4 for n = 7.
	cells, _ := searched(t, oneCoin+"[grid]\nprotocol = 'central'\ntarget_error = 1e-4")
	if found := cells[0].Thresholds; !found.Stepped || math.Abs(found.LogInvCost/math.Log(4)-6.5) > 0.05 {
		t.Errorf("got %+v; want x = 6.5·log 4", found)
	}
}

func TestAFloorIsReported(t *testing.T) {
	cells, warnings := searched(t, oneSensor+"[grid]\nprotocol = 'deadline'\ntarget_error = 1e-6")
	floor := math.Log(math.Erfc(2) / 2) // Q(√8)
	if found := cells[0].Thresholds; found.Outcome != results.Floor || math.Abs(found.LogFloor-floor) > 0.6 ||
		!strings.Contains(warnings, "stops falling at about 0.00") {
		t.Errorf("got %+v and the warnings %q; want a floor of %.4f", found, warnings, math.Exp(floor))
	}
}

func TestASlackTargetKeepsLog2(t *testing.T) {
	cells, _ := searched(t, fiveSensors+"[grid]\nprotocol = 'dct'\n"+twoTargets)
	null, other := cells[0], cells[1]
	if null.Thresholds.Slack != [2]bool{true, false} || null.LogInvCost != math.Ln2 ||
		math.Abs(null.Estimate.LogError-math.Log(1e-6)) > 1 || other.Estimate.LogError > math.Log(1e-2) {
		t.Errorf("got %+v, with the errors %+v and %+v", null.Thresholds, null.Estimate, other.Estimate)
	}
}

func TestTrialsThatNeverEndMeetNoTarget(t *testing.T) {
	cells, warnings := searched(t, "max_steps = 3\n"+oneSensor+"[grid]\nprotocol = 'fixed'\ntarget_error = 1e-6")
	if found := cells[0].Thresholds; found.Outcome != results.NoEstimate || !strings.Contains(warnings, "raise max_steps") {
		t.Errorf("got %+v and the warnings %q", found, warnings)
	}
}

func TestRecordedRowsShowHowTheDesignFares(t *testing.T) {
	spec := loadText(t, oneSensor+"[grid]\nprotocol = 'central'\ntarget_error = 1e-3").Spec
	spec.Model.Actual = &experiments.Actual{Rows: experiments.Rows{{0, 3, 2.5}, {2, 2.1}}}
	dir := t.TempDir()
	run(t, must(experiments.Compile(spec)), dir, bench.Options{})
	export(t, dir) // which must be complete
	if cell := must(results.Open(t.Context(), dir)).Cells[0]; math.Abs(cell.LogInvCost-5.77) > 0.5 || cell.Estimate != nil {
		t.Errorf("got %+v and the estimate %+v; want x = 5.77 and none", cell.Thresholds, cell.Estimate)
	}
}

func TestThresholdsAreFoundOnTheAssumedModel(t *testing.T) {
	const grid = "[grid]\nprotocol = 'central'\ntarget_error = 1e-3\n"
	assumed, _ := searched(t, oneSensor+grid)
	actual, _ := searched(t, oneSensor+"[model.actual]\nmean = [[[0.6], [1.4]]]\n"+grid)
	if actual[0].LogInvCost != assumed[0].LogInvCost || actual[0].Estimate.LogError < math.Log(0.02) {
		t.Errorf("got x = %v and %+v; want x = %v, and a far larger error than the target",
			actual[0].LogInvCost, actual[0].Estimate, assumed[0].LogInvCost)
	}
}

func TestModelsThatAssumeTheSameSensorsShareASearch(t *testing.T) {
	model := func(name, mean string) string {
		return "[models." + name + "]\nfamily = 'gaussian'\nmean = [[[0], [" + mean + "]]]\n"
	}
	e := loadText(t, "trials = 40\n"+model("honest", "2")+model("other", "2.5")+model("lying", "2")+
		"actual.mean = [[[0.5], [2]]]\n[grid]\nprotocol = 'central'\ntarget_error = 1e-2")
	dir, searches := t.TempDir(), int64(0)
	run(t, e, dir, bench.Options{Progress: func(p bench.Progress) {
		if p.Thresholds {
			searches = p.Total
		}
	}})
	repeated, mismatches, err := bench.Options{}.RecomputeThresholds(t.Context(), must(results.Open(t.Context(), dir)), 3)
	if searches != 2 || repeated != 3 || mismatches != nil || err != nil {
		t.Errorf("%d searches gave %d thresholds, with %q and %v; want 2 that give 3", searches, repeated, mismatches, err)
	}
}

func withTargets(changes ...func(*experiments.Spec)) *experiments.Experiment {
	return study(append([]func(*experiments.Spec){func(s *experiments.Spec) {
		s.Instances, s.MaxSteps, s.Model.Hypotheses = 1, 0, 2
		s.Grid = []experiments.Block{
			{Protocol: []string{"central"}, Sensors: []int{2}, TargetError: []float64{1e-2}},
			{Protocol: []string{"sct"}, TargetFalseAlarm: []float64{1e-3}, TargetMiss: []float64{0.05}},
			{Protocol: []string{"sct"}, Cost: []float64{0.1}},
		}
	}}, changes...)...)
}

func TestShardsAndMergesFindTheSameThresholds(t *testing.T) {
	precise := func(s *experiments.Spec) { s.Precision = &experiments.Precision{RelativeError: 0.05} }
	for count, e := range map[int]*experiments.Experiment{3: withTargets(), 4: withTargets(precise)} {
		var folders []string
		together, merged := t.TempDir(), t.TempDir()
		for index := count; index >= 1; index-- {
			run(t, e, together, shard(index, count))
			if left := must(bench.UnfinishedShards(must(results.Open(t.Context(), together)), count)); slices.Contains(left, index) {
				t.Errorf("after shard %d of %d, %v are unfinished", index, count, left)
			}
			folders = append(folders, t.TempDir())
			run(t, e, folders[len(folders)-1], shard(index, count))
		}
		must(merge(t, merged, folders...))
		requireSameAsFresh(t, e, together)
		if !bytes.Equal(export(t, merged), export(t, together)) {
			t.Errorf("%d merged shards differ from those of one folder", count)
		}
	}
}

func TestResumingNeverSearchesAgain(t *testing.T) {
	e, dir := withTargets(), t.TempDir()
	run(t, e, dir, bench.Options{})
	want := export(t, dir)
	for _, lost := range []string{"trials", "thresholds", "errors"} {
		must(0, os.RemoveAll(filepath.Join(dir, lost)))
		run(t, e, dir, bench.Options{Progress: func(p bench.Progress) {
			if p.Thresholds {
				t.Errorf("the run searched again after losing %s/", lost)
			}
		}})
		if !bytes.Equal(export(t, dir), want) {
			t.Errorf("the records changed with the loss of %s/", lost)
		}
	}
	repeated, mismatches, err := bench.Options{}.RecomputeThresholds(t.Context(), must(results.Open(t.Context(), dir)), 5)
	if repeated != 2 || mismatches != nil || err != nil {
		t.Errorf("repeating the searches gave %d, %q and %v; want 2 that agree", repeated, mismatches, err)
	}
}

func TestTrialsAtOtherThresholdsNeverJoin(t *testing.T) {
	finer := withTargets(func(s *experiments.Spec) { s.Errors = &experiments.Errors{RelativeError: 0.1} })
	first, second := t.TempDir(), t.TempDir()
	run(t, withTargets(), first, bench.Options{})
	run(t, finer, second, bench.Options{})
	if _, err := merge(t, t.TempDir(), first, second); err == nil || !strings.Contains(err.Error(), "other thresholds") {
		t.Errorf("merging gave %v; want a refusal", err)
	}
	want := export(t, first)
	must(0, os.RemoveAll(filepath.Join(first, "trials")))
	must(0, os.CopyFS(filepath.Join(first, "trials"), os.DirFS(filepath.Join(second, "trials"))))
	warnings := ""
	run(t, finer, first, bench.Options{Warn: func(warning string) { warnings += warning }})
	if !bytes.Equal(export(t, first), want) || !strings.Contains(warnings, "has other thresholds") ||
		!strings.Contains(warnings, "keep the thresholds") {
		t.Errorf("the folder took in other trials, or did not say why not: %s", warnings)
	}
}
