package ranking_test

import (
	"math"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/studytest"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// staircase invents a test on continuous sensors that rounds |log c| up to a multiple of 4.
// It then errs with probability exp(−x), and takes x/2 steps, give or take the spread.
func staircase(t *testing.T, spread int, xs ...float64) *ranking.Problem {
	t.Helper()
	rounded := func(c *experiments.Cell) float64 { return 4 * math.Ceil(c.LogInvCost/4) }
	s := studytest.Invent(t, studytest.Coin(xs...), 20, func(c *experiments.Cell, k int) (results.Trial, float64) {
		return results.Trial{Decision: int32(c.Truth), Steps: int64(rounded(c)/2) + int64(spread*(k%2*2-1))}, 0
	})
	for _, c := range s.Cells {
		c.Estimate = &results.ErrorEstimate{Status: results.Precise, LogError: -rounded(c.Cell.Cell), SE: 0.01}
	}
	return ranking.Problems(s.Cells)[0]
}

func TestJumpsThatTheSensorsDoNotShow(t *testing.T) {
	for _, c := range []struct {
		what    string
		problem *ranking.Problem
		steps   float64
		says    string
	}{
		{"a time that never varies", staircase(t, 0, 8, 40), 7, "whole number of steps"},
		{"two costs with the same trials", staircase(t, 1, 4, 9, 12, 16), 8, "the same trials"},
		{"a jump between two close costs", staircase(t, 1, 4, 9, 12, 12.05), 8, "the same trials"},
	} {
		s := c.problem.AtError(math.Exp(-13))[0]
		if !near(s.Steps.Value, c.steps) || !s.MayJump || !strings.Contains(s.Note, c.says) {
			t.Errorf("%s: got %v steps with the note %q, want %v with %q", c.what, s.Steps.Value, s.Note, c.steps, c.says)
		}
	}
}
