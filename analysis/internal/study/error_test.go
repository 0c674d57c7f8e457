package study_test

import (
	"math"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/internal/studytest"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

func TestBestErrorIsTheMostPreciseThatCanBeTrusted(t *testing.T) {
	spread := studytest.Spoilt(200, func(_ *results.Trial, llr *float64) { *llr -= 9 })
	mismatched := studytest.Coin(7)
	mismatched.Model.Actual = &experiments.Actual{Table: [][][][]float64{{{{0, 2}}, {{1, 2}}}}}
	estimate := func(se float64) *results.ErrorEstimate {
		return &results.ErrorEstimate{Status: results.Precise, LogError: -7.9, SE: se}
	}
	for _, c := range []struct {
		what     string
		spec     experiments.Spec
		maker    studytest.Maker
		estimate *results.ErrorEstimate
		want     study.ErrorSource
		why      string
	}{
		{"one counted error", studytest.Coin(7), studytest.Spoilt(1000, studytest.Wrongly), nil, study.Weighted, ""},
		{"counts that refute the weights", studytest.Coin(7), studytest.Spoilt(50, studytest.Wrongly), nil, study.Counted, ""},
		{"a coarse estimate", studytest.Coin(7), studytest.Sound(2), estimate(0.1), study.Weighted, ""},
		{"a fine estimate", studytest.Coin(7), studytest.Sound(2), estimate(0.001), study.Estimated, ""},
		{"heavy weights", studytest.Coin(7), spread, nil, "", "reweighting is unreliable"},
		{"heavy weights and an estimate", studytest.Coin(7), spread, estimate(0.1), study.Estimated, ""},
		{"a truncated trial", studytest.Coin(7), studytest.Spoilt(1000, studytest.CutOff), estimate(0.001), "", "truncated"},
		{"many truncated trials", studytest.Coin(7), studytest.Spoilt(50, studytest.CutOff), estimate(0.001), study.Counted, ""},
		{"mismatch", mismatched, studytest.Sound(2), nil, "", "reweighting does not hold"},
	} {
		s := studytest.Invent(t, c.spec, 1000, c.maker)
		s.Cells[0].Estimate = c.estimate
		got := studytest.Must(s.Summarize())[0]
		if got.LogErrorSource != c.want || !strings.Contains(got.ErrorNote, c.why) || math.IsNaN(got.LogError) != (c.want == "") || !(got.LogErrorLimit < 0) ||
			c.want != "" && got.ErrorEstimate != c.want || math.IsNaN(got.WeightedErrorRate.SE) == got.WeightedReliable {
			t.Errorf("%s: want %q with %q, got %+v", c.what, c.want, c.why, got)
		}
	}
}

// With three hypotheses, truth 1 can be mistaken for 2 or 3. Here the weights from
// 2 are tame, and those from 3 are tiny with a heavy tail, so the sum looks reliable.
func TestReweightingThatMissesAWrongDecisionIsNotTrusted(t *testing.T) {
	spec := studytest.Coin(20)
	spec.Model.Table[0] = append(spec.Model.Table[0], [][]float64{{2, 1}})
	spec.Grid[0].Protocol, spec.Grid[0].Sensors = []string{"central", "dct"}, []int{2}
	s := studytest.Invent(t, spec, 1000, func(c *experiments.Cell, k int) (results.Trial, float64) {
		trial, llr := studytest.Sound(2)(c, k)
		if c.Truth == 3 {
			llr += 30 + float64(k)/4
		}
		return trial, llr
	})
	for _, got := range studytest.Must(s.Summarize()) {
		// Only central's weights are known to stay below c.
		if trusted := got.LogErrorSource == study.Weighted; got.Cell.Truth == 1 &&
			(got.WeightedReliable != trusted || trusted != (got.Cell.Protocol == "central")) {
			t.Errorf("%s: the source is %q and weighted_reliable is %v; want only central's weights trusted",
				got.Cell.Protocol, got.LogErrorSource, got.WeightedReliable)
		}
	}
}

func TestPooledIntervalUsesStudentsT(t *testing.T) {
	spec := studytest.Coin(5)
	spec.Instances = 4
	s := studytest.Invent(t, spec, 10, func(c *experiments.Cell, _ int) (results.Trial, float64) {
		return results.Trial{Decision: int32(c.Truth), Steps: int64(c.Instance)}, 6
	})
	pooled := studytest.Must(s.Summarize("instance", "truth"))[0]
	for _, column := range study.SummaryColumns[study.ErrorSource]() {
		if sign, ours := map[string]float64{"steps_low": -1, "steps_high": 1}[column.Name]; ours {
			if want := 2.5 + sign*3.182446*pooled.Steps.SE; math.Abs(column.Value(pooled).Real-want) > 1e-5 {
				t.Errorf("%s is %v, want %v", column.Name, column.Value(pooled).Real, want)
			}
		}
	}
}

func TestACellsFiguresDoNotDependOnTheSelectionOrTheCores(t *testing.T) {
	whole := studytest.Invent(t, studytest.Coin(3, 7), 40_000, studytest.Spoilt(997, studytest.Wrongly))
	want := studytest.Must(whole.Summarize())[3]
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, cores := range []int{1, 5} {
		runtime.GOMAXPROCS(cores)
		one := studytest.Must(study.ReadWhere(t.Context(), whole.Run, func(c *experiments.Cell) bool { return c.ID == want.Cell.ID }))
		if got := studytest.Must(one.Summarize()); len(got) != 1 || !reflect.DeepEqual(got[0], want) || len(one.LeftOut) != 3 {
			t.Errorf("on %d cores got %+v, want %+v", cores, got[0], want)
		}
	}
}
