package study_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/internal/studytest"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// Each cost is a separate sample. Under truth j the time is geometric, with P(N ≥ n + 1) = (0.3·j)ⁿ.
func TestSurvivalBandsCoverTheTruth(t *testing.T) {
	const samples = 200
	var xs []float64
	for k := range samples {
		xs = append(xs, float64(k+1))
	}
	random := rand.New(rand.NewPCG(1, 2))
	s := studytest.Invent(t, studytest.Coin(xs...), 300, func(c *experiments.Cell, _ int) (results.Trial, float64) {
		steps := int64(1)
		for random.Float64() < 0.3*float64(c.Truth) {
			steps++
		}
		return results.Trial{Decision: int32(c.Truth), Steps: steps, TestSteps: steps}, 1
	})
	for _, steps := range []int64{2, 4, 6} {
		truth, covered := (math.Pow(0.3, float64(steps-1))+math.Pow(0.6, float64(steps-1)))/2, 0
		for _, sample := range study.By(s.Cells, func(c *study.Cell) float64 { return c.LogInvCost }) {
			if slices.ContainsFunc(sample.Survival(), func(at study.Survival) bool {
				return at.Steps == steps && at.Low <= truth && truth <= at.High
			}) {
				covered++
			}
		}
		if least := 0.95*samples - 3*math.Sqrt(0.95*0.05*samples); float64(covered) < least {
			t.Errorf("the band at %d steps covers %d of %d samples; want at least %.0f", steps, covered, samples, least)
		}
	}
}

func TestSurvivalFollowsThePrior(t *testing.T) {
	s := studytest.Invent(t, studytest.Coin(3), 100, func(c *experiments.Cell, _ int) (results.Trial, float64) {
		return results.Trial{Decision: int32(c.Truth), Steps: int64(10 * c.Truth), TestSteps: int64(10 * c.Truth)}, 1
	})
	studytest.Must(s.SetPrior([]float64{0.75, 0.25}))
	curve := s.Cells.Survival()
	if len(curve) != 2 || curve[0].Steps != 10 || curve[0].Share != 1 ||
		curve[1].Steps != 20 || curve[1].Share != 0.25 {
		t.Errorf("the curve is %+v; want 1 at 10 steps, and 0.25 at 20", curve)
	}
}

func TestDecisionsCountsEveryEnding(t *testing.T) {
	s := studytest.Invent(t, studytest.Coin(3), 100, func(c *experiments.Cell, k int) (results.Trial, float64) {
		if c.Truth == 1 {
			return studytest.Spoilt(10, studytest.Wrongly)(c, k)
		}
		return studytest.Spoilt(25, studytest.CutOff)(c, k)
	})
	for k, want := range [][]int64{{0, 90, 10}, {4, 0, 96}} {
		if got := s.Cells[k : k+1].Decisions(); !slices.Equal(got, want) {
			t.Errorf("truth %d has %v truncated trials and decisions; want %v", k+1, got, want)
		}
	}
}
