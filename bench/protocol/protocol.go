// Package protocol simulates the sequential tests, message by message.
//
// [Prepare] does the work that all trials of a setting share. A [Simulator]
// then runs any trial under any truth, alone and in any order. The package
// does no I/O. [Register] adds a protocol of your own, written as a [Node].
// Sensors and hypotheses count from 0 here.
package protocol

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Config is a setting to simulate.
type Config struct {
	// Protocol is the name of one of [theory.Schemes], or one that is registered.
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
}

// A protocol is a preparer, registered under its scheme's name. The preparer
// does what all trials share, and returns a way to make players.
type (
	preparer  func(context.Context, *Config) (newPlayer, error)
	newPlayer func(*probe.Bank) player
	// A player holds one goroutine's scratch space. It plays one trial from
	// step 0, and returns as soon as the trial refuses it a step.
	player interface{ play(*trial) }
)

var protocols = map[string]preparer{}

func register(name string, prepare preparer) { protocols[name] = prepare }

// Test is a prepared setting. It is safe for concurrent use.
type Test struct {
	config    Config
	kernel    probe.Kernel
	newPlayer newPlayer

	// The tables of the last truth asked for. Those of all truths could be large.
	mutex  sync.Mutex
	truth  int
	tables *probe.Tables
}

// Kernel returns the name of the probing kernel in use: avx512, avx2 or
// portable. The environment variable CHERNOFF_KERNEL forces one. All give the
// same trials.
func Kernel() (string, error) {
	kernel, err := probe.ChosenKernel()
	return kernel.Name, err
}

// Prepare does the work that the trials of a setting share, such as CCT's
// consensus on reliable links.
func Prepare(ctx context.Context, config Config) (_ *Test, err error) {
	defer recoverFault(&err)
	if err := config.validate(); err != nil {
		return nil, err
	}
	test := &Test{config: config}
	if err := test.config.preparePolicy(); err != nil {
		return nil, err
	}
	if test.kernel, err = probe.ChosenKernel(); err != nil {
		return nil, err
	}
	if test.newPlayer, err = protocols[config.Protocol](ctx, &test.config); err != nil {
		return nil, err
	}
	return test, nil
}

func (t *Test) tablesFor(truth int) *probe.Tables {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.tables == nil || t.truth != truth {
		t.truth, t.tables = truth, probe.NewTables(t.config.Model, t.config.Actual, t.config.Strategy, truth, t.config.MaxSteps)
	}
	return t.tables
}

func (c *Config) scheme() theory.Scheme {
	if scheme, builtIn := theory.SchemeNamed(c.Protocol); builtIn {
		return scheme
	}
	declaration, _ := theory.Declared().Protocol(c.Protocol)
	return declaration.Scheme()
}

func (c *Config) validate() error {
	scheme, link := c.scheme(), c.Channel
	switch {
	case protocols[c.Protocol] == nil:
		return fmt.Errorf("there is no protocol named %q", c.Protocol)
	case c.Model == nil || c.Strategy == nil || len(c.Strategy.Mix) != c.Model.Sensors():
		return errors.New("a protocol needs a model and one of its strategies")
	case c.Model.Hypotheses() > maxHypotheses:
		return fmt.Errorf("a protocol takes at most %d hypotheses", maxHypotheses)
	case !(c.LogInvCost > 0) || math.IsInf(c.LogInvCost, 1) || c.MaxSteps < 1 || c.MaxSteps > 1<<34:
		return errors.New("LogInvCost must be positive and finite, and MaxSteps from 1 to 2³⁴")
	case scheme.Alone && c.Model.Sensors() != 1:
		return fmt.Errorf("%s takes a model of one sensor", c.Protocol)
	case scheme.OnGraph && (c.Weights == nil || c.Weights.Graph().Nodes() != c.Model.Sensors()):
		return fmt.Errorf("%s needs weights on a graph with one node for each sensor", c.Protocol)
	case scheme.Erasures && (link.Reals != 0 || link.Bits != 0):
		return fmt.Errorf("%s runs only on links that carry whole vectors of reals", c.Protocol)
	case !scheme.Channels && !scheme.Erasures && link != theory.Channel{}:
		return fmt.Errorf("%s runs only on ideal links", c.Protocol)
	case link.Reals < 0 || link.Bits < 0 || !(link.Erasure >= 0 && link.Erasure < 1) || link.Reals > 0 && (link.Bits > 0 || link.Erasure > 0):
		return fmt.Errorf("%+v is not a channel: Reals goes with neither Bits nor Erasure, which lies in [0, 1)", link)
	case link.Bits > 0 && (c.levelBits() < 1 || c.levelBits() > 512):
		return fmt.Errorf("%d bits must leave 1 to 512 for each hypothesis", link.Bits)
	case !scheme.Pooled:
		return c.Model.RequireEachIdentifies()
	}
	return nil
}

// Simulator runs trials under one truth. Each goroutine needs its own.
type Simulator struct {
	trial         trial
	player        player
	probes, links random.Key
	err           error // why there is no player
}

// Simulator returns a simulator for the truth, which must be a hypothesis of
// the model.
func (t *Test) Simulator(truth int) *Simulator {
	key := func(purpose random.Purpose) random.Key {
		return random.NewKey(t.config.Seed, purpose).Child(int64(t.config.Instance)).Child(int64(truth))
	}
	bank := probe.NewBank(t.tablesFor(truth), t.kernel)
	if t.config.Policy != nil {
		bank.Follow(t.config.Policy)
	}
	s := &Simulator{trial: newTrial(&t.config, bank), probes: key(random.Probes), links: key(random.Links)}
	s.trial.nodes = key(random.Nodes)
	func() {
		defer recoverFault(&s.err)
		s.player = t.newPlayer(bank)
	}()
	return s
}

// Watch makes every later trial report each of its events, in order of step.
func (s *Simulator) Watch(watcher func(Event)) {
	s.trial.watcher = watcher
	s.trial.bank.Trace()
}

// Run plays the trial with the given number. The result is overwritten by the
// next call. An error is the context's, or a fault in a user's protocol or policy.
func (s *Simulator) Run(ctx context.Context, number int64) (_ *Result, err error) {
	if s.err != nil {
		return nil, s.err
	}
	t := &s.trial
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("trial %d, step %d: %w", number, t.step+t.bank.Unfinished(), faultOf(cause))
		}
	}()
	t.number = number
	t.bank.Reset(s.probes.Child(number))
	t.begin(ctx, s.links.Child(number).Stream())
	s.player.play(t)
	return t.finish()
}
