package protocol

import (
	"context"
	"errors"
	"math"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/estimate"
	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/random"
)

// EstimatorVersion numbers the way in which [EstimateError] turns a key into an
// estimate. It changes whenever any estimate would. [estimator.Method.Since] says which still hold.
const EstimatorVersion = 2

// ErrorEstimate is the chance of a wrong decision under one truth.
type ErrorEstimate struct {
	// LogError is the natural logarithm of the estimate, and SE its standard
	// error. Both are NaN if there is none, and GaveUp then says why, and what to do.
	LogError, SE float64
	GaveUp       string
	// Probes counts the simulated probes that it took.
	Probes int64
	Method estimator.Method
	// Reason is what GaveUp says, or 0 if there is an estimate.
	Reason estimator.Reason
	// LogUndecided is the logarithm of the chance that a trial makes no decision, within
	// MaxSteps or within 50 times a long trial's steps, and UndecidedSE is its standard error.
	// Only tempering looks for that, and both are 0 if it found none, or if plain trials show it.
	LogUndecided, UndecidedSE float64
}

// EstimateError estimates the chance of a wrong decision, however small, to the
// given relative error or until the cap on its work. The result depends only on
// the arguments. docs/errors.md gives the methods, their caps and the settings that
// each serves.
func EstimateError(
	ctx context.Context, config Config, truth int, relativeError float64, key random.Key,
) (ErrorEstimate, error) {
	return ErrorEstimator{}.Estimate(ctx, config, truth, relativeError, key)
}

// ErrorEstimator is [EstimateError] with options. Only Rough and Negligible change the result.
type ErrorEstimator struct {
	// Rough asks for a fraction of the work, as to guide a search. The standard error is then
	// only approximate, and may be above the one asked for. Rare ways to err are missed sooner.
	Rough bool
	// Negligible, if set, lets tempering give up with [estimator.TooSmall] once the error is clearly below it.
	// The estimate leaves out any part of the error that is so small.
	Negligible float64
	// Progress, if set, is told of the probes made since its last call. Several
	// goroutines may call it at once.
	Progress func(probes int64)
	// IdleWorkers, if set, holds a token for each core that has nothing to do. An
	// estimate may borrow some, and puts them back before it returns.
	IdleWorkers chan struct{}
}

// Estimate does what [EstimateError] does.
func (e ErrorEstimator) Estimate(
	ctx context.Context, config Config, truth int, relativeError float64, key random.Key,
) (_ ErrorEstimate, err error) {
	defer engine.RecoverPolicyFault(&err)
	c := engine.Config(config)
	if err := c.Validate(); err != nil {
		return ErrorEstimate{}, err
	}
	if err := c.PreparePolicy(); err != nil {
		return ErrorEstimate{}, err
	}
	if truth < 0 || truth >= config.Model.Hypotheses() || !(relativeError > 0 && relativeError < 1) {
		return ErrorEstimate{}, errors.New(
			"the truth must be a hypothesis of the model, and the relative error lie between 0 and 1")
	}
	if e.Progress == nil {
		e.Progress = func(int64) {}
	}
	ctx = rare.WithIdleWorkers(ctx, e.IdleWorkers)

	var result rare.Result
	method, aim := estimate.Method(&c, truth), rare.Aim{RelativeError: relativeError, Rough: e.Rough, Negligible: e.Negligible}
	switch method {
	case estimator.Particles:
		result, err = estimate.ByParticles(ctx, &c, truth, aim, key, e.Progress)
		if errors.Is(err, estimator.TooUneven) { // as with a few very strong sensors, which tempering copes with
			spent := result.Probes
			result, err = estimate.ByTempering(ctx, &c, truth, aim, key, e.Progress)
			method, result.Probes = estimator.Tempering, result.Probes+spent
		}
	case estimator.Tempering:
		result, err = estimate.ByTempering(ctx, &c, truth, aim, key, e.Progress)
	default:
		err = estimator.RecordedRows
	}
	found := ErrorEstimate{
		LogError: result.LogError, SE: result.SE, Probes: result.Probes, Method: method,
		LogUndecided: result.LogUndecided, UndecidedSE: result.UndecidedSE,
	}
	if reason, gaveUp := errors.AsType[estimator.Reason](err); gaveUp {
		found.LogError, found.SE, found.GaveUp = math.NaN(), math.NaN(), reason.Error()
		found.Reason = reason
		return found, nil
	}
	return found, err
}
