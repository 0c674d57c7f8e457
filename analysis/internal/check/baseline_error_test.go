package check

import (
	"math"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/internal/studytest"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory/estimator"
)

func TestTheBaselineHoldsTheEstimateOfTheError(t *testing.T) {
	with := func(factor, target float64, version int) *study.Totals {
		s := coin(t, 1000, studytest.Sound(2), func(s *experiments.Spec) {
			s.Grid[0].LogInvCost, s.Grid[0].Truth = []float64{40}, []int{1}
		})
		if factor > 0 {
			s.Cells[0].Estimate = &results.ErrorEstimate{
				Status: results.Precise, LogError: -41 + math.Log(factor), SE: 0.02,
				Target: target, Version: version, Method: estimator.Particles,
			}
		}
		return s
	}
	today := summaryCSV(with(1, 0.05, 1))
	released := strings.Replace(today, ",estimator", ",remark", 1)
	for _, c := range []struct {
		what, baseline string
		run            *study.Totals
		want           string
	}{
		{"the same estimate", today, with(1, 0.05, 1), "estimate pass"},
		{"the same estimator, 1% off", today, with(1.01, 0.05, 1), "estimate fail"},
		{"another precision, 5% off", today, with(1.05, 0.1, 1), "log_error pass"},
		{"another version, 5% off", today, with(1.05, 0.05, 2), "log_error pass"},
		{"another version, a third", today, with(1./3, 0.05, 2), "log_error fail"},
		{"a released baseline", released, with(1, 0.05, 1), "log_error pass"},
		{"a released baseline, a third", released, with(1./3, 0.05, 1), "log_error fail"},
		{"no estimate", today, with(0, 0, 0), "log_error inconclusive"},
	} {
		if got, want := outcomes(t, c.run, c.baseline), c.want+", records pass"; got != want {
			t.Errorf("%s: got %q, want %q", c.what, got, want)
		}
	}
}
