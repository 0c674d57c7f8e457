package study

import (
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/results"
)

const (
	// denseSteps is the N below which a slice does the counting, and not a map.
	denseSteps = 1 << 14
	// parallelRows is the fewest trials that are worth sharing among cores.
	parallelRows = 4096
)

// tally is what a cell needs only until its series is read.
type tally struct {
	dense  []int64
	sparse map[int64]int64
	// weights is by hypothesis: exp(−llr) where the decision is the truth.
	weights []stats.Weights
	// The first trials' steps, and their steps after initialization, to fit limits.
	sample [2][]float64
}

// lendsWeights reports whether the cell's trials reweight another truth's error.
func (c *Cell) lendsWeights(hypothesis int) bool {
	return hypothesis != c.Truth-1 && len(c.AllTruths) == c.Hypotheses() && !c.Mismatched()
}

// add shares the work by quantity. Each sum still takes the trials in their
// order, so no result depends on the cores, or on how the trials were stored.
func (c *Cell) add(trials *results.Columns) {
	if c.sparse == nil {
		c.sparse, c.weights = map[int64]int64{}, make([]stats.Weights, c.Hypotheses())
		c.takenFor = map[int64]int64{}
	}
	sensors := float64(c.Sensors)
	jobs := []func(){
		func() { c.addOutcomes(trials) },
		func() { c.addPhases(trials) },
		func() {
			c.observations.AddEach(trials.Observations, 1)
			c.ChannelUses.AddEach(trials.Messages, sensors)
			c.numbers.AddEach(trials.Numbers, sensors)
		},
	}
	for j, llrs := range trials.LLRs {
		if c.lendsWeights(j) {
			jobs = append(jobs, func() { c.weights[j].AddWhere(llrs, trials.Decision, int64(c.Truth)) })
		}
	}
	var running sync.WaitGroup
	for _, job := range jobs {
		if len(trials.Steps) >= parallelRows {
			running.Go(job)
		} else {
			job()
		}
	}
	running.Wait()
}

func (c *Cell) addOutcomes(trials *results.Columns) {
	for k, steps := range trials.Steps {
		if steps < denseSteps && steps >= int64(len(c.dense)) {
			c.dense = append(c.dense, make([]int64, int(steps)+1-len(c.dense))...)
		}
		if uint64(steps) < denseSteps {
			c.dense[steps]++
		} else {
			c.sparse[steps]++
		}
		if decision := trials.Decision[k]; decision == 0 {
			c.Truncated, c.failedSteps = c.Truncated+1, c.failedSteps+float64(steps)
		} else if decision != int64(c.Truth) {
			c.Wrong, c.failedSteps = c.Wrong+1, c.failedSteps+float64(steps)
			c.takenFor[decision]++
		}
	}
	if have := len(c.sample[0]); c.LogInvCost >= leastFittedX && trials.First == int64(have)+1 {
		for k, steps := range trials.Steps[:min(len(trials.Steps), MostFittedTrials-have)] {
			c.sample[0] = append(c.sample[0], float64(steps))
			c.sample[1] = append(c.sample[1], float64(steps-trials.InitSteps[k]))
		}
	}
}

func (c *Cell) addPhases(trials *results.Columns) {
	c.batchSums.add(trials.First, trials.Steps)
	c.init.AddEach(trials.InitSteps, 1)
	c.halt.AddEach(trials.HaltSteps, 1)
	var afterInit, test [256]int64
	for from := 0; from < len(trials.Steps); from += len(test) {
		n := min(len(test), len(trials.Steps)-from)
		for k := range n {
			afterInit[k] = trials.Steps[from+k] - trials.InitSteps[from+k]
			test[k] = afterInit[k] - trials.HaltSteps[from+k]
		}
		c.AfterInit.AddEach(afterInit[:n], 1)
		c.test.AddEach(test[:n], 1)
	}
}

// close makes the histogram, and the moments of N from it.
func (c *Cell) close() {
	for steps, count := range c.dense {
		if count > 0 {
			c.histogram = append(c.histogram, bin{int64(steps), count})
		}
	}
	for _, steps := range slices.Sorted(maps.Keys(c.sparse)) {
		c.histogram = append(c.histogram, bin{steps, c.sparse[steps]})
	}
	for _, b := range c.histogram {
		for r := range c.Powers {
			c.Powers[r].Add(math.Pow(float64(b.steps), float64(r+1)), float64(b.count))
		}
	}
	c.dense, c.sparse = nil, nil
}
