package builtin

import (
	"context"
	"maps"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// anyData draws what the sensors observe: their model, another, or recorded rows.
func anyData(t *rapid.T, model *sensor.Model, family string) *sensor.Actual {
	switch rapid.IntRange(0, 3).Draw(t, "data") {
	case 2:
		return must(sensor.NewActual(model, lawsLike(bands(0, model.Sensors(), model.Hypotheses(), model.Actions()), family)))
	case 3:
		rows, stream := make([][]float64, model.Hypotheses()), random.NewKey(1, random.Parameters).Stream()
		for i := range rows {
			for range 5 * model.Sensors() * model.Actions() {
				rows[i] = append(rows[i], float64(stream.IntN(2)))
			}
		}
		return must(sensor.NewRecorded(model, rows))
	}
	return nil
}

// A watched trial is played by the definitions, one step at a time.
func TestTunedPathsGiveTheWatchedRecord(t *testing.T) {
	for _, name := range allNames() {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			family := rapid.SampledFrom([]string{"bernoulli", "gaussian", "exponential"}).Draw(t, "family")
			shape := bands(rapid.Int64Range(1, 1000).Draw(t, "model"), rapid.IntRange(1, 13).Draw(t, "L"), rapid.IntRange(2, 5).Draw(t, "M"), 2)
			c := setting(name, must(sensor.NewModel(lawsLike(shape, family))), rapid.SampledFrom([]float64{0.7, 5, 30, 400}).Draw(t, "x"))
			c.Actual, c.MaxSteps = anyData(t, c.Model, family), 500
			c.Asymmetry = rapid.SampledFrom([]float64{0, 0.25, 3}).Draw(t, "asymmetry")
			c.PolicyName = rapid.SampledFrom([]string{"", "", "explore", "top-two"}).Draw(t, "policy")
			if c.Scheme().OnGraph {
				c.Weights = network.Metropolis(graphOf(rapid.SampledFrom(network.Topologies()).Draw(t, "topology").Name, c.Model.Sensors(), 1))
			}
			whole, _ := watch(c, 1, 7)
			c.MaxSteps = max(1, whole.Steps+1-rapid.Int64Range(0, whole.Steps).Draw(t, "cut"))
			want, _ := watch(c, 1, 7)
			test := must(engine.Prepare(context.Background(), c))
			for _, kernel := range probe.Kernels() {
				simulator := test.SimulatorWith(kernel, 1)
				play(simulator, 99) // no trial may depend on the one before
				if got := play(simulator, 7); !reflect.DeepEqual(got, want) {
					t.Fatalf("%s\n got %+v\nwant %+v", kernel.Name, got, want)
				}
			}
		}))
	}
}

func requireSameInCompany(t interface{ Fatalf(string, ...any) }, c engine.Config, from, to int64) {
	test := must(engine.Prepare(context.Background(), c))
	alone, want := test.Simulator(1), map[int64]engine.Result{}
	for number := from; number < to; number++ {
		want[number] = play(alone, number)
	}
	for _, kernel := range probe.Kernels() {
		simulator := test.SimulatorWith(kernel, 1)
		for range 2 { // the second time in a group that has been used
			left := maps.Clone(want)
			must(0, simulator.RunMany(context.Background(), from, to, func(number int64, got *engine.Result) {
				if !reflect.DeepEqual(*got, left[number]) {
					t.Fatalf("trial %d on %s\n got %+v\nwant %+v", number, kernel.Name, *got, left[number])
				}
				delete(left, number)
			}))
			if len(left) > 0 {
				t.Fatalf("%s left out %d of %d trials", kernel.Name, len(left), len(want))
			}
		}
	}
}

func TestATrialIsTheSameInAnyCompany(t *testing.T) {
	for _, name := range allNames() {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			c := anySetting(t, name)
			if family := rapid.SampledFrom([]string{"", "gaussian", "exponential"}).Draw(t, "family"); family != "" {
				model := must(sensor.NewModel(lawsLike(c.Model, family)))
				c.Model, c.Strategy = model, setting(name, model, 1).Strategy
			}
			c.MaxSteps = rapid.SampledFrom([]int64{12, 50, 200}).Draw(t, "cut")
			requireSameInCompany(t, c, 3, 3+rapid.Int64Range(0, 40).Draw(t, "trials"))
		}))
	}
}

// The weak sensor's unit is so small that the pool is exact for only some of these trials.
func TestCentralLeavesThePoolBeforeItsSumIsRounded(t *testing.T) {
	laws := func(p float64) [][]sensor.Distribution {
		return [][]sensor.Distribution{{sensor.Bernoulli{P: 0.5}}, {sensor.Bernoulli{P: p}}}
	}
	for _, weak := range []float64{1e-5, 1e-7, 1e-9} {
		c := setting("central", must(sensor.NewModel([][][]sensor.Distribution{laws(0.7), laws(0.5 + weak)})), 4)
		requireSameInCompany(t, c, 1, 200)
	}
}

// Here a node now and then loses the common preference, more often than sensors do.
func TestSkippingTheCountersHaltsNoNodeInAnotherStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := setting("cct", bands(1, rapid.IntRange(1, 12).Draw(t, "L"), 2, 1), 1)
		c.Weights = network.Metropolis(graphOf(rapid.SampledFrom(network.Topologies()).Draw(t, "topology").Name, c.Model.Sensors(), 1))
		nodes, seed := c.Model.Sensors(), rapid.Int64().Draw(t, "seed")
		tables := probe.NewTables(c.Model, nil, c.Strategy, 0, c.MaxSteps)
		running := func(watcher func(engine.Event)) (counts []int) {
			rule, trial := newStopping(newWiring(c.Weights), false, 2), engine.Trial{Bank: probe.NewBank(tables, probe.Kernels()[0])}
			trial.Watch(watcher)
			stream := random.NewKey(seed, random.Probes).Stream()
			for range 20 {
				rule.reset()
				for node := range nodes {
					rule.start(&trial, node)
				}
				for dissenter := engine.None; rule.running > 0; counts = append(counts, rule.running) {
					preferences := slices.Repeat([]int64{1}, nodes)
					if stream.IntN(nodes/2+3) == 0 {
						dissenter = stream.IntN(nodes)
					} else if stream.IntN(3) == 0 {
						dissenter = engine.None
					}
					if dissenter != engine.None {
						preferences[dissenter] = int64(stream.IntN(2) - 1)
					}
					rule.step(&trial, preferences)
				}
			}
			return counts
		}
		if got, want := running(nil), running(func(engine.Event) {}); !slices.Equal(got, want) {
			t.Fatalf("nodes running after each step:\n got %v\nwant %v", got, want)
		}
	})
}
