package protocol

import (
	"context"
	"slices"

	"pgregory.net/rapid"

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

func bands(seed int64, sensors, hypotheses, actions int) *sensor.Model {
	table := make([][][]sensor.Distribution, sensors)
	for l := range table {
		stream := random.NewKey(seed, random.Parameters).Child(int64(l)).Stream()
		table[l] = sensor.Bands(hypotheses, actions, 1, &stream)
	}
	return must(sensor.NewModel(table))
}

func graphOf(name string, nodes int, seed int64) *network.Graph {
	topology, _ := network.TopologyNamed(name)
	stream := random.NewKey(seed, random.Graphs).Stream()
	return must(topology.Build(nodes, &stream))
}

// setting returns a protocol on ideal links, and on a tree if it needs a graph.
func setting(name string, model *sensor.Model, x float64) Config {
	c := Config{Protocol: name, Model: model, LogInvCost: x, MaxSteps: 1e8, Seed: 1, Instance: 1}
	if c.scheme().Alone {
		c.Model = must(model.First(1))
	}
	if c.Strategy = must(c.Model.Chernoff()); c.scheme().Joint {
		c.Strategy = must(c.Model.Joint())
	}
	if c.scheme().OnGraph {
		c.Weights = network.Metropolis(graphOf("tree", model.Sensors(), 1))
	}
	return c
}

func simulatorOf(c Config, truth int) *Simulator {
	return must(Prepare(context.Background(), c)).Simulator(truth)
}

// play returns a copy of a trial's result.
func play(s *Simulator, number int64) Result {
	result := *must(s.Run(context.Background(), number))
	result.LLR = slices.Clone(result.LLR)
	return result
}

// anySetting draws a small setting of a protocol, with any graph and channel.
func anySetting(t *rapid.T, names ...string) Config {
	hypotheses := rapid.IntRange(2, 4).Draw(t, "M")
	model := bands(rapid.Int64Range(1, 1000).Draw(t, "model"), rapid.IntRange(1, 9).Draw(t, "L"), hypotheses, rapid.IntRange(1, 4).Draw(t, "U"))
	c := setting(rapid.SampledFrom(names).Draw(t, "protocol"), model, rapid.SampledFrom([]float64{0.7, 3, 40}).Draw(t, "x"))
	c.Simultaneous, c.MaxSteps = c.scheme().Fusion && rapid.Bool().Draw(t, "simultaneous"), 20_000
	if c.scheme().Channels {
		switch rapid.IntRange(0, 2).Draw(t, "channel") {
		case 1:
			c.Channel.Reals = rapid.IntRange(1, 4).Draw(t, "reals")
		case 2:
			c.Channel.Bits = rapid.SampledFrom([]int{0, 4 + 4*hypotheses, 4 + 12*hypotheses, 4 + 80*hypotheses}).Draw(t, "bits")
			c.Channel.Erasure = rapid.SampledFrom([]float64{0, 0.05, 0.4}).Draw(t, "erasure")
		}
	}
	if c.scheme().OnGraph {
		graph := graphOf(rapid.SampledFrom(network.Topologies()).Draw(t, "topology").Name, model.Sensors(), rapid.Int64Range(1, 99).Draw(t, "graph"))
		if c.Weights = network.Metropolis(graph); c.Channel.Erasure > 0 {
			c.Weights = must(network.Constant(graph, 0.9/float64(graph.MaxDegree()+1)))
		}
	}
	return c
}
