package analysis_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

const fiveSensors = "[model]\nfamily = 'gaussian'\nmean = [[[0], [1.2]], [[0], [1]], [[0], [0.9]], [[0], [0.8]], [[0], [0.6]]]\n"

// exactTimes are those of central on [fiveSensors], at a false alarm of 1e-6 and a miss of 1e-2. They come
// from the integral equation of its evidence.
var exactTimes = map[string]float64{"steps_null": 2.583, "steps_alternative": 6.716, "steps": (2.583 + 6.716) / 2}

// figuresOf returns a standing's numbers by the names of their columns. An empty one is NaN.
func figuresOf(c *analysis.Comparison, s *analysis.Standing) map[string]float64 {
	figures := map[string]float64{}
	for _, column := range c.Columns() {
		value := column.Value(s)
		figures[column.Name] = value.Real
		if value.Null {
			figures[column.Name] = math.NaN()
		}
	}
	return figures
}

func compareWhere(t *testing.T, run *results.Run, target float64, keep func(*experiments.Cell) bool) *analysis.Comparison {
	t.Helper()
	return must(must(analysis.ReadWhere(t.Context(), run, keep)).Compare(target))
}

// testTargetCoverage takes the instances of one model for independent studies, each with a search of its own.
func testTargetCoverage(t *testing.T, studies, trials, least int) {
	t.Helper()
	run := simulate(t, fmt.Sprintf("trials = %d\ninstances = %d\n%s[grid]\nprotocol = 'central'\n"+
		"target_false_alarm = 1e-6\ntarget_miss = 1e-2\n", trials, studies, fiveSensors))
	covered := map[string]int{}
	for k := range studies {
		c := compareWhere(t, run, 0, func(c *experiments.Cell) bool { return c.Instance == k+1 })
		got := figuresOf(c, c.Standings[0])
		for name, exact := range exactTimes {
			if got[name+"_low"] <= exact && exact <= got[name+"_high"] && got[name+"_high"]-got[name+"_low"] < 0.2*exact {
				covered[name]++
			}
		}
	}
	t.Logf("of %d intervals, these hold the exact time: %v", studies, covered)
	for name := range exactTimes {
		if covered[name] < least {
			t.Errorf("%d of %d intervals of %s are narrow and hold the exact time, want at least %d", covered[name], studies, name, least)
		}
	}
}

// With so many trials, most of an interval's width is the search's.
func TestATimeAtTwoTargetsIsCovered(t *testing.T) { testTargetCoverage(t, 10, 10_000, 7) }

func TestTargetsGiveARanking(t *testing.T) {
	run := simulate(t, fiveSensors+`
[[grid]]
protocol = ["central", "dct"]
target_false_alarm = 1e-6
target_miss = 1e-2
[[grid]]
protocol = "central"
target_error = [1e-3, 1e-6]
[[grid]]
protocol = "central"
log_inv_cost = [3, 4]
asymmetry = 4
`)
	all := func(*experiments.Cell) bool { return true }
	// find returns the row of a protocol whose asymmetry is not set by hand.
	find := func(c *analysis.Comparison, protocol, column string, target float64) (map[string]float64, string) {
		for _, s := range c.Standings {
			if row := figuresOf(c, s); s.Cell.Protocol == protocol && row[column] == target && row["asymmetry"] != 4 {
				return row, s.Note
			}
		}
		t.Fatalf("no row of %s has %s = %v", protocol, column, target)
		return nil, ""
	}
	own := compareWhere(t, run, 0, all)
	central, note := find(own, "central", "target_miss", 1e-2)
	for name, want := range map[string][2]float64{ // a value, and the log of the factor that four standard errors allow
		"false_alarm": {1e-6, 0.8}, "miss": {1e-2, 0.8}, "threshold": {3.244, 0.2}, "threshold_null": {12.634, 0.06},
		"observations_per_sensor": {central["steps"], 1e-9}, "ratio": {1, 0},
	} {
		if !(math.Abs(math.Log(central[name]/want[0])) <= want[1]) || note != "" {
			t.Errorf("central's %s is %v, with the note %q; want about %v, and none", name, central[name], note, want[0])
		}
	}
	if dct, note := find(own, "dct", "target_miss", 1e-2); !(dct["ratio"] > 2 && dct["miss"] < 5e-3) || !strings.Contains(note, "least threshold") {
		t.Errorf("dct has a ratio of %v, a miss of %v and the note %q; want a rank, and a slack miss", dct["ratio"], dct["miss"], note)
	}

	rare, _ := find(own, "central", "target_error", 1e-6)
	common, _ := find(own, "central", "target_error", 1e-3)
	if asked, _ := find(compareWhere(t, run, 1e-6, all), "central", "target_error", 1e-6); asked["steps"] != rare["steps"] {
		t.Errorf("asked for 1e-6, central takes %v steps; want those of its target, %v", asked["steps"], rare["steps"])
	}
	between := compareWhere(t, run, 1e-4, all)
	if row, _ := find(between, "central", "target_error", 1e-4); !(common["steps"] < row["steps"] && row["steps"] < rare["steps"]) || row["asymmetry"] != 1 {
		t.Errorf("at 1e-4 central takes %v steps at k = %v; want equal thresholds, and a time between its targets'", row["steps"], row["asymmetry"])
	}
	for _, s := range between.Standings[1:] {
		if !math.IsNaN(s.Steps.Value) || !strings.Contains(s.Note, "target_") {
			t.Errorf("%s is ranked at 1e-4, or its note %q names no target; its thresholds differ", s.Cell.Describe(), s.Note)
		}
	}

	oneTruth := compareWhere(t, run, 0, func(c *experiments.Cell) bool { return c.Truth == 1 && !c.HasTarget() })
	if warnings := strings.Join(oneTruth.Warnings, "\n"); !strings.Contains(warnings, "target_false_alarm and target_miss") {
		t.Errorf("under one truth the warnings are %q, want them to point to the two targets", warnings)
	}
}

