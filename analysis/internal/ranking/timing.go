package ranking

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
)

// A quantity is one of the means that a standing gives.
type quantity int

const (
	steps quantity = iota
	initSteps
	channelUses
	numbers
	observations
	stepsNull
	stepsAlternative
	quantities // their number
)

// truths chooses the cells that a mean is over.
type truths func(*study.Cell) bool

func anyTruth(*study.Cell) bool      { return true }
func null(c *study.Cell) bool        { return c.Truth == 1 }
func alternative(c *study.Cell) bool { return c.Truth != 1 }

// definitions says what each quantity is the mean of.
var definitions = [quantities]struct {
	measure study.Measure
	over    truths
}{
	steps:            {study.MeanSteps, anyTruth},
	initSteps:        {study.MeanInitSteps, anyTruth},
	channelUses:      {study.MeanChannelUses, anyTruth},
	numbers:          {study.MeanNumbers, anyTruth},
	observations:     {study.ObservationsPerSensor, anyTruth},
	stepsNull:        {study.MeanSteps, null},
	stepsAlternative: {study.MeanSteps, alternative},
}

// errorTruths has those of the mean error, the false alarm and the miss.
var errorTruths = [...]truths{anyTruth, null, alternative}

// timing is a competitor's figures on one instance.
type timing struct {
	means [quantities]stats.Estimate
	// reaches is how far jumps and bends of the curve may put each from its mean.
	reaches [quantities]reach
	batches study.Batches
	// fromError is the part of the steps' standard error that comes from the
	// estimates of the error, and which the batches do not show.
	fromError stats.Estimate
}

// reach is how far below and above its estimate a figure may lie.
type reach struct{ lessBy, moreBy float64 }

func (p *OperatingPoint) timing() timing {
	t := timing{batches: p.Batches()}
	for q, is := range definitions {
		t.means[q] = p.Where(is.over).Mean(is.measure)
	}
	return t
}

// timings has one for each instance.
type timings []timing

func (ts timings) each(q quantity) (estimates []stats.Estimate) {
	for k := range ts {
		estimates = append(estimates, ts[k].means[q])
	}
	return estimates
}

func (ts timings) pooled(q quantity) stats.Estimate { return stats.AcrossInstances(ts.each(q)) }

func (ts timings) mean(figure func(*timing) float64) (mean float64) {
	for k := range ts {
		mean += figure(&ts[k]) / float64(len(ts))
	}
	return mean
}

// interval returns the 95% interval of a mean over the instances, widened by their mean reach.
func (ts timings) interval(q quantity) stats.Interval {
	limits := stats.Within(ts.pooled(q), study.Tail)
	limits.Low -= ts.mean(func(t *timing) float64 { return t.reaches[q].lessBy })
	limits.High += ts.mean(func(t *timing) float64 { return t.reaches[q].moreBy })
	return limits
}

// reachFactors returns the factors by which the reaches may lower and raise the geometric mean time.
func (ts timings) reachFactors() (down, up float64) {
	down = math.Exp(ts.mean(func(t *timing) float64 { return math.Log1p(-t.reaches[steps].lessBy / t.means[steps].Value) }))
	up = math.Exp(ts.mean(func(t *timing) float64 { return math.Log1p(t.reaches[steps].moreBy / t.means[steps].Value) }))
	return down, up
}

// pairedRatio returns the geometric mean, over the instances, of the ratio of two times.
// A lone instance is paired by batch.
func pairedRatio(a, b timings) (stats.Estimate, stats.Interval) {
	ratio, limits := stats.GeometricRatio(a.each(steps), b.each(steps), study.Tail)
	if len(a) == 1 && len(b) == 1 {
		ratio = pairByBatch(ratio, a[0], b[0])
		limits = stats.AboutLog(ratio, study.Tail)
	}
	aDown, aUp := a.reachFactors()
	bDown, bUp := b.reachFactors()
	limits.Low *= aDown / bUp
	limits.High *= aUp / bDown
	return ratio, limits
}

// pairByBatch gives a ratio the standard error of a − ratio·b, over b (the delta method).
func pairByBatch(ratio stats.Estimate, a, b timing) stats.Estimate {
	var residuals study.Batches
	for k := range residuals {
		residuals[k] = a.batches[k] - ratio.Value*b.batches[k]
	}
	spread := stats.Estimate{SE: stat.StdDev(residuals[:], nil) / math.Sqrt(study.BatchCount), DF: study.BatchCount - 1}
	if math.IsNaN(spread.SE) { // with too few trials for batches, the errors stay added
		return ratio
	}
	for _, fromError := range []stats.Estimate{a.fromError, b.fromError.Scale(ratio.Value)} {
		if fromError.SE > 0 {
			spread = stats.Add(spread, fromError)
		}
	}
	return stats.Estimate{Value: ratio.Value, SE: spread.SE / b.means[steps].Value, DF: spread.DF}
}
