package ranking

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
)

// timing is a competitor's figures on one instance.
type timing struct {
	steps, initSteps, channelUses, numbers stats.Estimate
	batches                                study.Batches
	// fromError is the part of the steps' standard error that comes from the
	// estimates of the error, and which the batches do not show.
	fromError stats.Estimate
	// lessBy and moreBy are how far jumps of the curve may put the time from steps.
	lessBy, moreBy float64
	// These are the same for the messages, and for the numbers in them.
	channelUsesReach, numbersReach reach
}

// reach is how far below and above its estimate the shape of the curve may put a figure.
type reach struct{ lessBy, moreBy float64 }

// timings has one for each instance.
type timings []timing

func (ts timings) each(figure func(timing) stats.Estimate) (estimates []stats.Estimate) {
	for _, t := range ts {
		estimates = append(estimates, figure(t))
	}
	return estimates
}

func (ts timings) steps() []stats.Estimate {
	return ts.each(func(t timing) stats.Estimate { return t.steps })
}

func (ts timings) mean(figure func(timing) float64) (mean float64) {
	for _, t := range ts {
		mean += figure(t) / float64(len(ts))
	}
	return mean
}

// interval returns the 95% interval of a mean over the instances, widened by their mean reach.
func (ts timings) interval(mean stats.Estimate, of func(timing) reach) stats.Interval {
	limits := stats.Within(mean, study.Tail)
	limits.Low -= ts.mean(func(t timing) float64 { return of(t).lessBy })
	limits.High += ts.mean(func(t timing) float64 { return of(t).moreBy })
	return limits
}

// jumpFactors returns the factors by which jumps may lower and raise the geometric mean time.
func (ts timings) jumpFactors() (down, up float64) {
	down = math.Exp(ts.mean(func(t timing) float64 { return math.Log1p(-t.lessBy / t.steps.Value) }))
	up = math.Exp(ts.mean(func(t timing) float64 { return math.Log1p(t.moreBy / t.steps.Value) }))
	return down, up
}

// pairedRatio returns the geometric mean, over the instances, of the ratio of two times.
// A lone instance is paired by batch.
func pairedRatio(a, b timings) (stats.Estimate, stats.Interval) {
	ratio, limits := stats.GeometricRatio(a.steps(), b.steps(), study.Tail)
	if len(a) == 1 && len(b) == 1 {
		ratio = pairByBatch(ratio, a[0], b[0])
		limits = stats.AboutLog(ratio, study.Tail)
	}
	aDown, aUp := a.jumpFactors()
	bDown, bUp := b.jumpFactors()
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
	return stats.Estimate{Value: ratio.Value, SE: spread.SE / b.steps.Value, DF: spread.DF}
}
