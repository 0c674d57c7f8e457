package paper

import (
	"slices"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/figure"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/internal/studytest"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

func TestClaimsFollowTheRecords(t *testing.T) {
	spec := studytest.Coin(1, 2, 3, 4)
	spec.Instances, spec.Grid[0].Protocol, spec.Grid[0].Sensors = 3, []string{"dct"}, []int{2, 4}
	for want, fallsAt := range map[string][]float64{
		"at every cost tried, from |log c| = 1 to |log c| = 4":    {1, 2, 3, 4},
		"only at |log c| = 1 and from |log c| = 3 to |log c| = 4": {1, 3, 4},
		"at no cost tried": nil,
	} {
		s := studytest.Invent(t, spec, 100, func(c *experiments.Cell, _ int) (results.Trial, float64) {
			steps := 50 + c.Instance
			if slices.Contains(fallsAt, c.LogInvCost) {
				steps -= c.Sensors
			}
			return results.Trial{Decision: int32(c.Truth), Steps: int64(steps)}, 99
		})
		if got := holding(s.Cells, func(at study.Cells) bool { return always(-1, trend(at, figure.OverSensors, simulatedRisk)) }); got.String() != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
