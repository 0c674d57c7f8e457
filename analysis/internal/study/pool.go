package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/experiments"
)

// Tail is the probability in each tail of a reported interval: 95% in all.
const Tail = 0.025

// PerInstance returns each instance's mean over its cells, which count equally
// unless there is a prior. Cells of different truths are independent. Those of
// one truth share random numbers, so their errors are added, which is safe
// whatever the correlation.
func (cs Cells) PerInstance(m Measure) []Estimate {
	if len(cs) == 1 && cs[0].Stored > 0 {
		return []Estimate{m(cs[0])}
	}
	var estimates []Estimate
	weight := cs.weigher()
	for _, instance := range cs.counting().ByInstance() {
		total, weights := stats.Exact(0), 0.0
		for _, truth := range instance.ByTruth() {
			shared := 0.0
			for _, c := range truth.Cells {
				e := m(c).Scale(weight(c))
				total.Value += e.Value
				total.DF = min(total.DF, e.DF)
				shared += e.SE
				weights += weight(c)
			}
			total.SE = math.Hypot(total.SE, shared)
		}
		total.Value, total.SE = total.Value/weights, total.SE/weights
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

// ErrorInterval returns the 95% interval of the pooled error rate.
func (cs Cells) ErrorInterval() (low, high float64) { return cs.shareInterval(cs.Mean(ErrorRate)) }

// shareInterval returns the 95% interval of a share of the trials. It is exact for one cell.
// For a pool it uses the number of independent trials that would give the same standard
// error (Korn and Graubard, Survey Methodology 24, 1998).
func (cs Cells) shareInterval(share Estimate) (low, high float64) {
	n := cs.independentTrials()
	if len(cs) > 1 && share.SE > 0 && share.Value < 1 {
		n = min(n, share.Value*(1-share.Value)/(share.SE*share.SE))
	}
	if n == 0 {
		return math.NaN(), math.NaN()
	}
	return stats.Binomial(min(share.Value, 1)*n, n, Tail)
}

// independentTrials returns the number of trials that a pool is worth. Cells of one
// instance and truth repeat each other's random numbers, and unequal weights
// count for less (Kish's design effect).
func (cs Cells) independentTrials() float64 {
	var weights, squares float64
	weight, counted := cs.weigher(), map[[2]int]int64{}
	for _, c := range cs {
		key := [2]int{c.Instance, c.Truth}
		more := float64(max(c.Stored-counted[key], 0))
		counted[key] = max(counted[key], c.Stored)
		weights, squares = weights+more*weight(c), squares+more*weight(c)*weight(c)
	}
	if squares == 0 {
		return 0
	}
	return weights * weights / squares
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

// A few instances dominate a mean if the slowest, and the mean, are this many times the median.
const slowestOverMedian, meanOverMedian = 2, 1.1

// Dominated returns a note if a few instances dominate the mean of their times. Student's
// interval then lies too low more often than it should, since the slowest are rare.
func Dominated(instances []Estimate) string {
	if len(instances) < 3 {
		return ""
	}
	sorted := slices.SortedFunc(slices.Values(instances), func(a, b Estimate) int { return cmp.Compare(a.Value, b.Value) })
	n := len(sorted)
	median, slowest := (sorted[(n-1)/2].Value+sorted[n/2].Value)/2, sorted[n-1].Value
	if slowest <= slowestOverMedian*median || stats.AcrossInstances(instances).Value <= meanOverMedian*median {
		return ""
	}
	return fmt.Sprintf("a few instances dominate its mean time (the slowest takes %.4g steps, and the median one %.4g), "+
		"so the interval of that mean may lie too low; quote the ratio, or add instances", slowest, median)
}

// BatchCount is how many batches a cell's trials fall into, by their number.
// Trials of one number share their random numbers across protocols and costs, and
// so do these batches, which therefore pair any two cells in constant memory.
const BatchCount = 32

// Batches is a mean time, taken in each batch. It is NaN in an empty one.
type Batches [BatchCount]float64

// batchSums is what a cell keeps to give its [Batches].
type batchSums struct{ steps, trials [BatchCount]int64 }

func (b *batchSums) add(first int64, steps []int64) {
	for k, n := range steps {
		batch := uint64(first+int64(k)) % BatchCount
		b.steps[batch] += n
		b.trials[batch]++
	}
}

// Batches pools the cells of one instance.
func (cs Cells) Batches() (means Batches) {
	weight, total := cs.weigher(), 0.0
	for _, c := range cs {
		total += weight(c)
	}
	for _, c := range cs {
		for k := range means {
			means[k] += weight(c) / total * float64(c.batchSums.steps[k]) / float64(c.batchSums.trials[k])
		}
	}
	return means
}

// MeanThresholds gives a setting the cells' mean x, and the asymmetry of their mean kx.
// It leaves the setting as it is unless every cell's thresholds have been found.
func (cs Cells) MeanThresholds(setting experiments.Axes) experiments.Axes {
	if slices.ContainsFunc(cs, func(c *Cell) bool { return c.LogInvCost == 0 }) {
		return setting
	}
	first := cs[0]
	if !slices.ContainsFunc(cs, func(c *Cell) bool { return c.LogInvCost != first.LogInvCost || c.K() != first.K() }) {
		return setting.At(first.LogInvCost, first.K()) // a mean would round them
	}
	var x, kx float64
	for _, c := range cs {
		x, kx = x+c.LogInvCost, kx+c.K()*c.LogInvCost
	}
	return setting.At(x/float64(len(cs)), kx/x)
}
