package protocol

import (
	"context"
	"fmt"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Definition is a protocol of your own. docs/extending.md has a whole example.
type Definition struct {
	// Name is its value of the axis protocol. Version must change whenever its
	// trials would: a run folder refuses to mix two.
	Name, Version string
	Traits        theory.Traits
	// Error and Time are what it claims, for `chernoff check` to test.
	Error theory.ErrorGuarantee
	Time  theory.TimeGuarantee
	// Prepare does the work that all trials of a setting share, and returns a way
	// to make nodes. Each worker makes its own: one for each sensor, counted from
	// 0, and the [Centre] unless the protocol is on a graph.
	Prepare func(*Setup) (newNode func(id int) Node, err error)
	// Parameters are the numbers that tune it. Each becomes an axis of experiments,
	// and Prepare reads its value with [Setup.Parameter].
	Parameters []Parameter
}

// Parameter is a number that tunes a protocol: its name, default and range.
type Parameter = theory.Parameter

// PolicyDefinition is an action policy of your own.
type PolicyDefinition struct {
	// Name is its value of the axis policy. Version is as in [Definition].
	Name, Version string
	Prepare       func(*Setup) (sensor.Policy, error)
}

// Setup is what set-up code may know.
type Setup struct {
	Model *sensor.Model
	// Strategy has the mixes that [Self.Probe] draws from, and their capabilities.
	Strategy *sensor.Strategy
	// Graph and Weights are nil unless the protocol's traits ask for them.
	Graph   *network.Graph
	Weights *network.Weights
	// LogInvCost is x = |log c|, and Erasure the chance that a link is down in a step.
	LogInvCost, Erasure float64
	// Parameters has the value of each of the protocol's parameters.
	Parameters theory.ParameterValues
	// Asymmetry is k, by which a threshold against hypothesis 0 is multiplied. It is 1 unless
	// the study sets it. [Self.Clears] applies it, so only other rules need to read it.
	Asymmetry float64
}

// Parameter returns the value of one of the protocol's parameters. Asking for one
// that the protocol does not declare stops the run, with an error that says so.
func (s *Setup) Parameter(name string) float64 {
	value, declared := s.Parameters.Value(name)
	if !declared {
		panic(engine.Misuse(fmt.Sprintf("the protocol has no parameter named %q; add it to Definition.Parameters", name)))
	}
	return value
}

func setupOf(c *engine.Config) *Setup {
	setup := &Setup{
		Model: c.Model, Strategy: c.Strategy,
		LogInvCost: c.LogInvCost, Erasure: c.Channel.Erasure, Parameters: c.AllParameters(), Asymmetry: c.K(),
	}
	if scheme := c.Scheme(); scheme.OnGraph {
		if setup.Graph = c.Weights.Graph(); !scheme.Unweighted {
			setup.Weights = c.Weights
		}
	}
	return setup
}

// Register adds protocols, such as the variants of one, to those that
// experiment files can name. Call it before anything runs. A name that is taken
// is an error, and then none is added. Only fixed and triggered can be replaced.
func Register(definitions ...Definition) error {
	declared := theory.Declarations{Parameters: map[string][]Parameter{}}
	for _, d := range definitions {
		if d.Prepare == nil {
			return fmt.Errorf("the protocol %s needs a Prepare function", d.Name)
		}
		declared.Protocols = append(declared.Protocols, theory.Declaration{
			Name: d.Name, Version: d.Version, Traits: d.Traits, Error: d.Error, Time: d.Time,
		})
		declared.Parameters[d.Name] = d.Parameters
	}
	if err := theory.Declare(declared); err != nil {
		return err
	}
	for _, d := range definitions {
		engine.Register(d.Name, fromNodes(d.Prepare))
	}
	return nil
}

// RegisterPolicy is [Register] for action policies.
func RegisterPolicy(definitions ...PolicyDefinition) error {
	var declared theory.Declarations
	for _, d := range definitions {
		if d.Prepare == nil {
			return fmt.Errorf("the policy %s needs a Prepare function", d.Name)
		}
		declared.Policies = append(declared.Policies, theory.PolicyDeclaration{Name: d.Name, Version: d.Version})
	}
	if err := theory.Declare(declared); err != nil {
		return err
	}
	for _, d := range definitions {
		engine.RegisterPolicy(d.Name, func(c *engine.Config) (sensor.Policy, error) { return d.Prepare(setupOf(c)) })
	}
	return nil
}

func fromNodes(prepare func(*Setup) (func(int) Node, error)) engine.Preparer {
	return func(_ context.Context, c *engine.Config) (engine.NewPlayer, error) {
		newNode, err := prepare(setupOf(c))
		return func(*probe.Bank) engine.Player {
			return engine.FromNodes(c,
				func(id int) engine.Node[Self, Message] { return newNode(id) },
				func(self *engine.Self) *Self { return (*Self)(self) })
		}, err
	}
}
