// Package builtin has the built-in protocols, one file each, and registers them with
// package engine. consensus.go, stopping.go, wiring.go and quantiser.go are parts that
// several of them use. The facts about each are in its scheme, in package theory.
package builtin

import (
	"context"
	"math"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/bench/protocol/internal/rare/particles"
	"github.com/chernoff/chernoff/theory/estimator"
)

// A restatement puts a protocol's rule and thresholds into a problem for the particles.
type restatement func(context.Context, *engine.Config, *particles.Problem) error

var restatements = map[string]restatement{}

// register adds a protocol. It needs a restatement if its scheme stops on a total or on
// agreement, since package estimator then gives it to the particles.
func register(name string, prepare engine.Preparer, restate restatement) {
	engine.Register(name, prepare)
	restatements[name] = restate
}

// node is the rules of a sensor or of the centre, as a user would write them.
type node = engine.Node[engine.Self, engine.Message]

func playerOf(c *engine.Config, newNode func(id int) node) engine.Player {
	return engine.FromNodes(c, newNode, func(self *engine.Self) *engine.Self { return self })
}

func fromNodes(prepare func(*engine.Config) (func(id int) node, error)) engine.Preparer {
	return func(_ context.Context, c *engine.Config) (engine.NewPlayer, error) {
		newNode, err := prepare(c)
		return func(*probe.Bank) engine.Player { return playerOf(c, newNode) }, err
	}
}

// ParticleProblem restates a protocol as thresholds and a rule.
func ParticleProblem(ctx context.Context, c *engine.Config, truth int) (*particles.Problem, error) {
	p := &particles.Problem{
		Model: c.Model, Mix: c.Strategy.Mix, Policy: c.Policy, Truth: truth,
		Start: onePerSensor(c), LastStep: c.MaxSteps, RecoverFault: engine.RecoverPolicyFault,
	}
	return p, restatements[c.Protocol](ctx, c, p)
}

func onePerSensor(c *engine.Config) []int { return slices.Repeat([]int{1}, c.Model.Sensors()) }

// tabulateThresholds takes them before the asymmetry, as a bank does.
func tabulateThresholds(
	c *engine.Config, p *particles.Problem, sensors int, threshold func(sensor, leader, rival int) float64,
) error {
	hypotheses := p.Model.Hypotheses()
	p.Thresholds = make([][][]float64, sensors)
	for l := range p.Thresholds {
		for i := range hypotheses {
			row := make([]float64, hypotheses)
			for j := range row {
				if j == i {
					continue
				}
				row[j] = max(probe.Reachable(c.Against(j, threshold(l, i, j))), particles.LeastThreshold)
				if !(row[j] < math.MaxFloat64) {
					return estimator.ZeroEstimate
				}
			}
			p.Thresholds[l] = append(p.Thresholds[l], row)
		}
	}
	return nil
}
