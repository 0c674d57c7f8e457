package ranking_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/internal/studytest"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// race invents two protocols. On instance i, central takes 10·i·x steps and errs
// with probability exp(−x − i). dct takes three times as long, but its errors
// are exp(−2x − i).
func race(t *testing.T, xs []float64, spoil func(*experiments.Cell, *results.Trial)) *study.Totals {
	t.Helper()
	spec := studytest.Coin(xs...)
	spec.Instances, spec.Trials, spec.Grid[0].Protocol, spec.Grid[0].Sensors = 3, 20, []string{"central", "dct"}, []int{2}
	s := studytest.Invent(t, spec, 20, func(c *experiments.Cell, k int) (results.Trial, float64) {
		steps := int64(10*c.LogInvCost) * int64(c.Instance) * map[string]int64{"central": 1, "dct": 3}[c.Protocol]
		steps += int64(k%2*2 - 1) // a time that never varied would be taken to move in whole steps
		trial := results.Trial{Decision: int32(c.Truth), Steps: steps, TestSteps: steps}
		trial.Messages, trial.Numbers = 2*steps, 6*steps
		if spoil != nil {
			spoil(c, &trial)
		}
		return trial, 0
	})
	for _, c := range s.Cells {
		slope := map[string]float64{"central": 1, "dct": 2}[c.Protocol]
		c.Estimate = &results.ErrorEstimate{Status: results.Precise, LogError: -slope*c.LogInvCost - float64(c.Instance), SE: 0.01}
	}
	return s
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(b) }

func TestEachInstanceIsBroughtToTheTargetByItself(t *testing.T) {
	got := ranking.Problems(race(t, []float64{4, 10, 40}, nil).Cells)[0].AtError(math.Exp(-20))
	// central needs x = 20 − i, and so 10·i·(20 − i) steps; dct needs half of that x.
	central := (190.0 + 360 + 510) / 3
	if s := got[0]; s.Axes.Protocol != "central" || !near(s.Steps.Value, central) || !near(s.ChannelUses.Value, central) || !near(s.Axes.LogInvCost, 18) || s.Note != "" {
		t.Errorf("central at exp(−20): got %+v, want %v steps and channel uses at |log c| = 18, with no note", s, central)
	}
	if s := got[0]; !near(s.Numbers.Value, 3*central) || !near(s.Numbers.SE, 3*s.ChannelUses.SE) {
		t.Errorf("central sends %+v numbers, want three times its channel uses, %+v", s.Numbers, s.ChannelUses)
	}
	// The instances differ by a factor of three, and pairing takes all of that out.
	if s := got[1]; !near(s.Ratio.Value, 1.5) || s.Ratio.SE > 1e-9 || s.Steps.SE < 100 {
		t.Errorf("dct at exp(−20): got the ratio %+v and the time %+v, want exactly 1.5 and a wide time", s.Ratio, s.Steps)
	}
}

func TestTheUncertaintyOfTheErrorWidensTheTime(t *testing.T) {
	one := race(t, []float64{10, 40}, nil).Cells.Where(func(c *study.Cell) bool { return c.Instance == 1 })
	// Each truth's log error has 0.01, their mean 0.01/√2, and a nat is 10 steps.
	// The trials add 1/√19 under each truth.
	want := math.Hypot(0.1, 1/math.Sqrt(19)) / math.Sqrt2
	if s := ranking.Problems(one)[0].AtError(math.Exp(-30))[0]; !near(s.Steps.SE, want) {
		t.Errorf("at an error of exp(−30) the time's standard error is %v, want %v", s.Steps.SE, want)
	}
}

func TestNothingIsExtrapolated(t *testing.T) {
	for _, c := range []struct {
		xs        []float64
		logTarget float64
		steps     float64 // of dct, or NaN if it is not ranked
		says      string
	}{
		{[]float64{4, 10}, -40, math.NaN(), "does not reach the target: its error is 7.6e-10 at log_inv_cost = 10; ask for target_error = 4.25e-18 in place of costs, or add cost = 1e-10"},
		{[]float64{4, 10}, -21.5, math.NaN(), "on 1 of 3 instances, it does not reach"},
		{[]float64{20, 30}, -20, math.NaN(), "already below the target at its largest cost (2.1e-19 at log_inv_cost = 20); ask for target_error = 2.06e-9 in place of costs, or add cost = 0.002"},
		{[]float64{4, 10}, -0.5, 240, "add cost = 0.5 to tighten this time, which is an upper limit"},
		{[]float64{0.5, 10}, -0.5, 30, "already below the target at its fastest setting"},
	} {
		for _, s := range ranking.Problems(race(t, c.xs, nil).Cells)[0].AtError(math.Exp(c.logTarget)) {
			ranked := !math.IsNaN(c.steps)
			if s.Axes.Protocol == "dct" && (s.Ranked() != ranked || s.AtMost != ranked || ranked && !near(s.Steps.Value, c.steps) ||
				!ranked && !math.IsNaN(s.Ratio.Value) || !strings.Contains(s.Note, c.says)) {
				t.Errorf("want %v with %q, got %+v", c.steps, c.says, s)
			}
		}
	}
}

func TestAnUnfairCompetitorIsListedAndNotRanked(t *testing.T) {
	xs := []float64{4, 10, 40}
	truncated := race(t, xs, func(c *experiments.Cell, trial *results.Trial) {
		if c.Protocol == "central" && c.LogInvCost == 40 && c.Instance == 3 {
			studytest.CutOff(trial, nil)
		}
	}).Cells
	oneTruth := race(t, xs, nil).Cells.Where(func(c *study.Cell) bool { return c.Protocol == "dct" || c.Truth == 1 })
	for says, cells := range map[string]study.Cells{"40 of 360 trials are truncated": truncated, "under all 2 truths": oneTruth} {
		p := ranking.Problems(cells)[0]
		for _, got := range [][]*ranking.Standing{p.AtError(math.Exp(-12)), p.At(ranking.Level{LogInvCost: 4})} {
			if got[0].Axes.Protocol != "dct" || got[0].Ratio.Value != 1 || got[1].Ranked() || !strings.Contains(got[1].Note, says) {
				t.Errorf("want %q, got %+v and %+v", says, got[0], got[1])
			}
		}
	}
}

