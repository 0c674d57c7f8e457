package builtin

import (
	"context"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/bench/protocol/internal/rare/particles"
	"github.com/chernoff/chernoff/theory/estimator"
)

func init() { register("cct", prepareCCT, restateCCT) }

// cct is the consensus-based Chernoff test. The nodes agree on I, each tests
// with γ = x·v(i,ℓ)/Î(i), and a counter tells them when all prefer the same.
//
// Nothing that a testing node says matters to one that is still initializing,
// except that it has left. So initialization is played to its end first, and
// the test then joins in from the round after the first node left.
type cct struct {
	config    *engine.Config
	consensus *consensus
	stopping  *stopping
	lossy     bool
	packets   int64 // the steps in a round of initialization
	round     int64 // of initialization, or stillIn after the last
}

func prepareCCT(ctx context.Context, c *engine.Config) (engine.NewPlayer, error) {
	wires, lossy := newWiring(c.Weights), c.Channel.Erasure > 0
	var shared *consensus
	if !lossy { // then initialization has no randomness, and is played once
		shared = newConsensus(c, wires)
		if err := shared.run(ctx, &engine.Links{}); err != nil {
			return nil, err
		}
	}
	return func(bank *probe.Bank) engine.Player {
		p := &cct{
			config: c, consensus: shared, stopping: newStopping(wires, lossy, 2),
			lossy: lossy, packets: int64(c.Channel.Packets(c.Model.Hypotheses())),
		}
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

func (p *cct) Begin(t *engine.Trial) int64 {
	if p.lossy {
		if t.Err = p.consensus.run(t.Ctx, &t.Links); t.Err != nil {
			return 0
		}
		p.setThresholds(t.Bank)
	}
	p.stopping.reset()
	if p.round = 1; !t.Watched() { // until the first node leaves, all rounds cost the same
		alike, links := min(p.consensus.earliest-1, t.MaxSteps/p.packets), int64(len(p.stopping.from))
		p.round, t.Step = alike+1, alike*p.packets
		t.Charge(t.Step*links, alike*links*int64(p.consensus.hypotheses+1))
	}
	return p.initialize(t)
}

// initialize goes through the rounds of the agreement, until some node probes.
// Those that have left do so in the last step of each round.
func (p *cct) initialize(t *engine.Trial) int64 {
	agreed := &p.consensus.agreement
	for ; p.round <= agreed.latest; p.endRound(t) {
		for part := range p.packets - 1 {
			if !t.Tick() {
				return 0
			}
			p.sendEstimates(t, part)
		}
		if p.round > agreed.earliest && !agreed.doomed() {
			return 1
		}
		if !t.Tick() {
			return 0
		}
	}
	if t.Initialized(); agreed.doomed() {
		t.Result.Outcome = engine.ZeroEstimate
		return 0
	}
	p.round = stillIn
	return p.goOn(t)
}

func (p *cct) endRound(t *engine.Trial) {
	p.sendEstimates(t, p.packets-1)
	for node, leftAt := range p.consensus.leftAt {
		if leftAt == p.round {
			p.stopping.start(t, node)
		}
	}
	p.round++
}

// Resume lets the nodes that have left broadcast.
func (p *cct) Resume(t *engine.Trial, steps int64) int64 {
	t.ReportBank()
	p.stopping.pass(t, steps-1)
	if p.lossy {
		p.drawLinks(t)
	}
	p.stopping.step(t, t.Bank.Preferences())
	if p.round != stillIn {
		p.endRound(t)
		return p.initialize(t)
	}
	return p.goOn(t)
}

func (p *cct) goOn(t *engine.Trial) int64 {
	if p.stopping.running == 0 {
		p.stopping.flush(t)
		return 0
	}
	return p.stopping.patience(t)
}

// sendEstimates charges for one packet of (estimate, z) on each link of the
// nodes that are still in.
func (p *cct) sendEstimates(t *engine.Trial, part int64) {
	numbers := (int64(p.consensus.hypotheses+1) + part) / p.packets // the parts sum to M + 1
	for node, leftAt := range p.consensus.leftAt {
		if leftAt >= p.round {
			t.Send(node, engine.SentEstimate, p.stopping.degree(node), p.stopping.degree(node)*numbers)
		}
	}
}

// drawLinks agrees with the draws of initialization. A link between a testing
// node and one that is still in was down, or else that one would have left.
func (p *cct) drawLinks(t *engine.Trial) {
	agreed, round := &p.consensus.agreement, p.round
	for edge, ends := range p.stopping.edges {
		if opened := max(agreed.leftAt[ends[0]], agreed.leftAt[ends[1]]); round > opened {
			p.stopping.up[edge] = t.Links.Up(edge)
		} else {
			p.stopping.up[edge] = round == opened && agreed.upOnLeaving[edge]
		}
	}
}

func restateCCT(ctx context.Context, c *engine.Config, p *particles.Problem) error {
	agreed := newConsensus(c, newWiring(c.Weights))
	if err := agreed.run(ctx, &engine.Links{}); err != nil {
		return err
	}
	if agreed.latest == stillIn {
		return estimator.EndlessSetUp
	}
	holdAlongGraph(c, p, &agreed.agreement)
	return tabulateThresholds(c, p, c.Model.Sensors(), func(l, i, _ int) float64 {
		return c.LogInvCost * c.Strategy.Capability[l][i] / agreed.total[l*agreed.hypotheses+i]
	})
}

// holdAlongGraph restates CCT's stopping rule. Node v's d exceeds L + 1 in step n
// exactly if each sensor w has had the same preference from step n − 1 − L to step
// n − 1 − max(distance − 1, 0).
func holdAlongGraph(c *engine.Config, p *particles.Problem, agreed *agreement) {
	graph := c.Weights.Graph()
	p.Agreement = new(particles.Agreement)
	for v := range graph.Nodes() {
		holds := graph.Distances(v)
		for w, distance := range holds {
			holds[w] = graph.Nodes() + 1 - max(distance-1, 0)
		}
		p.Agreement.Hold = append(p.Agreement.Hold, holds)
		p.Start[v] = int(agreed.leftAt[v]-agreed.earliest) + 1
	}
	// Until the last node leaves, the others probe once a round.
	setUp := agreed.latest * int64(c.Channel.Packets(c.Model.Hypotheses()))
	probesDuringSetUp := agreed.latest - agreed.earliest
	p.LastStep -= setUp - probesDuringSetUp + 1
}
