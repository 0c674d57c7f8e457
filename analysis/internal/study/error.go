package study

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/theory/estimator"
)

// ErrorSource says where an error rate came from.
type ErrorSource string

// The sources of an error rate.
const (
	Estimated          ErrorSource = "estimated" // by the section `errors`
	Counted            ErrorSource = "counted"
	Weighted           ErrorSource = "weighted"
	WeightedUnreliable ErrorSource = "weighted_unreliable"
	// NoneCounted leaves a risk's error term at 0: no trial failed, and
	// reweighting is not possible.
	NoneCounted ErrorSource = "none_counted"
)

const (
	// leastCounted is the fewest failures whose logarithm has a useful standard error.
	leastCounted = 10
	// contradiction is the tail probability beyond which counts overrule another estimate.
	contradiction = 1e-5
)

// ErrorBound is the best that can be trusted about the chance that a trial fails.
// Counts include truncated trials; the other sources are of a wrong decision alone,
// and serve only where no trial was truncated. Its numbers are natural logarithms, since the chance may underflow.
type ErrorBound struct {
	// Source is empty, and Log and SELog are NaN, if no estimate can be trusted.
	Source     ErrorSource
	Log, SELog float64
	// LogUpper is the upper end of the 95% interval. Without an estimate it comes
	// from the counts.
	LogUpper float64
	// Why says why there is no estimate, and what to do about it.
	Why string
	// Remedy is the part of Why on which the user can act.
	Remedy string
	// DF is the degrees of freedom of SELog.
	DF float64
}

// Known reports whether there is an estimate, and not only an upper limit.
func (e ErrorBound) Known() bool { return e.Source != "" }

// ErrorWithInterval returns the best error as a probability, with its 95% interval. Without
// an estimate its value is NaN, and the limits are those of the counts.
func (cs Cells) ErrorWithInterval() stats.Interval {
	e := cs.BestError()
	if e.Source == Counted || !e.Known() {
		low, high := cs.counting().ErrorInterval()
		return stats.Interval{Value: math.Exp(e.Log), Low: low, High: high}
	}
	return ProbabilityInterval(e.Estimate())
}

// Estimate returns the error as a probability.
func (e ErrorBound) Estimate() Estimate {
	return Estimate{Value: 1, SE: e.SELog, DF: e.DF}.Scale(math.Exp(e.Log))
}

// ProbabilityInterval returns the 95% interval of a small probability, which is taken about its logarithm.
func ProbabilityInterval(p Estimate) stats.Interval {
	limits := stats.AboutLog(p, Tail)
	limits.High = min(limits.High, 1)
	return limits
}

// BestError returns the most precise estimate of the pooled error that can be
// trusted. Truncated trials are errors.
func (cs Cells) BestError() ErrorBound {
	cs = cs.counting()
	rival, best := cs.bestUncounted()
	if cs.Total((*Cell).Failures) >= leastCounted && !cs.beatsCounting(rival, best) {
		rate := cs.Mean(ErrorRate)
		_, high := cs.ErrorInterval()
		return ErrorBound{
			Source: Counted, Log: math.Log(rate.Value), SELog: rate.SE / rate.Value, LogUpper: math.Log(high), DF: rate.DF,
		}
	}
	if rival != "" {
		_, high := best.relative.Interval(Tail)
		logUpper := min(best.log+math.Log(high), 0)
		return ErrorBound{Source: rival, Log: best.log, SELog: best.relative.SE, LogUpper: logUpper, DF: best.relative.DF}
	}
	_, high := cs.ErrorInterval()
	why, remedy := cs.whyOnlyALimit()
	return ErrorBound{Log: math.NaN(), SELog: math.NaN(), LogUpper: math.Log(high), Why: why, Remedy: remedy}
}

// riskErrorSource chooses a risk's error term, once for a whole pool. To choose
// cell by cell would count the errors that were seen, and then again by weight
// where none was. A risk needs some number, so it settles for less than
// [Cells.BestError].
func (cs Cells) riskErrorSource() ErrorSource {
	cs = cs.counting()
	switch rival, best := cs.bestUncounted(); {
	case cs.Total((*Cell).Failures) > 0 && !cs.beatsCounting(rival, best):
		return Counted
	case rival != "":
		return rival
	case cs.weighted() == nil:
		return NoneCounted
	}
	return WeightedUnreliable
}

// pooledError is an error rate that does not rest on counts.
type pooledError struct {
	log float64
	// relative is the estimate over itself. Its error includes the spread between
	// instances, and monteCarlo does not.
	relative   Estimate
	monteCarlo float64
}

// errorTimes returns a cell's error rate from a source, times exp(logFactor).
func (c *Cell) errorTimes(source ErrorSource, logFactor float64) Estimate {
	switch log := c.logError(source); {
	case math.IsInf(log, -1):
		return stats.Exact(0)
	case source == Estimated:
		return Estimate{Value: 1, SE: c.Estimate.SE, DF: c.EstimateDF()}.Scale(math.Exp(log + logFactor))
	}
	return c.Weighted.Times(logFactor)
}

