// Package enginetest has the settings and helpers that the tests of the protocols share.
package enginetest

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"pgregory.net/rapid"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Bands returns random Bernoulli sensors.
func Bands(seed int64, sensors, hypotheses, actions int) *sensor.Model {
	table := make([][][]sensor.Distribution, sensors)
	for l := range table {
		stream := random.NewKey(seed, random.Parameters).Child(int64(l)).Stream()
		table[l] = sensor.Bands(hypotheses, actions, 1, &stream)
	}
	return must(sensor.NewModel(table))
}

// GraphOf builds a topology.
func GraphOf(name string, nodes int, seed int64) *network.Graph {
	topology, _ := network.TopologyNamed(name)
	stream := random.NewKey(seed, random.Graphs).Stream()
	return must(topology.Build(nodes, &stream))
}

// Setting returns a protocol on ideal links, and on a tree if it needs a graph.
func Setting(name string, model *sensor.Model, x float64) engine.Config {
	c := engine.Config{Protocol: name, Model: model, LogInvCost: x, MaxSteps: 1e8, Seed: 1, Instance: 1}
	if c.Scheme().Alone {
		c.Model = must(model.First(1))
	}
	if c.Strategy = must(c.Model.Chernoff()); c.Scheme().Joint {
		c.Strategy = must(c.Model.Joint())
	}
	if c.Scheme().OnGraph {
		c.Weights = network.Metropolis(GraphOf("tree", model.Sensors(), 1))
	}
	return c
}

// SimulatorOf prepares a setting that must be valid.
func SimulatorOf(c engine.Config, truth int) *engine.Simulator {
	return must(engine.Prepare(context.Background(), c)).Simulator(truth)
}

// Play returns a copy of a trial's result.
func Play(s *engine.Simulator, number int64) engine.Result {
	result := *must(s.Run(context.Background(), number))
	result.LLR = slices.Clone(result.LLR)
	return result
}

// AnySetting draws a small setting of a protocol, with any graph and channel.
func AnySetting(t *rapid.T, names ...string) engine.Config {
	hypotheses := rapid.IntRange(2, 4).Draw(t, "M")
	model := Bands(rapid.Int64Range(1, 1000).Draw(t, "model"), rapid.IntRange(1, 9).Draw(t, "L"), hypotheses, rapid.IntRange(1, 4).Draw(t, "U"))
	c := Setting(rapid.SampledFrom(names).Draw(t, "protocol"), model, rapid.SampledFrom([]float64{0.7, 3, 40}).Draw(t, "x"))
	c.Simultaneous, c.MaxSteps = c.Scheme().Fusion && rapid.Bool().Draw(t, "simultaneous"), 20_000
	c.Asymmetry = rapid.SampledFrom([]float64{0, 0, 0.25, 3}).Draw(t, "asymmetry")
	if c.Scheme().Channels {
		switch rapid.IntRange(0, 2).Draw(t, "channel") {
		case 1:
			c.Channel.Reals = rapid.IntRange(1, 4).Draw(t, "reals")
		case 2:
			c.Channel.Bits = rapid.SampledFrom([]int{0, 4 + 4*hypotheses, 4 + 12*hypotheses, 4 + 80*hypotheses}).Draw(t, "bits")
			c.Channel.Erasure = rapid.SampledFrom([]float64{0, 0.05, 0.4}).Draw(t, "erasure")
		}
	}
	if c.Scheme().OnGraph {
		graph := GraphOf(rapid.SampledFrom(network.Topologies()).Draw(t, "topology").Name, model.Sensors(), rapid.Int64Range(1, 99).Draw(t, "graph"))
		if c.Weights = network.Metropolis(graph); c.Channel.Erasure > 0 {
			c.Weights = must(network.Constant(graph, 0.9/float64(graph.MaxDegree()+1)))
		}
	}
	return c
}

// Names returns the built-in protocols, but for the baselines.
func Names() (names []string) {
	for _, scheme := range theory.Schemes() {
		names = append(names, scheme.Name)
	}
	return names
}

// Watch plays a trial, and returns its events too.
func Watch(c engine.Config, truth int, number int64) (engine.Result, []engine.Event) {
	var events []engine.Event
	simulator := SimulatorOf(c, truth)
	simulator.Watch(func(e engine.Event) { events = append(events, e) })
	return Play(simulator, number), events
}

// LawsByFamily turn a Bernoulli sensor's probability into a law.
var LawsByFamily = map[string]func(p float64) sensor.Distribution{
	"bernoulli":   func(p float64) sensor.Distribution { return sensor.Bernoulli{P: p} },
	"gaussian":    func(p float64) sensor.Distribution { return sensor.Gaussian{Mean: 2 * p, SD: 1 + p/4} },
	"exponential": func(p float64) sensor.Distribution { return sensor.Exponential{Mean: p} },
}

// LawsLike turns Bernoulli sensors into those of a family.
func LawsLike(bernoulli *sensor.Model, family string) [][][]sensor.Distribution {
	table := make([][][]sensor.Distribution, bernoulli.Sensors())
	for l := range table {
		table[l] = make([][]sensor.Distribution, bernoulli.Hypotheses())
		for i := range table[l] {
			for u := range bernoulli.Actions() {
				table[l][i] = append(table[l][i], LawsByFamily[family](bernoulli.Law(l, i, u).(sensor.Bernoulli).P))
			}
		}
	}
	return table
}

// Script is a node whose rules are two functions. OnHear may be nil.
type Script struct {
	OnAct  func(*engine.Self)
	OnHear func(*engine.Self, []engine.Message)
}

// Reset does nothing.
func (Script) Reset() {}

// Act calls OnAct.
func (n Script) Act(self *engine.Self) { n.OnAct(self) }

// Hear calls OnHear.
func (n Script) Hear(self *engine.Self, inbox []engine.Message) {
	if n.OnHear != nil {
		n.OnHear(self, inbox)
	}
}

var scripts atomic.Int64

// Scripted registers a protocol in which all of three sensors, and any centre, follow one script.
func Scripted(traits theory.Traits, script Script) engine.Config {
	name := fmt.Sprint("script-", scripts.Add(1))
	must(0, theory.Declare(theory.Declarations{Protocols: []theory.Declaration{{Name: name, Version: "1", Traits: traits}}}))
	engine.Register(name, func(_ context.Context, c *engine.Config) (engine.NewPlayer, error) {
		return func(*probe.Bank) engine.Player {
			newNode := func(int) engine.Node[engine.Self, engine.Message] { return script }
			return engine.FromNodes(c, newNode, func(self *engine.Self) *engine.Self { return self })
		}, nil
	})
	return Setting(name, Bands(1, 3, 3, 3), 5)
}
