package study_test

import (
	"math"
	"slices"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/internal/studytest"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

func TestPooledErrorIncludesTheSpreadBetweenInstances(t *testing.T) {
	spec := studytest.Coin(5)
	spec.Instances = 3
	s := studytest.Invent(t, spec, 1000, func(c *experiments.Cell, k int) (results.Trial, float64) {
		return results.Trial{Decision: int32(c.Truth), Steps: int64(100*c.Instance + k%2*2 - 1)}, 6
	})
	one, pooled := studytest.Must(s.Summarize())[0], studytest.Must(s.Summarize("instance", "truth"))
	if one.Steps.Value != 100 || math.Abs(one.Steps.SE-1/math.Sqrt(999)) > 1e-12 || !slices.Equal(one.Quantiles, []float64{99, 99, 101, 101, 101}) {
		t.Errorf("one cell of 99 and 101 steps: got %+v, want a mean of 100 ± 1/√999", one)
	}
	if s := pooled[0]; len(pooled) != 1 || s.Trials != 6000 || s.Steps.Value != 200 || math.Abs(s.Steps.SE-100/math.Sqrt(3)) > 1e-9 {
		t.Errorf("instances of 100, 200 and 300 steps: got %+v, want one row of 200 ± 100/√3", s)
	}
}

func TestRiskSaysWhichErrorItUses(t *testing.T) {
	alone := studytest.Coin(5)
	alone.Grid[0].Truth = []int{1}
	flat := func(c *experiments.Cell, _ int) (results.Trial, float64) {
		return results.Trial{Decision: int32(c.Truth), Steps: 10}, c.LogInvCost + math.Ln2
	}
	for _, c := range []struct {
		study  *study.Totals
		source study.ErrorSource
		term   float64
	}{
		{studytest.Invent(t, studytest.Coin(1e4), 1000, flat), study.Weighted, 0.5}, // c itself underflows
		{studytest.Invent(t, studytest.Coin(5), 20, flat), study.WeightedUnreliable, 0.5},
		{studytest.Invent(t, alone, 1000, flat), study.NoneCounted, 0},
		{studytest.Invent(t, studytest.Coin(5), 1000, studytest.Spoilt(20, studytest.Wrongly)), study.Counted, math.Exp(5) / 20}, // the counts refute the weights
		{studytest.Invent(t, studytest.Coin(5), 1000, studytest.Spoilt(100, studytest.CutOff)), study.Counted, math.Exp(5) / 100},
	} {
		if s := studytest.Must(c.study.Summarize())[0]; s.ErrorEstimate != c.source || math.Abs(s.RiskPerCost.Value-s.Steps.Value-c.term) > 1e-9 {
			t.Errorf("want %s with %v, got %+v", c.source, c.term, s)
		}
	}
}
