package protocol

import (
	"context"

	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
)

func init() { register("cct", prepareCCT) }

// cct is the consensus-based Chernoff test. The nodes agree on I, each tests
// with γ = x·v(i,ℓ)/Î(i), and a counter tells them when all prefer the same.
//
// Nothing that a testing node says matters to one that is still initializing,
// except that it has left. So initialization is played to its end first, and
// the test then joins in from the round after the first node left.
type cct struct {
	config    *Config
	consensus *consensus
	stopping  *stopping
	lossy     bool
	packets   int64 // the steps in a round of initialization
}

func prepareCCT(ctx context.Context, c *Config) (newPlayer, error) {
	wires, lossy := newWiring(c.Weights), c.Channel.Erasure > 0
	var shared *consensus
	if !lossy { // then initialization has no randomness, and is played once
		shared = newConsensus(c, wires)
		if err := shared.run(ctx, &links{}); err != nil {
			return nil, err
		}
	}
	return func(bank *probe.Bank) player {
		p := &cct{c, shared, newStopping(wires, lossy, 2), lossy, int64(c.Channel.Packets(c.Model.Hypotheses()))}
		if lossy {
			p.consensus = newConsensus(c, wires)
		} else {
			p.setThresholds(bank)
		}
		return p
	}, nil
}

func (p *cct) setThresholds(bank *probe.Bank) {
	for l, capability := range p.config.Strategy.Capability {
		for i, v := range capability {
			bank.SetThreshold(l, i, p.config.LogInvCost*v/p.consensus.total[l*len(capability)+i])
		}
	}
}

func (p *cct) play(t *trial) {
	if p.lossy {
		if t.err = p.consensus.run(t.ctx, &t.links); t.err != nil {
			return
		}
		p.setThresholds(t.bank)
	}
	p.stopping.reset()
	if !p.initialize(t) {
		return
	}
	for p.stopping.running > 0 {
		if !p.test(t, untilChange, stillIn) {
			return
		}
	}
	p.stopping.flush(t)
}

// initialize goes through the rounds of the agreement, and reports whether the
// test goes on.
func (p *cct) initialize(t *trial) bool {
	agreed := &p.consensus.agreement
	doomed, round := agreed.doomed(), int64(1)
	if t.watcher == nil { // until the first node leaves, all rounds cost the same
		alike, links := min(agreed.earliest-1, t.maxSteps/p.packets), int64(len(p.stopping.from))
		round, t.step = alike+1, alike*p.packets
		t.charge(t.step*links, alike*links*int64(p.consensus.hypotheses+1))
	}
	for ; round <= agreed.latest; round++ {
		for part := range p.packets {
			if testing := round > agreed.earliest && part == p.packets-1 && !doomed; testing && !p.test(t, 1, round) || !testing && !t.tick() {
				return false
			}
			p.sendEstimates(t, round, part)
		}
		for node, leftAt := range agreed.leftAt {
			if leftAt == round {
				p.stopping.start(t, node)
			}
		}
	}
	t.initialized()
	if doomed {
		t.result.Outcome = ZeroEstimate
	}
	return !doomed
}

// sendEstimates charges for one packet of (estimate, z) on each link of the
// nodes that are still in.
func (p *cct) sendEstimates(t *trial, round, part int64) {
	numbers := (int64(p.consensus.hypotheses+1) + part) / p.packets // the parts sum to M + 1
	for node, leftAt := range p.consensus.leftAt {
		if leftAt >= round {
			t.send(node, SentEstimate, p.stopping.degree(node), p.stopping.degree(node)*numbers)
		}
	}
}

// test lets the nodes that have left probe and broadcast. The round is stillIn
// once all have.
func (p *cct) test(t *trial, limit, round int64) bool {
	if !p.stopping.probe(t, limit) {
		return false
	}
	if p.lossy {
		p.drawLinks(t, round)
	}
	p.stopping.step(t, t.bank.Preferences())
	return true
}

// drawLinks agrees with the draws of initialization. A link between a testing
// node and one that is still in was down, or else that one would have left.
func (p *cct) drawLinks(t *trial, round int64) {
	agreed := &p.consensus.agreement
	for edge, ends := range p.stopping.edges {
		if opened := max(agreed.leftAt[ends[0]], agreed.leftAt[ends[1]]); round > opened {
			p.stopping.up[edge] = t.links.up()
		} else {
			p.stopping.up[edge] = round == opened && agreed.upOnLeaving[edge]
		}
	}
}
