package study

import (
	"math"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/experiments"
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

func (c *Cell) mismatched() bool { return c.Experiment.ModelOf(&c.Axes).Actual != nil }

// weightsAtMostCost reports whether the test stops only once the joint evidence
// against every rival is |log c|.
func (c *Cell) weightsAtMostCost() bool {
	scheme := c.Scheme()
	if scheme.Declared {
		return false
	}
	return scheme.Alone || scheme.Joint && !scheme.NeedsDrift || c.Fusion == experiments.FusionSimultaneous && c.Erasure == 0 && c.Bits == 0
}

// weightsCoverAll reports whether a pooled estimate misses no wrong decision:
// the weights of each have a light tail, or are known to be too small to matter.
func (cs Cells) weightsCoverAll(logEstimate float64) bool {
	unseen := cs.Mean(func(c *Cell) Estimate {
		switch {
		case c.unseenShare == 0:
			return stats.Exact(0)
		case c.weightsAtMostCost():
			return stats.Exact(c.unseenShare * math.Exp(-c.LogInvCost-logEstimate))
		}
		return stats.Unknown()
	})
	return unseen.Value <= mostUnseen
}

// TrustsWeights reports whether the cell's reweighted error is reliable, and
// misses no wrong decision.
func (c *Cell) TrustsWeights() bool {
	return c.Weighted != nil && c.Weighted.Reliable() && Cells{c}.weightsCoverAll(c.Weighted.Log)
}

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
