package builtin

import (
	"context"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
)

func init() { register("central", prepareCentral, restateTotal) }

// central is the centralised Chernoff test: one score for the whole network,
// with γ = x. It sends no messages.
type central struct {
	sensors, leader int
	threshold       engine.Threshold
	scores          []float64
}

// pooled plays central as the standard test, on a bank that has pooled its sensors.
// That is exact for so many steps; a longer trial must be played again by central.
type pooled struct {
	sct
	exactSteps int64
}

func prepareCentral(_ context.Context, c *engine.Config) (engine.NewPlayer, error) {
	return func(bank *probe.Bank) engine.Player {
		if exactSteps := bank.Pool(c.LogInvCost); exactSteps > 0 {
			return &pooled{exactSteps: exactSteps}
		}
		return &central{c.Model.Sensors(), engine.None, c.Threshold(), make([]float64, c.Model.Hypotheses())}
	}, nil
}

func (p *pooled) Begin(t *engine.Trial) int64 { return min(p.sct.Begin(t), p.exactSteps) }

func (p *pooled) Resume(t *engine.Trial, steps int64) int64 {
	limit := p.sct.Resume(t, steps)
	if limit > 0 && t.Step == p.exactSteps {
		t.Err = engine.ErrPlayAlone
	}
	return min(limit, p.exactSteps-t.Step)
}

func (c *central) Begin(t *engine.Trial) int64 {
	t.Initialized()
	t.Bank.StartAll()
	clear(c.scores)
	return c.goOn(t, engine.Standing{})
}

func (c *central) Resume(t *engine.Trial, _ int64) int64 {
	t.Bank.Totals(c.scores)
	if t.Watched() {
		t.ReportProbes(c.judge)
	}
	standing := c.threshold.Judge(c.scores, c.leader)
	if standing.Cleared() {
		t.Decide(engine.None, c.leader)
		return 0
	}
	return c.goOn(t, standing)
}

// goOn replaces a leader that has lost its margin. It returns the fewest steps in which the
// margin could reach 0 or the threshold, since nothing needs adding up before then.
func (c *central) goOn(t *engine.Trial, s engine.Standing) int64 {
	if s.Lead <= 0 {
		c.leader = t.Bank.Best(0, c.scores)
		for l := range c.sensors {
			t.Bank.Lead(l, c.leader)
		}
	}
	if room, largest := min(s.Lead, s.Needed-s.Margin), t.Bank.LargestStep(); room > largest {
		return 1 + int64(min(room/largest, engine.WorkBetweenChecks))
	}
	return 1
}

func (c *central) judge(_, leader int) (margin, threshold float64, cleared bool) {
	s := c.threshold.Judge(c.scores, leader)
	return s.Margin, s.Needed, s.Cleared()
}