func TestEqualCostSaysWhatItHides(t *testing.T) {
	s := race(t, []float64{4, 10, 40}, nil)
	problems := ranking.Problems(s.Cells)
	if got := problems[0].At(ranking.Level{LogInvCost: 10}); !near(got[1].Ratio.Value, 3) || got[0].Note != "error 8.4e-06" || got[1].Note != "error 3.8e-10" {
		t.Errorf("at |log c| = 10: got %+v and %+v, want errors of 8.4e-06 and 3.8e-10, and a ratio of 3", got[0], got[1])
	}
	if level := ranking.BestLevel(problems); level.Error != 1e-6 {
		t.Errorf("the best level is %v, want an error of 1e-6", level)
	}
	for _, c := range s.Cells {
		c.Estimate = nil
	}
	problems = ranking.Problems(s.Cells)
	line := ranking.Rankings(problems, []ranking.Level{ranking.BestLevel(problems)}, nil)[0].Headlines()[0]
	if !strings.HasSuffix(line, "dct, which takes 3.00 times as long (3.00 to 3.00). Equal cost is not equal error.") {
		t.Errorf("with no estimates the headline is %q, want one at equal cost", line)
	}
}

func TestThePriorWeightsTimeAndError(t *testing.T) {
	s := race(t, []float64{10}, func(c *experiments.Cell, trial *results.Trial) {
		trial.Steps, trial.TestSteps = int64(100*c.Truth), int64(100*c.Truth)
	})
	for _, c := range s.Cells {
		c.Estimate.LogError = math.Log(1e-6 * float64(c.Truth))
	}
	for first, mean := range map[float64]float64{0.9: 1.1, 0: 2} {
		studytest.Must(s.SetPrior([]float64{first, 1 - first}))
		pooled, alone := studytest.Must(s.Summarize("truth", "instance"))[0], studytest.Must(s.Summarize("instance"))[0]
		if !near(pooled.Steps.Value, 100*mean) || !near(pooled.LogError, math.Log(1e-6*mean)) || pooled.Quantiles[1] != 100*math.Round(mean) || alone.Steps.Value != 100 {
			t.Errorf("prior %v: %+v, and truth 1 alone %+v", first, pooled, alone)
		}
	}
	for _, bad := range [][]float64{{1}, {0.9, 0.5}, {1.5, -0.5}, {math.NaN(), 1}} {
		if _, err := s.SetPrior(bad); err == nil {
			t.Errorf("the prior %v was accepted", bad)
		}
	}
}

func TestALoneInstanceIsPairedByTrial(t *testing.T) {
	spec := studytest.Coin(5)
	spec.Grid[0].Protocol, spec.Grid[0].Sensors, spec.Grid[0].Truth = []string{"central", "dct", "pairwise"}, []int{2}, []int{1}
	random := rand.New(rand.NewPCG(1, 1))
	shared := random.Perm(1000)
	s := studytest.Invent(t, spec, 1000, func(c *experiments.Cell, k int) (results.Trial, float64) {
		steps := map[string]int{"central": shared[k], "dct": 2 * shared[k], "pairwise": 3 * random.IntN(1000)}[c.Protocol]
		return results.Trial{Decision: 1, Steps: int64(steps)}, 6
	})
	got := ranking.Problems(s.Cells)[0].At(ranking.Level{LogInvCost: 5})
	// An estimate of a standard error from 32 batches is itself good to 1/√62.
	independent := got[2].Ratio.Value * math.Hypot(got[0].Steps.SE/got[0].Steps.Value, got[2].Steps.SE/got[2].Steps.Value)
	if got[1].Ratio.SE > 1e-9 || math.Abs(got[2].Ratio.SE/independent-1) > 4/math.Sqrt(62) {
		t.Errorf("in step: %+v; independent: %+v, want an error of %v", got[1].Ratio, got[2].Ratio, independent)
	}
}

func TestAnUnknownErrorLeadsWithTheRemedy(t *testing.T) {
	for _, lackFrom := range []float64{4, 10} {
		s := race(t, []float64{4, 10}, nil)
		for _, c := range s.Cells.Where(func(c *study.Cell) bool { return c.LogInvCost >= lackFrom }) {
			c.Estimate = nil
		}
		got, want := ranking.Problems(s.Cells)[0].AtError(1e-30)[0].Note, "the experiment has no [errors] section; add one"
		if !strings.HasPrefix(got, want) || !strings.Contains(got, "known only") {
			t.Errorf("with no estimates from |log c| = %v the note is %q, want it to begin with %q", lackFrom, got, want)
		}
	}
}

func TestACostFromAWideFirstSegmentIsCalledRough(t *testing.T) {
	for _, c := range []struct {
		xs    []float64
		rough bool
	}{{[]float64{0.7, 10}, true}, {[]float64{0.7, 4, 10}, false}, {[]float64{3, 40}, false}} {
		note := ranking.Problems(race(t, c.xs, nil).Cells)[0].AtError(math.Exp(-7))[0].Note
		if strings.Contains(note, "its cost is rough") != c.rough {
			t.Errorf("from |log c| = %v the note is %q; want a rough cost: %v", c.xs, note, c.rough)
		}
	}
}
