package study

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
)

// Tail is the probability in each tail of a reported interval: 95% in all.
const Tail = 0.025

// PerInstance returns each instance's mean over its cells, which count equally.
// Cells of different truths are independent. Those of one truth share random
// numbers, so their errors are added, which is safe whatever the correlation.
func (cs Cells) PerInstance(m Measure) []Estimate {
	if len(cs) == 1 && cs[0].Stored > 0 {
		return []Estimate{m(cs[0])}
	}
	var estimates []Estimate
	for _, instance := range By(cs.WithTrials(), func(c *Cell) int { return c.Instance }) {
		total := stats.Exact(0)
		for _, truth := range By(instance.Cells, func(c *Cell) int { return c.Truth }) {
			shared := 0.0
			for _, c := range truth.Cells {
				e := m(c)
				total.Value, shared, total.DF = total.Value+e.Value, shared+e.SE, min(total.DF, e.DF)
			}
			total.SE = math.Hypot(total.SE, shared)
		}
		total.Value, total.SE = total.Value/float64(len(instance.Cells)), total.SE/float64(len(instance.Cells))
		estimates = append(estimates, total)
	}
	return estimates
}

// Mean pools a measure. Its error includes the spread between instances.
func (cs Cells) Mean(m Measure) Estimate { return stats.AcrossInstances(cs.PerInstance(m)) }

// WithTrials leaves out the cells that have no trials.
func (cs Cells) WithTrials() Cells { return cs.Where(func(c *Cell) bool { return c.Stored > 0 }) }

// Total adds up a count over the cells.
func (cs Cells) Total(count func(*Cell) int64) (sum int64) {
	for _, c := range cs {
		sum += count(c)
	}
	return sum
}

// Trials counts the stored trials.
func (cs Cells) Trials() int64 { return cs.Total(func(c *Cell) int64 { return c.Stored }) }

// Truncated counts the trials that reached no decision.
func (cs Cells) Truncated() int64 { return cs.Total(func(c *Cell) int64 { return c.Truncated }) }

// ErrorInterval is exact for one cell. For a pool it uses the number of
// independent trials that would give the same standard error (Korn and Graubard,
// Survey Methodology 24, 1998).
func (cs Cells) ErrorInterval() (low, high float64) {
	rate, n := cs.Mean(ErrorRate), float64(cs.Trials())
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
	return stats.Binomial(rate.Value*n, n, Tail)
}

// weighted pools the reweighted error rate. It is nil unless every cell has one.
func (cs Cells) weighted() *stats.Weighted {
	var parts []*stats.Weighted
	for _, c := range cs.WithTrials() {
		if c.Weighted == nil {
			return nil
		}
		parts = append(parts, c.Weighted)
	}
	if len(parts) <= 1 {
		return cs[0].Weighted
	}
	pooled := stats.Average(parts)
	pooled.RelativeSE = cs.Mean(func(c *Cell) Estimate { return c.weightedTimes(-pooled.Log) }).SE
	return &pooled
}

func (c *Cell) weightedTimes(logFactor float64) Estimate {
	if math.IsInf(c.Weighted.Log, -1) {
		return stats.Exact(0)
	}
	return c.Weighted.Times(logFactor)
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
func (cs Cells) errorEstimate() ErrorEstimate {
	if cs.Total((*Cell).Failures) > 0 {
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

// Risk returns the measure c·E[N] + ω·P(error) for these cells, over c if asked.
func (cs Cells) Risk(perCost bool) Measure {
	source := cs.errorEstimate()
	return func(c *Cell) Estimate {
		time, logFactor := c.Cost, math.Log(c.errorCost())
		if perCost {
			time, logFactor = 1, logFactor+c.LogInvCost
		}
		if source == Counted || source == NoneCounted {
			return c.countedRisk(time, math.Exp(logFactor))
		}
		steps, term := MeanSteps(c).Scale(time), c.weightedTimes(logFactor)
		return Estimate{Value: steps.Value + term.Value, SE: math.Hypot(steps.SE, term.SE), DF: steps.DF}
	}
}

// quantiles returns, for each p in increasing order, the least N that a share p
// of the trials do not exceed. Cells count equally.
func (cs Cells) quantiles(ps ...float64) []float64 {
	cs = cs.WithTrials()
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

// Incomplete says why cells cannot earn a pass.
func (cs Cells) Incomplete() string {
	if missing := cs.Total(func(c *Cell) int64 { return c.Lacks() }); missing > 0 {
		return fmt.Sprintf("the run is unfinished, with %d of %d trials", cs.Trials(), cs.Trials()+missing)
	}
	if truncated := cs.Truncated(); truncated > 0 {
		return fmt.Sprintf("%d of %d trials are truncated", truncated, cs.Trials())
	}
	return ""
}
