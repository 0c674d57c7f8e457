// Package estimate puts a setting to the methods under rare, which estimate a chance of a
// wrong decision that is too small to count.
package estimate

import (
	"context"

	"github.com/chernoff/chernoff/bench/protocol/internal/builtin"
	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/bench/protocol/internal/rare/particles"
	"github.com/chernoff/chernoff/bench/protocol/internal/rare/tempering"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/random"
)

// Method returns the method that a setting gets under a truth.
func Method(c *engine.Config, truth int) estimator.Method {
	return estimator.Setting{
		Scheme: c.Scheme(), Erasures: c.Channel.Erasure > 0, Policy: c.Policy != nil,
		Mismatched: c.Actual != nil, Recorded: c.Actual != nil && c.Actual.Rows(truth) > 0,
	}.Method()
}

// ByParticles needs a protocol that can restate its rule.
func ByParticles(
	ctx context.Context, c *engine.Config, truth int, aim rare.Aim, key random.Key, progress func(probes int64),
) (rare.Result, error) {
	problem, err := builtin.ParticleProblem(ctx, c, truth)
	if err != nil {
		return rare.Result{}, err
	}
	return particles.Estimate(ctx, problem, aim, key, progress)
}

// ByTempering needs nothing of the protocol but a way to play it from a tape.
func ByTempering(
	ctx context.Context, c *engine.Config, truth int, aim rare.Aim, key random.Key, progress func(probes int64),
) (rare.Result, error) {
	if c.LogInvCost > estimator.LargestExponent {
		return rare.Result{}, estimator.TooSmall
	}
	test, err := engine.Prepare(ctx, *c)
	if err != nil {
		return rare.Result{}, err
	}
	simulatorOn, err := test.TapeSimulators(truth)
	if err != nil {
		return rare.Result{}, err
	}
	links := c.Model.Sensors()
	if c.Scheme().OnGraph {
		links = len(c.Weights.Graph().Edges())
	}
	return tempering.Estimate(ctx, &tempering.Problem{
		Model: c.Model, Actual: c.Actual, Mix: c.Strategy.Mix, Truth: truth, Progress: progress,
		Links: links, Erasure: c.Channel.Erasure,
		Connect: func(reader *tempering.Reader) tempering.Play { return simulatorOn(reader).FirstDecision },
	}, aim, key)
}
