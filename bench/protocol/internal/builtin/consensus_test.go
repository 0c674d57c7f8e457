package builtin

import (
	"context"
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/theory/network"
)

// exactConsensus plays initialization on reliable links in rational arithmetic,
// with Metropolis weights, straight from the rules.
func exactConsensus(c *engine.Config) (leftAt []int64, totals []float64) {
	graph, m := c.Weights.Graph(), c.Model.Hypotheses()
	n, unit := graph.Nodes(), 1.0
	estimate := make([]*big.Rat, n*m)
	for k := range estimate {
		v := c.Strategy.Capability[k/m][k%m]
		if c.Channel.Bits > 0 {
			v, unit = newQuantiser(c).level(v), newQuantiser(c).spacing
		}
		estimate[k] = new(big.Rat).SetFloat64(v)
	}
	tolerance := new(big.Rat).SetFloat64(math.Exp(-c.LogInvCost) / float64(n*n) / unit)
	leftAt, r, z := slices.Repeat([]int64{stillIn}, n), make([]int, n), make([]int, n)
	for round := int64(1); slices.Contains(leftAt, stillIn); round++ {
		next, nextZ := slices.Clone(estimate), slices.Clone(z)
		for l := range n {
			links := graph.Links(l)
			if leftAt[l] == stillIn && slices.ContainsFunc(links, func(k network.Link) bool { return leftAt[k.To] < round }) {
				leftAt[l] = round
			}
			if leftAt[l] != stillIn {
				continue
			}
			nextZ[l] = min(r[l], z[l]) + 1
			r[l]++
			for i := range m {
				pull := new(big.Rat)
				for _, k := range links {
					gap := new(big.Rat).Sub(estimate[k.To*m+i], estimate[l*m+i])
					if nextZ[l] = min(nextZ[l], z[k.To]+1); new(big.Rat).Abs(gap).Cmp(tolerance) > 0 {
						r[l] = 0
					}
					pull.Add(pull, gap.Mul(gap, big.NewRat(1, int64(1+max(len(links), len(graph.Links(k.To)))))))
				}
				if c.Channel.Bits > 0 {
					pull.SetInt(new(big.Int).Div(pull.Num(), pull.Denom()))
				}
				next[l*m+i] = pull.Add(pull, estimate[l*m+i])
			}
			if nextZ[l] > n+1 {
				leftAt[l] = round
			}
		}
		estimate, z = next, nextZ
	}
	for _, value := range estimate {
		x, _ := value.Float64()
		totals = append(totals, float64(n)*x*unit)
	}
	return leftAt, totals
}

// At x = 60 plain floats would never get within c/L² of each other.
func TestConsensusMatchesExactArithmetic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 6).Draw(t, "L")
		c := setting("cct", bands(rapid.Int64Range(1, 1e6).Draw(t, "model"), n, 2, 1), rapid.SampledFrom([]float64{1, 12, 60}).Draw(t, "x"))
		c.Weights = network.Metropolis(graphOf(rapid.SampledFrom(network.Topologies()).Draw(t, "topology").Name, n, 1))
		c.Channel.Bits = rapid.SampledFrom([]int{0, 0, 15, 41, 75}).Draw(t, "bits")
		s := newConsensus(&c, newWiring(c.Weights))
		if err := s.run(context.Background(), &engine.Links{}); err != nil {
			t.Fatal(err)
		}
		leftAt, totals := exactConsensus(&c)
		if !slices.Equal(s.leftAt, leftAt) || !slices.EqualFunc(s.total, totals, func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*b }) {
			t.Fatalf("got %v with %v\nwant %v with %v", s.leftAt, s.total, leftAt, totals)
		}
	})
}
