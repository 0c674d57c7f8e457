package protocol

import (
	"context"

	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
)

func init() { register("central", prepareCentral) }

// central is the centralised Chernoff test: one score for the whole network,
// with γ = x. It sends no messages.
type central struct {
	sensors   int
	threshold float64
	scores    []float64
}

func prepareCentral(_ context.Context, c *Config) (newPlayer, error) {
	return func(*probe.Bank) player {
		return &central{c.Model.Sensors(), probe.Reachable(c.LogInvCost), make([]float64, c.Model.Hypotheses())}
	}, nil
}

func (c *central) play(t *trial) {
	t.initialized()
	t.bank.StartAll()
	clear(c.scores)
	for {
		leader := t.bank.Best(0, c.scores)
		for l := range c.sensors {
			t.bank.Lead(l, leader)
		}
		if t.probeSilently(1) == 0 {
			return
		}
		t.bank.Totals(c.scores)
		if t.watcher != nil {
			t.reportProbes(c.judge)
		}
		if _, _, cleared := c.judge(0, leader); cleared {
			t.decide(None, leader)
			return
		}
	}
}

func (c *central) judge(_, leader int) (margin, threshold float64, cleared bool) {
	margin = marginOf(c.scores, leader)
	return margin, c.threshold, margin >= c.threshold
}
