package protocol

import (
	"context"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
)

func init() { register("dct", prepareDCT) }

// prepareDCT sets up the decentralised Chernoff test. The centre returns the
// sum of the capabilities that it was sent, and each sensor takes its share of
// the threshold: γ = x·v(i,ℓ)/I(i).
func prepareDCT(_ context.Context, c *Config) (newPlayer, error) {
	total := c.centreTotal()
	return func(bank *probe.Bank) player {
		for l, capability := range c.Strategy.Capability {
			for i, v := range capability {
				bank.SetThreshold(l, i, c.LogInvCost*v/total[i])
			}
		}
		centre := newFusion(c, bank, len(total))
		centre.zeroEstimate = slices.Contains(total, 0)
		return centre
	}, nil
}

// centreTotal returns I as the centre knows it.
func (c *Config) centreTotal() []float64 {
	if c.Channel.Bits == 0 {
		return c.Strategy.Total
	}
	q, total := c.quantiser(), make([]float64, c.Model.Hypotheses())
	for i := range total {
		for _, capability := range c.Strategy.Capability {
			total[i] += q.level(capability[i])
		}
		total[i] *= q.spacing
	}
	return total
}
