// Package rare holds what the two estimators of a rare wrong decision share.
//
// Both estimate p, the chance under one truth that a protocol decides for another
// hypothesis. Counting errors would take about 100/p trials, which is out of reach
// below p = 10⁻⁶ or so. Both are therefore sequential Monte Carlo methods: they
// write p as a product of many factors, none of them small, and estimate each factor
// from a weighted sample that is resampled in between.
//
//   - Package particles takes one factor for each probe. It must know the protocol's
//     stopping rule, and is fast.
//   - Package tempering takes one factor for each step from the law of the wrong
//     hypothesis to that of the truth, and adds importance sampling for the ways to err that
//     this misses. It only plays trials, so it serves any protocol.
//
// Package [estimator] says which of them a setting gets, how much work each may do,
// and why an estimate may be missing.
//
// Both methods follow one plan. A pilot tunes the method and is then discarded, so
// that the tuning cannot bias the result. Then come independent repeats, each of
// which is unbiased for p. Their mean is the estimate, and their spread gives its
// standard error: see [Repeats]. A method that cannot give a figure to be trusted
// returns an [estimator.Reason] as its error, with the work done in its [Result].
//
// A result is stored in a run folder, so it must have the same bits on every
// processor. Logarithms come from package portable, and each product that is added to
// something is wrapped in float64(), which forbids a fused multiply-add.
package rare

import (
	"math"

	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/running"
)

// Result is an estimate of the chance of a wrong decision.
type Result struct {
	// LogError is the logarithm of the estimate, and SE its standard error.
	LogError, SE float64
	// Probes counts the simulated probes, those of the pilot too.
	Probes int64
	// LogUndecided and UndecidedSE are the same for the chance of no decision, or else both 0.
	LogUndecided, UndecidedSE float64
}

// Aim is the precision that is asked for.
type Aim struct {
	RelativeError float64
	// Rough takes the pilot for the estimate, so its standard error is only a guide.
	Rough bool
	// Negligible is an error so small that it may be given up as [estimator.TooSmall], or 0.
	Negligible float64
}

// Target returns the relative error to aim at.
func (a Aim) Target() float64 { return min(a.RelativeError, estimator.WidestError) }

// Repeats keeps the mean and variance of independent, unbiased estimates of one
// chance. The zero value is empty.
type Repeats struct {
	// LogUnit is the logarithm of the unit in which the values are kept, since the
	// chance itself may be too small for a float64.
	LogUnit float64
	Count   int64

	values running.Moments
}

// Add takes an estimate in units of exp(LogUnit).
func (r *Repeats) Add(value float64) {
	r.values.Add(value)
	r.Count = r.values.Count()
}

// AddLog takes the logarithm of an estimate, which is −Inf for an estimate of 0. It
// makes the largest estimate so far the unit.
func (r *Repeats) AddLog(logValue float64) {
	switch {
	case math.IsInf(logValue, -1):
		r.Add(0)
		return
	case r.values.Mean() == 0:
		r.LogUnit = logValue
	case logValue > r.LogUnit:
		r.values.Scale(portable.Exp(r.LogUnit - logValue))
		r.LogUnit = logValue
	}
	r.Add(portable.Exp(logValue - r.LogUnit))
}

// LogMean returns the logarithm of the mean.
func (r *Repeats) LogMean() float64 { return r.LogUnit + portable.Log(r.values.Mean()) }

// RelativeVariance returns the variance of one repeat, over the square of the mean.
// It is infinite while every repeat is 0.
func (r *Repeats) RelativeVariance() float64 {
	mean := r.values.Mean()
	if !(mean > 0) {
		return math.Inf(1)
	}
	return r.values.Variance() / (mean * mean)
}

// RelativeError returns the standard error of the mean, over the mean, and needs at
// least four repeats. Readers will take 1.96 of it for a 95% interval, so it is widened
// by √((n − 1)/(n − 3)), the deviation of Student's t with n − 1 degrees of freedom.
func (r *Repeats) RelativeError() float64 {
	n := float64(r.Count)
	return math.Sqrt(r.RelativeVariance() / n * (n - 1) / (n - 3))
}

// Result returns the mean and its standard error, and leaves Probes to the caller. Its
// error is [estimator.TooUneven] if the standard error is too wide to be trusted.
func (r *Repeats) Result() (Result, error) {
	if !(r.RelativeError() <= estimator.WidestError) {
		return Result{}, estimator.TooUneven
	}
	return Result{LogError: r.LogMean(), SE: r.RelativeError()}, nil
}
