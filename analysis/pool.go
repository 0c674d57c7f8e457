package analysis

import (
	"maps"
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
)

// confidence is the probability in each tail of a reported interval: 95% in all.
const confidence = 0.025

// perInstance returns each instance's mean over its cells, which count equally.
// Cells of different truths are independent. Those of one truth share random
// numbers, so their errors are added, which is safe whatever the correlation.
func (cs cells) perInstance(m measure) []Estimate {
	if len(cs) == 1 && cs[0].Stored > 0 {
		return []Estimate{m(cs[0])}
	}
	var estimates []Estimate
	for _, instance := range by(cs.withTrials(), func(c *cell) int { return c.Instance }) {
		total := stats.Exact(0)
		for _, truth := range by(instance.cells, func(c *cell) int { return c.Truth }) {
			shared := 0.0
			for _, c := range truth.cells {
				e := m(c)
				total.Value, shared, total.DF = total.Value+e.Value, shared+e.SE, min(total.DF, e.DF)
			}
			total.SE = math.Hypot(total.SE, shared)
		}
		total.Value, total.SE = total.Value/float64(len(instance.cells)), total.SE/float64(len(instance.cells))
		estimates = append(estimates, total)
	}
	return estimates
}

// mean pools a measure. Its error includes the spread between instances.
func (cs cells) mean(m measure) Estimate { return stats.AcrossInstances(cs.perInstance(m)) }

func (cs cells) withTrials() cells { return cs.where(func(c *cell) bool { return c.Stored > 0 }) }

func (cs cells) total(count func(*cell) int64) (sum int64) {
	for _, c := range cs {
		sum += count(c)
	}
	return sum
}

func (cs cells) trials() int64    { return cs.total(func(c *cell) int64 { return c.Stored }) }
func (cs cells) truncated() int64 { return cs.total(func(c *cell) int64 { return c.truncated }) }

// errorInterval is exact for one cell. For a pool it uses the number of
// independent trials that would give the same standard error (Korn and Graubard,
// Survey Methodology 24, 1998).
func (cs cells) errorInterval() (low, high float64) {
	rate, n := cs.mean(errorRate), float64(cs.trials())
	if len(cs) > 1 {
		// Cells of one instance and truth repeat each other's random numbers.
		largest := map[[2]int]int64{}
		for _, c := range cs {
			key := [2]int{c.Instance, c.Truth}
			largest[key] = max(largest[key], c.Stored)
		}
		n = 0
		for _, trials := range largest {
			n += float64(trials)
		}
		if rate.SE > 0 {
			n = min(n, rate.Value*(1-rate.Value)/(rate.SE*rate.SE))
		}
	}
	if n == 0 {
		return math.NaN(), math.NaN()
	}
	return stats.Binomial(rate.Value*n, n, confidence)
}

// weighted pools the reweighted error rate. It is nil unless every cell has one.
func (cs cells) weighted() *stats.Weighted {
	var parts []*stats.Weighted
	for _, c := range cs.withTrials() {
		if c.weighted == nil {
			return nil
		}
		parts = append(parts, c.weighted)
	}
	if len(parts) <= 1 {
		return cs[0].weighted
	}
	pooled := stats.Average(parts)
	pooled.RelativeSE = cs.mean(func(c *cell) Estimate { return c.weightedTimes(-pooled.Log) }).SE
	return &pooled
}

func (c *cell) weightedTimes(logFactor float64) Estimate {
	if math.IsInf(c.weighted.Log, -1) {
		return stats.Exact(0)
	}
	return c.weighted.Times(logFactor)
}

// ErrorEstimate says where the error term of a risk came from.
type ErrorEstimate string

// The sources of an error term.
const (
	Counted            ErrorEstimate = "counted"
	Weighted           ErrorEstimate = "weighted"
	WeightedUnreliable ErrorEstimate = "weighted_unreliable"
	// NoneCounted leaves the term at 0: no trial failed, and some other truth
	// was not simulated.
	NoneCounted ErrorEstimate = "none_counted"
)

// errorEstimate chooses once for a whole pool. To choose cell by cell would
// count the errors that were seen, and then again by weight where none was.
func (cs cells) errorEstimate() ErrorEstimate {
	if cs.total((*cell).failures) > 0 {
		return Counted
	}
	switch weighted := cs.weighted(); {
	case weighted == nil:
		return NoneCounted
	case weighted.Reliable():
		return Weighted
	}
	return WeightedUnreliable
}

// risk returns the measure c·E[N] + ω·P(error) for these cells, over c if asked.
func (cs cells) risk(perCost bool) measure {
	source := cs.errorEstimate()
	return func(c *cell) Estimate {
		time, logFactor := c.Cost, math.Log(c.errorCost())
		if perCost {
			time, logFactor = 1, logFactor+c.LogInvCost
		}
		if source == Counted || source == NoneCounted {
			return c.countedRisk(time, math.Exp(logFactor))
		}
		steps, term := meanSteps(c).Scale(time), c.weightedTimes(logFactor)
		return Estimate{Value: steps.Value + term.Value, SE: math.Hypot(steps.SE, term.SE), DF: steps.DF}
	}
}

// quantiles returns, for each p in increasing order, the least N that a share p
// of the trials do not exceed. Cells count equally.
func (cs cells) quantiles(ps ...float64) []float64 {
	cs = cs.withTrials()
	shares := map[int64]float64{}
	for _, c := range cs {
		for _, b := range c.histogram {
			shares[b.steps] += float64(b.count) / float64(c.Stored) / float64(len(cs))
		}
	}
	quantiles, next, below := slices.Repeat([]float64{math.NaN()}, len(ps)), 0, 0.0
	for _, steps := range slices.Sorted(maps.Keys(shares)) {
		for below += shares[steps]; next < len(ps) && below >= ps[next]-1e-12; next++ {
			quantiles[next] = float64(steps)
		}
	}
	return quantiles
}
