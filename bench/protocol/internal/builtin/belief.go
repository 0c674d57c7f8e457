package builtin

import (
	"context"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
)

func init() { register("belief", prepareBelief, nil) }

// belief is running consensus on log-likelihoods, with no initialization:
// S ← Σⱼ w(ℓ,j)·(S(j) + L·new log-likelihoods of j), and γ = x. It stops by
// CCT's rule, and has no guarantee on its error.
type belief struct {
	*stopping
	hypotheses  int
	threshold   engine.Threshold
	leaders     []int
	preferences []int64
	scores      []float64 // S, by [node][hypothesis]
	// counted is the log-likelihoods of a node's own probes that S already
	// holds, by [hypothesis][node].
	counted []float64
	// For one hypothesis at a time, by node: what it sends, and what averaging adds.
	sent, pulls []float64
}

func prepareBelief(_ context.Context, c *engine.Config) (engine.NewPlayer, error) {
	wires, nodes, m := newWiring(c.Weights), c.Model.Sensors(), c.Model.Hypotheses()
	return func(bank *probe.Bank) engine.Player {
		bank.FollowLead()
		b := &belief{
			newStopping(wires, false, m+2), m, c.Threshold(), make([]int, nodes), make([]int64, nodes),
			make([]float64, nodes*m), make([]float64, nodes*m), make([]float64, nodes), make([]float64, nodes),
		}
		bank.Consult(b.scores)
		return b
	}, nil
}

func (b *belief) Begin(t *engine.Trial) int64 {
	t.Initialized()
	b.reset()
	clear(b.scores)
	clear(b.counted)
	for node := range b.leaders {
		b.start(t, node)
		b.elect(t, node)
	}
	return 1
}

func (b *belief) elect(t *engine.Trial, node int) {
	b.leaders[node] = t.Bank.Best(node, b.scoresOf(node))
	t.Bank.Lead(node, b.leaders[node])
}

func (b *belief) Resume(t *engine.Trial, _ int64) int64 {
	b.mix(t.Bank)
	if t.Watched() {
		t.ReportProbes(b.judge)
	}
	for node, leader := range b.leaders {
		standing := b.threshold.Judge(b.scoresOf(node), leader)
		preference := int64(engine.None)
		if standing.Cleared() {
			preference = int64(leader)
		}
		b.preferences[node] = preference
		if standing.Lead <= 0 {
			b.elect(t, node)
		}
	}
	if b.step(t, b.preferences); b.running == 0 {
		b.flush(t)
		return 0
	}
	return 1
}

func (b *belief) scoresOf(node int) []float64 {
	return b.scores[node*b.hypotheses : (node+1)*b.hypotheses]
}

func (b *belief) judge(node, leader int) (margin, threshold float64, cleared bool) {
	s := b.threshold.Judge(b.scoresOf(node), leader)
	return s.Margin, s.Needed, s.Cleared()
}

// mix skips hypothesis 0, against which all scores are taken.
func (b *belief) mix(bank *probe.Bank) {
	m, n := b.hypotheses, len(b.sent)
	scores, sent, pulls := b.scores, b.sent, b.pulls[:n]
	for j := 1; j < m; j++ {
		bank.LogLikelihoods(j, sent)
		counted := b.counted[j*n:][:n]
		for node, own := range sent {
			sent[node], counted[node] = scores[node*m+j]+float64(float64(n)*(own-counted[node])), own
		}
		b.pull(sent, pulls)
		for node, state := range b.states[:n] {
			if state.testing { // a halted node's S stays fixed
				scores[node*m+j] = sent[node] + pulls[node]
			}
		}
	}
}