func TestTargetsPoolOverInstances(t *testing.T) {
	study := studyOf(t, "instances = 3\ntrials = 200\n[grid]\nprotocol = 'central'\nsensors = 2\ntarget_false_alarm = 1e-4\ntarget_miss = 1e-2\n")
	var x, kx float64
	for _, s := range must(study.Summarize("truth")) {
		x, kx = x+s.Cell.LogInvCost/3, kx+s.Cell.K()*s.Cell.LogInvCost/3
	}
	pooled, standings := must(study.Summarize("truth", "instance")), must(study.Compare(0)).Standings
	if len(pooled) != 1 || len(standings) != 1 {
		t.Fatalf("got %d summaries and %d standings, want one of each", len(pooled), len(standings))
	}
	for _, cell := range []experiments.Cell{pooled[0].Cell, standings[0].Cell} {
		if math.Abs(cell.LogInvCost-x) > 1e-9 || math.Abs(cell.K()-kx/x) > 1e-9 {
			t.Errorf("got x = %v and k = %v, want %v and %v, from the means of x and kx", cell.LogInvCost, cell.K(), x, kx/x)
		}
	}
	for _, f := range must(study.Check(t.Context(), analysis.CheckOptions{})) {
		if f.Fails(true) {
			t.Errorf("%s is %s: %s", f.Label(), f.Verdict, f.Reason)
		}
	}
}

func TestAFloorAndOneThreshold(t *testing.T) {
	standings := must(studyOf(t, "[model]\nfamily = 'gaussian'\nmean = [[[0], [2]]]\n[grid]\nprotocol = 'guarded'\nsensors = 1\n"+
		"last = [5, 100]\ntarget_false_alarm = 1e-4\ntarget_miss = 1e-2\n").Compare(0)).Standings
	if s := standings[0]; s.Ratio.Value != 1 || !strings.Contains(s.Note, "one threshold") {
		t.Errorf("with a far deadline: got a ratio of %v and the note %q, want a rank and one threshold", s.Ratio.Value, s.Note)
	}
	if s := standings[1]; !math.IsNaN(s.Steps.Value) || !strings.Contains(s.Note, "stops falling") {
		t.Errorf("with a near deadline: got %v steps and the note %q, want no rank and a floor", s.Steps.Value, s.Note)
	}
}

func TestAParameterKeepsTheNameOfAYoungerColumn(t *testing.T) {
	c := must(studyOf(t, "trials = 50\n[model]\nfamily = 'gaussian'\nmean = [[[0], [2]]]\n"+
		"[grid]\nprotocol = 'clashing'\nsensors = 1\ncost = 0.1\n").Compare(0))
	row := figuresOf(c, c.Standings[0])
	if _, hasLimit := row["miss_high"]; hasLimit || row["miss"] != 7 || row["threshold"] != 8 || len(row) != len(c.Columns()) {
		t.Errorf("got %v in %d columns; want each name once, the parameters' values, and no limits of the miss", row, len(c.Columns()))
	}
}
