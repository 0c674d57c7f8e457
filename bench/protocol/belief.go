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
	scores      []float64 // S, by [node][hypothesis]
	// counted is the log-likelihoods of a node's own probes that S already
	// holds, by [hypothesis][node].
	counted []float64
	// For one hypothesis at a time, by node: all of its own, and what it sends.
	own, sent []float64
}

func prepareBelief(_ context.Context, c *Config) (newPlayer, error) {
	wires, nodes, m := newWiring(c.Weights), c.Model.Sensors(), c.Model.Hypotheses()
	return func(bank *probe.Bank) player {
		b := &belief{
			newStopping(wires, false, m+2), m, probe.Reachable(c.LogInvCost), make([]int, nodes), make([]int64, nodes),
			make([]float64, nodes*m), make([]float64, nodes*m), make([]float64, nodes), make([]float64, nodes),
		}
		bank.Consult(b.scores)
		return b
	}, nil
}

func (b *belief) play(t *trial) {
	t.initialized()
	b.reset()
	clear(b.scores)
	clear(b.counted)
	for node := range b.leaders {
		b.start(t, node)
		b.leaders[node] = t.bank.Best(node, b.scoresOf(node))
	}
	for b.running > 0 {
		for node, leader := range b.leaders {
			t.bank.Lead(node, leader)
		}
		if t.probeSilently(1) == 0 {
			return
		}
		b.mix(t.bank)
		if t.watcher != nil {
			t.reportProbes(b.judge)
		}
		for node, leader := range b.leaders {
			margin, _, cleared := b.judge(node, leader)
			preference := int64(None)
			if cleared {
				preference = int64(leader)
			}
			if b.preferences[node] = preference; margin <= 0 {
				b.leaders[node] = t.bank.Best(node, b.scoresOf(node))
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
	m, n, scores, sent := b.hypotheses, len(b.sent), b.scores, b.sent
	for j := 1; j < m; j++ {
		bank.LogLikelihoods(j, b.own)
		counted := b.counted[j*n:][:n]
		for node, own := range b.own[:n] {
			sent[node], counted[node] = scores[node*m+j]+float64(float64(n)*(own-counted[node])), own
		}
		for node, own := range sent {
			if b.states[node].testing { // a halted node's S stays fixed
				begin, end := b.first[node], b.first[node+1]
				scores[node*m+j] = own + pullOf(own, sent, b.from[begin:end], b.weight[begin:end])
			}
		}
	}
}

// pullOf returns Σ w·(neighbour − own).
func pullOf(own float64, values []float64, neighbours []int32, weights []float64) (pull float64) {
	for k, weight := range weights[:len(neighbours)] {
		pull += float64(weight * (values[neighbours[k]] - own))
	}
	return pull
}
