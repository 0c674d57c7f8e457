package protocol

import (
	"context"

	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
)

func init() { register("belief", prepareBelief) }

// belief is running consensus on log-likelihoods, with no initialization:
// S ← Σⱼ w(ℓ,j)·(S(j) + L·new log-likelihoods of j), and γ = x. It stops by
// CCT's rule, and has no guarantee on its error.
type belief struct {
	*stopping
	hypotheses  int
	threshold   float64
	leaders     []int
	preferences []int64
	// Each is indexed [node][hypothesis]: S, what the node sends, and the
	// log-likelihoods of its own probes that S already holds.
	scores, sent, counted []float64
}

func prepareBelief(_ context.Context, c *Config) (newPlayer, error) {
	wires, nodes, m := newWiring(c.Weights), c.Model.Sensors(), c.Model.Hypotheses()
	return func(*probe.Bank) player {
		return &belief{
			newStopping(wires, false, m+2), m, probe.Reachable(c.LogInvCost), make([]int, nodes), make([]int64, nodes),
			make([]float64, nodes*m), make([]float64, nodes*m), make([]float64, nodes*m),
		}
	}, nil
}

func (b *belief) play(t *trial) {
	t.initialized()
	b.reset()
	clear(b.scores)
	clear(b.counted)
	for node := range b.leaders {
		b.start(t, node)
	}
	for b.running > 0 {
		for node := range b.leaders {
			b.leaders[node] = t.bank.Best(node, b.scoresOf(node))
			t.bank.Lead(node, b.leaders[node])
		}
		if t.probeSilently(1) == 0 {
			return
		}
		b.mix(t.bank)
		if t.watcher != nil {
			t.reportProbes(b.judge)
		}
		for node, leader := range b.leaders {
			b.preferences[node] = None
			if _, _, cleared := b.judge(node, leader); cleared {
				b.preferences[node] = int64(leader)
			}
		}
		b.step(t, b.preferences)
	}
	b.flush(t)
}

func (b *belief) scoresOf(node int) []float64 {
	return b.scores[node*b.hypotheses : (node+1)*b.hypotheses]
}

func (b *belief) judge(node, leader int) (margin, threshold float64, cleared bool) {
	margin = marginOf(b.scoresOf(node), leader)
	return margin, b.threshold, margin >= b.threshold
}

// mix skips hypothesis 0, against which all scores are taken.
func (b *belief) mix(bank *probe.Bank) {
	m, nodes := b.hypotheses, float64(b.nodes())
	for node := range b.leaders {
		for j := 1; j < m; j++ {
			at, own := node*m+j, bank.LogLikelihood(node, j)
			b.sent[at], b.counted[at] = b.scores[at]+float64(nodes*(own-b.counted[at])), own
		}
	}
	for node, state := range b.states {
		if !state.testing { // a halted node's S stays fixed
			continue
		}
		for j := 1; j < m; j++ {
			own, pull := b.sent[node*m+j], 0.0
			for k := b.first[node]; k < b.first[node+1]; k++ {
				pull += float64(b.weight[k] * (b.sent[int(b.from[k])*m+j] - own))
			}
			b.scores[node*m+j] = own + pull
		}
	}
}
