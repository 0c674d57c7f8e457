package study

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/theory"
)

const (
	// heavyTail is the tail index from which weights seem to have no mean. Their
	// sample then says nothing of how large that mean is.
	heavyTail = 1
	// mostUnseen is the share of an estimate that unseen weights may add to it.
	mostUnseen = 0.05
)

// reweight estimates a cell's error from the other truths' trials, by
// Pᵢ(decide j) = Eⱼ[1{decide j}·exp(−llrᵢ)]. It needs trials under each of them,
// drawn from the laws that the ratios assume.
func (c *Cell) reweight() {
	var samples []*stats.Weights
	var sizes []float64
	for _, other := range c.AllTruths {
		if other.Stored > 0 && other.lendsWeights(c.Truth-1) {
			samples, sizes = append(samples, &other.weights[c.Truth-1]), append(sizes, float64(other.Stored))
		}
	}
	if len(samples) != c.Hypotheses()-1 {
		return
	}
	estimate := stats.SumOfMeans(samples, sizes)
	c.Weighted = &estimate
	// A wrong decision whose weights are heavy-tailed adds almost nothing to the
	// sum, so the sum can look reliable without it.
	for k := range samples {
		if stats.SumOfMeans(samples[k:k+1], sizes[k:k+1]).TailIndex >= heavyTail {
			c.unseenShare += 3 / sizes[k] // the rule of three
		}
	}
}

// weightsAtMostCost reports whether the test provably stops only once the joint evidence
// against every rival is |log c|. Elsewhere a rare trial can carry most of the mean, and
// no sample can rule out a tail that it has not seen.
func (c *Cell) weightsAtMostCost() bool {
	scheme := c.Scheme()
	agreeAtOnce := scheme.Fusion && c.Fusion == experiments.FusionSimultaneous && c.Erasure == 0 && c.Bits == 0
	return scheme.Stops == theory.OnTotal || scheme.Stops == theory.OnAgreement && agreeAtOnce
}

func (cs Cells) weightsAtMostCost() bool {
	return !slices.ContainsFunc(cs, func(c *Cell) bool { return !c.weightsAtMostCost() })
}

// trustsWeights reports whether the pooled reweighted error can be believed: the weights
// are bounded, the sample is large enough for a standard error, and the wrong decisions
// that it may have missed could add little.
func (cs Cells) trustsWeights() bool {
	w := cs.weighted()
	if w == nil || !w.Reliable() || !cs.weightsAtMostCost() {
		return false
	}
	unseen := cs.Mean(func(c *Cell) Estimate {
		if c.unseenShare == 0 {
			return stats.Exact(0)
		}
		return stats.Exact(c.unseenShare * math.Exp(-c.Threshold()-w.Log))
	})
	return unseen.Value <= mostUnseen
}

// TrustsWeights reports whether the cell's reweighted error can be believed.
func (c *Cell) TrustsWeights() bool { return Cells{c}.trustsWeights() }

// weighted pools the reweighted error rate. It is nil unless every cell has one.
func (cs Cells) weighted() *stats.Weighted {
	if len(cs) == 1 {
		return cs[0].Weighted
	}
	cs = cs.counting()
	var parts []*stats.Weighted
	var shares []float64
	weight := cs.weigher()
	for _, c := range cs {
		if c.Weighted == nil {
			return nil
		}
		parts, shares = append(parts, c.Weighted), append(shares, weight(c))
	}
	switch len(parts) {
	case 0:
		return nil
	case 1:
		return parts[0]
	}
	pooled := stats.Average(parts, shares)
	pooled.RelativeSE = cs.Mean(func(c *Cell) Estimate { return c.errorTimes(Weighted, -pooled.Log) }).SE
	return &pooled
}
