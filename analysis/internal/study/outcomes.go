package study

import (
	"maps"
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
)

// Survival is the probability that a trial lasts at least some steps, with its 95% interval.
type Survival struct {
	Steps            int64
	Share, Low, High float64
}

// survivalStep is the factor by which P(N ≥ n) must fall to get a new point. It
// keeps a curve to some dozens of points, however many values N takes.
const survivalStep = 0.85

// Survival returns the distribution of the stopping time, as P(N ≥ n) at values
// that N took, from the shortest trial to the longest.
// Cells are weighted as in a mean, and the interval is that of [Cells.ErrorInterval].
func (cs Cells) Survival() (curve []Survival) {
	cs = cs.counting()
	shares, weights := cs.stepShares()
	all, left := slices.Sorted(maps.Keys(shares)), 1.0
	for k, steps := range all {
		if k > 0 {
			left -= shares[all[k-1]] / weights
		}
		if k > 0 && k < len(all)-1 && left > survivalStep*curve[len(curve)-1].Share {
			continue
		}
		share := cs.Mean(func(c *Cell) Estimate { return c.lasting(steps) })
		low, high := cs.shareInterval(share)
		curve = append(curve, Survival{steps, share.Value, low, high})
	}
	return curve
}

func (c *Cell) lasting(steps int64) Estimate {
	var count int64
	for _, b := range slices.Backward(c.histogram) {
		if b.steps < steps {
			break
		}
		count += b.count
	}
	var share stats.Moments
	share.Add(1, float64(count))
	share.Add(0, float64(c.Stored-count))
	return share.Mean()
}

// Decisions counts how the cells' trials ended. Place 0 counts the truncated trials, and
// place j those that decided for hypothesis j.
func (cs Cells) Decisions() []int64 {
	counts := make([]int64, 1+cs[0].Hypotheses())
	for _, c := range cs {
		counts[0] += c.Truncated
		counts[c.Truth] += c.Stored - c.Failures()
		for decision, count := range c.takenFor {
			counts[decision] += count
		}
	}
	return counts
}

// stepShares returns the weight of each value that N took, and the sum of the weights.
func (cs Cells) stepShares() (shares map[int64]float64, weights float64) {
	shares, weight := map[int64]float64{}, cs.weigher()
	for _, c := range cs {
		weights += weight(c)
		for _, b := range c.histogram {
			shares[b.steps] += weight(c) * float64(b.count) / float64(c.Stored)
		}
	}
	return shares, weights
}

// quantiles returns, for each p in increasing order, the least N that a share p
// of the trials do not exceed.
func (cs Cells) quantiles(ps ...float64) []float64 {
	shares, weights := cs.counting().stepShares()
	quantiles, next, below := slices.Repeat([]float64{math.NaN()}, len(ps)), 0, 0.0
	for _, steps := range slices.Sorted(maps.Keys(shares)) {
		below += shares[steps] / weights
		for ; next < len(ps) && below >= ps[next]-1e-12; next++ {
			quantiles[next] = float64(steps)
		}
	}
	return quantiles
}
