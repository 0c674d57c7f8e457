package protocol

import (
	"context"

	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
)

func init() { register("sct", prepareSCT) }

// sct is the standard Chernoff test: one sensor, with γ = x, stops at its
// first preference.
type sct struct{}

func prepareSCT(_ context.Context, c *Config) (newPlayer, error) {
	return func(bank *probe.Bank) player {
		for i := range c.Model.Hypotheses() {
			bank.SetThreshold(0, i, c.LogInvCost)
		}
		return sct{}
	}, nil
}

func (sct) play(t *trial) {
	t.initialized()
	t.bank.StartAll()
	for t.probe(untilChange) > 0 {
		if preference := t.bank.Preferences()[0]; preference != None {
			t.decide(0, int(preference))
			return
		}
	}
}
