package study

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/chernoff/chernoff/analysis/internal/stats"
)

// batchCount is how many batches a cell's trials fall into, by their number.
// Trials of one number share their random numbers across protocols and costs, and
// so do these batches, which therefore pair any two cells in constant memory.
const batchCount = 32

// batches is a mean time, taken in each batch. It is NaN in an empty one.
type batches [batchCount]float64

// batchSums is what a cell keeps to give its [batches].
type batchSums struct{ steps, trials [batchCount]int64 }

func (b *batchSums) add(first int64, steps []int64) {
	for k, n := range steps {
		batch := uint64(first+int64(k)) % batchCount
		b.steps[batch] += n
		b.trials[batch]++
	}
}

// batches pools the cells of one instance.
func (cs Cells) batches() (means batches) {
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

// timing is a competitor's figures on one instance.
type timing struct {
	steps, channelUses Estimate
	batches            batches
	// fromError is the part of the steps' standard error that comes from the
	// estimates of the error, and which the batches do not show.
	fromError float64
}

func stepsOf(instances []timing) (steps []Estimate) {
	for _, t := range instances {
		steps = append(steps, t.steps)
	}
	return steps
}

// pairedRatio returns the ratio of two mean times. Several instances are paired
// by instance, and a lone one by batch.
func pairedRatio(a, b []timing) Estimate {
	ratio := stats.Ratio(stepsOf(a), stepsOf(b))
	if len(a) != 1 || len(b) != 1 {
		return ratio
	}
	var residuals batches
	for k := range residuals {
		residuals[k] = a[0].batches[k] - ratio.Value*b[0].batches[k]
	}
	fromTrials := stat.StdDev(residuals[:], nil) / math.Sqrt(batchCount)
	if !math.IsNaN(fromTrials) { // with too few trials for batches, the errors stay added
		ratio.SE = math.Hypot(fromTrials, math.Hypot(a[0].fromError, ratio.Value*b[0].fromError)) / b[0].steps.Value
		ratio.DF = batchCount - 1
	}
	return ratio
}
