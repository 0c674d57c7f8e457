// Package protocol simulates the sequential tests, message by message.
//
// [Prepare] does the work that all trials of a setting share. A [Simulator]
// then runs any trial under any truth, alone and in any order. The package
// does no I/O. [Register] adds a protocol of your own, written as a [Node].
// Sensors and hypotheses count from 0 here.
//
// The machinery is in internal/engine, and the built-in protocols in internal/builtin,
// where fixed.go and triggered.go are examples of nodes.
package protocol

import (
	"context"

	"github.com/chernoff/chernoff/bench/protocol/internal/builtin"
	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Config is a setting to simulate.
type Config struct {
	// Protocol is the name of one of [theory.Schemes] or [theory.Baselines], or one that is registered.
	Protocol string
	Model    *sensor.Model
	// Strategy is one of the model's: the joint one for a joint scheme.
	Strategy *sensor.Strategy
	// Actual is what the sensors observe, if not what the model says.
	Actual *sensor.Actual
	// Policy chooses the actions. If it is nil, the policy called PolicyName does,
	// or else the strategy's mixes.
	Policy     sensor.Policy
	PolicyName string
	// Weights is needed only by a scheme on a graph.
	Weights *network.Weights
	// LogInvCost is x = |log c|.
	LogInvCost float64
	// Simultaneous selects DCT's second fusion rule.
	Simultaneous bool
	Channel      theory.Channel
	// MaxSteps is the step at which a trial is cut off.
	MaxSteps int64
	// Seed and Instance choose the random streams.
	Seed     int64
	Instance int
	// Parameters has values for the protocol's parameters. Any that it lacks takes its default.
	Parameters theory.ParameterValues
	// Asymmetry is k. It multiplies every threshold by which a leader must be ahead of
	// hypothesis 0, the null, so that a false alarm can be rarer than a miss. 0 means 1.
	Asymmetry float64
}

// Test is a prepared setting. It is safe for concurrent use.
type Test engine.Test

// Prepare does the work that the trials of a setting share, such as CCT's
// consensus on reliable links.
func Prepare(ctx context.Context, config Config) (*Test, error) {
	test, err := engine.Prepare(ctx, engine.Config(config))
	return (*Test)(test), err
}

// Doomed reports whether every trial of a setting is known in advance to end as
// [ZeroEstimate]. On lossy links, CCT's estimates can also fall to 0 by chance.
func Doomed(ctx context.Context, config Config) (bool, error) {
	c := engine.Config(config)
	if err := c.Validate(); err != nil {
		return false, err
	}
	return builtin.Doomed(ctx, &c)
}

// Kernel returns the name of the probing kernel in use: avx512, avx2 or
// portable. The environment variable CHERNOFF_KERNEL forces one. All give the
// same trials.
func Kernel() (string, error) {
	kernel, err := probe.ChosenKernel()
	return kernel.Name, err
}

// Simulator runs trials under one truth. Each goroutine needs its own.
type Simulator struct {
	inner  *engine.Simulator
	result Result
}

// Simulator returns a simulator for the truth, which must be a hypothesis of
// the model.
func (t *Test) Simulator(truth int) *Simulator {
	return &Simulator{inner: (*engine.Test)(t).Simulator(truth)}
}

// Watch makes every later trial report each of its events, in order of step.
func (s *Simulator) Watch(watcher func(Event)) {
	if watcher == nil {
		s.inner.Watch(nil)
		return
	}
	s.inner.Watch(func(e engine.Event) { watcher(eventOf(e)) })
}

// Run plays the trial with the given number. The result is overwritten by the
// next call. An error is the context's, or a fault in a user's protocol or policy.
func (s *Simulator) Run(ctx context.Context, number int64) (*Result, error) {
	result, err := s.inner.Run(ctx, number)
	if err != nil {
		return nil, err
	}
	return s.result.copyFrom(result), nil
}

// RunMany plays the trials whose numbers are at least from and less than to. The results are
// those of [Simulator.Run], but come several times sooner if the network is small.
//
// It calls finished as each trial ends, which is not in the order of their numbers.
// The result is valid only during that call. It stops at the first error.
func (s *Simulator) RunMany(ctx context.Context, from, to int64, finished func(number int64, result *Result)) error {
	return s.inner.RunMany(ctx, from, to, func(number int64, r *engine.Result) { finished(number, s.result.copyFrom(r)) })
}

// Abreast returns how many trials [Simulator.RunMany] plays at once. It is fastest
// when it is given many times as many.
func (s *Simulator) Abreast() int { return s.inner.Abreast() }
