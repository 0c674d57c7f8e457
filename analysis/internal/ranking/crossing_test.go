package ranking_test

import (
	"math"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/internal/studytest"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// curve invents a test that takes 100·x steps, give or take one, and has the given error at x.
func curve(t *testing.T, errs func(x float64) float64, xs ...float64) study.Cells {
	t.Helper()
	s := studytest.Invent(t, studytest.Coin(xs...), 20, func(c *experiments.Cell, k int) (results.Trial, float64) {
		return results.Trial{Decision: int32(c.Truth), Steps: int64(100*c.LogInvCost) + int64(k%2*2-1)}, 0
	})
	for _, c := range s.Cells {
		c.Weighted = nil
		c.Estimate = &results.ErrorEstimate{Status: results.Precise, LogError: math.Log(errs(c.LogInvCost)), SE: 0.01}
	}
	return s.Cells
}

func withFloor(x float64) float64 { return math.Exp(-x) + 3e-7 }

func TestAnIntervalHoldsTheTimeAcrossABend(t *testing.T) {
	for name, errs := range map[string]func(float64) float64{
		"a floor":      withFloor,
		"a slow start": func(x float64) float64 { return 1 / (1e3 + math.Exp(x)) },
		"a square":     func(x float64) float64 { return math.Exp(-3 - x*x/30) },
	} {
		for _, xs := range [][]float64{{4.6, 9.2, 18.4, 36.8}, {3, 6, 9, 12, 15, 18, 21}, {3, 8, 30}} {
			p := ranking.Problems(curve(t, errs, xs...))[0]
			for x := 5.3; x < 16; x++ {
				s := p.AtError(errs(x))[0]
				// Slopes that differ by less than 30% count as straight, which leaves up to 3% of the time.
				if !(s.StepsLow <= 103*x && s.StepsHigh >= 97*x) {
					t.Errorf("%s at |log c| = %v: got %.0f to %.0f steps with the note %q, want %.0f",
						name, xs, s.StepsLow, s.StepsHigh, s.Note, 100*x)
				}
			}
		}
	}
}

func TestAStraightCurveIsNotWidened(t *testing.T) {
	// The floor bends only the last segment, and the first shows that the second is straight.
	s := ranking.Problems(curve(t, withFloor, 4, 7, 10, 30))[0].AtError(withFloor(8))[0]
	if s.Note != "" || s.StepsHigh-s.StepsLow > 10 {
		t.Errorf("got %v to %v steps with the note %q, want a narrow interval and none", s.StepsLow, s.StepsHigh, s.Note)
	}
}

func TestAnErrorThatHasStoppedFallingGetsNoCost(t *testing.T) {
	for _, c := range []struct {
		what    string
		errs    func(float64) float64
		xs      []float64
		stalled bool
	}{
		{"a floor", withFloor, []float64{5, 18, 37}, true},
		{"a floor that is not reached", withFloor, []float64{5, 10}, false},
		{"a floor, and two close costs", withFloor, []float64{5, 18, 36, 37}, true},
		{"a slow fall", func(x float64) float64 { return 1e-3 * math.Exp(-x/4) }, []float64{5, 10, 20}, false},
		{"a flat start", func(float64) float64 { return 1e-3 }, []float64{0.7, 2.3}, false},
	} {
		s := ranking.Problems(curve(t, c.errs, c.xs...))[0].AtError(1e-9)[0]
		if s.Ranked() || strings.Contains(s.Note, "stopped falling") != c.stalled || strings.Contains(s.Note, "add cost") == c.stalled {
			t.Errorf("%s: the note is %q; want no rank, and a floor in place of a cost: %v", c.what, s.Note, c.stalled)
		}
	}
}

func TestTheChanceOfNoDecisionIsGivenWhereItMatters(t *testing.T) {
	for chance, noted := range map[float64]bool{2.5e-5: true, 1e-15: false} {
		cells := curve(t, func(x float64) float64 { return math.Exp(-x) }, 15, 25)
		for _, c := range cells {
			c.Estimate.LogUndecided, c.Estimate.UndecidedSE = math.Log(chance), 0.1
		}
		p := ranking.Problems(cells)[0]
		for _, s := range []*ranking.Standing{p.AtError(1e-9)[0], p.At(ranking.Level{LogInvCost: 25})[0]} {
			if strings.Contains(s.Note, "with chance") != noted || noted && !strings.Contains(s.Note, "2.5e-05") || !s.Ranked() {
				t.Errorf("at %v, with a chance of %v, the note is %q; want the chance in it: %v", s.Level, chance, s.Note, noted)
			}
		}
	}
}

func TestNoRankBelowTheRateOfDisagreement(t *testing.T) {
	cells := curve(t, func(x float64) float64 { return math.Exp(-x) / 100 }, 1, 10)
	for _, c := range cells {
		c.Disagreed, c.Compared = 1, 10_000
	}
	for target, ranked := range map[float64]bool{1e-3: true, 1e-5: false} {
		s := ranking.Problems(cells)[0].AtError(target)[0]
		if s.Ranked() != ranked || !strings.Contains(s.Note, "disagree in 0.01% of the trials") {
			t.Errorf("at %v: got %v steps with the note %q; want the rate, and a rank: %v", target, s.Steps.Value, s.Note, ranked)
		}
	}
}
