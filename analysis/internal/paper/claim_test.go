package paper

import (
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/check"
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

func TestATheoremsRowSaysHowStrongItsEvidenceIs(t *testing.T) {
	spec := studytest.Coin(1e3, 1e4, 1e5)
	spec.Model.Table = append(spec.Model.Table, spec.Model.Table...) // I = 1
	spec.Grid[0].Protocol, spec.Grid[0].Topology, spec.Grid[0].Bits = []string{"cct"}, []string{"path"}, []int{62}
	theorem9 := &theorems[slices.IndexFunc(theorems, func(t theorem) bool { return t.number == 9 })]
	for _, c := range []struct {
		slope float64
		want  Status
		says  string
	}{
		{0.9, Reproduced, "the printed bound on the time is 1.11 times the fitted limit"},
		{0.02, Loose, "tests passed"},
		{1.3, NotReproduced, "8 failed"},
	} {
		s := studytest.Invent(t, spec, 1000, studytest.Sound(c.slope))
		p := &Paper{studies: map[string]*study.Totals{}, findings: map[string][]*check.Finding{"ci": studytest.Must(check.Run(t.Context(), s, check.Options{}))}}
		for _, name := range Experiments() {
			p.studies[name] = s
		}
		if got := p.theoremClaim(theorem9); got.Status != c.want || !strings.HasPrefix(got.Evidence, "Tested on ci: ") || !strings.Contains(got.Evidence, c.says) {
			t.Errorf("slope %v: want %s with %q, got %+v", c.slope, c.want, c.says, got)
		}
	}
}