// EstimateDF returns the fewest degrees of freedom of the standard error from the section `errors`.
func (c *Cell) EstimateDF() float64 {
	return float64(c.Estimate.Method.LeastRepeats(c.Estimate.Target) - 1)
}

func (c *Cell) logError(source ErrorSource) float64 {
	if source == Estimated {
		return c.Estimate.LogError
	}
	return c.Weighted.Log
}

func (cs Cells) poolError(source ErrorSource) pooledError {
	scale := math.Inf(-1)
	for _, c := range cs {
		scale = max(scale, c.logError(source))
	}
	instances := cs.PerInstance(func(c *Cell) Estimate { return c.errorTimes(source, -scale) })
	mean, within := stats.AcrossInstances(instances), 0.0
	for _, e := range instances {
		within = math.Hypot(within, e.SE/float64(len(instances)))
	}
	return pooledError{scale + math.Log(mean.Value), mean.Scale(1 / mean.Value), within / mean.Value}
}

// bestUncounted returns the more precise of the section `errors` and trusted reweighting,
// or no source. Neither sees truncated trials.
func (cs Cells) bestUncounted() (source ErrorSource, best pooledError) {
	if len(cs) == 0 || cs.Truncated() > 0 {
		return "", best
	}
	offer := func(candidate ErrorSource) {
		e := cs.poolError(candidate)
		if math.IsNaN(e.log) || cs.contradict(e) {
			return
		}
		if source == "" || e.monteCarlo < best.monteCarlo {
			source, best = candidate, e
		}
	}
	if !slices.ContainsFunc(cs, func(c *Cell) bool { return !c.Estimate.Usable() }) {
		offer(Estimated)
	}
	if cs.trustsWeights() {
		offer(Weighted)
	}
	return source, best
}

// contradict reports whether far more or far fewer errors were counted than an
// estimate allows.
func (cs Cells) contradict(e pooledError) bool {
	rate, n := cs.Mean(ErrorRate).Value, cs.independentTrials()
	p, slack := math.Exp(e.log), math.Exp(4*e.monteCarlo)
	if rate == 0 {
		return n*p/slack > -math.Log(contradiction)
	}
	low, high := stats.Binomial(rate*n, n, contradiction)
	return p*slack < low || p/slack > high
}

// beatsCounting judges the counts by the precision that they would have at the
// other estimate's rate. Their own standard error would favour counts that
// happen to be high.
func (cs Cells) beatsCounting(source ErrorSource, e pooledError) bool {
	return source != "" && e.monteCarlo*e.monteCarlo < math.Expm1(-e.log)/cs.independentTrials()
}

// Risk returns the measure c·E[N] + ω·P(error) for these cells, over c if asked.
func (cs Cells) Risk(perCost bool) Measure { return riskFrom(cs.riskErrorSource(), perCost) }

func riskFrom(source ErrorSource, perCost bool) Measure {
	return func(c *Cell) Estimate {
		time, logFactor := c.Cost, math.Log(c.errorCost())
		if perCost {
			time, logFactor = 1, logFactor+c.LogInvCost
		}
		if source == Counted || source == NoneCounted {
			return c.countedRisk(time, math.Exp(logFactor))
		}
		steps, term := MeanSteps(c).Scale(time), c.errorTimes(source, logFactor)
		return Estimate{Value: steps.Value + term.Value, SE: math.Hypot(steps.SE, term.SE), DF: steps.DF}
	}
}

// logUndecided returns the log of the estimated chance that a trial makes no decision. A cell for which
// that was not measured adds nothing.
func (cs Cells) logUndecided() float64 {
	scale := math.Inf(-1)
	for _, c := range cs {
		if c.Estimate.MeasuresUndecided() {
			scale = max(scale, c.Estimate.LogUndecided)
		}
	}
	if math.IsInf(scale, -1) {
		return scale
	}
	return scale + math.Log(cs.Mean(func(c *Cell) Estimate {
		if !c.Estimate.MeasuresUndecided() {
			return stats.Exact(0)
		}
		return stats.Exact(math.Exp(c.Estimate.LogUndecided - scale))
	}).Value)
}

// Tempered reports whether the cells' best error rests on the general estimator.
func (cs Cells) Tempered() bool {
	tempered := func(c *Cell) bool { return c.Estimate.Usable() && c.Estimate.Method == estimator.Tempering }
	return slices.ContainsFunc(cs, tempered) && cs.BestError().Source == Estimated
}

// Disagreement returns the share of trials in which two nodes decided differently. It is 0
// where that was not measured.
func (cs Cells) Disagreement() float64 {
	measured := cs.Where(func(c *Cell) bool { return c.Compared > 0 })
	if len(measured.counting()) == 0 {
		return 0
	}
	return measured.Mean(func(c *Cell) Estimate { return stats.Exact(float64(c.Disagreed) / float64(c.Compared)) }).Value
}
