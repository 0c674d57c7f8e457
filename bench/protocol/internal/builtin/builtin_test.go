package builtin

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/sensor"
)

func TestEverySchemeHasItsRules(t *testing.T) {
	schemes := theory.Schemes()
	for _, baseline := range theory.Baselines().Protocols {
		schemes = append(schemes, baseline.Scheme())
	}
	for _, scheme := range schemes {
		restate, registered := restatements[scheme.Name]
		byParticles := estimator.Setting{Scheme: scheme}.Method() == estimator.Particles
		if !registered || byParticles != (restate != nil) {
			t.Errorf("%s: registered %v, given to the particles %v, restated %v", scheme.Name, registered, byParticles, restate != nil)
		}
	}
	if len(restatements) != len(schemes) {
		t.Errorf("%d protocols, but %d schemes", len(restatements), len(schemes))
	}
}

// A watched trial takes none of the shortcuts, so this holds them to the rules.
func TestEventsAddUpToTheRecord(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := anySetting(t, allNames()...)
		c.MaxSteps = rapid.SampledFrom([]int64{1, 3, 37, 5000, 5000}).Draw(t, "max_steps")
		simulator := simulatorOf(c, 1)
		play(simulator, 99) // no trial may depend on the one before
		want := play(simulator, 7)
		got, events := watch(c, 1, 7)
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("watched %+v\nplain   %+v", got, want)
		}
		var messages, probes, step int64
		scores := make([]float64, c.Model.Hypotheses())
		for _, e := range events {
			if messages += e.Messages; e.Step < step {
				t.Fatalf("%+v comes after step %d", e, step)
			}
			if step = e.Step; e.Kind == engine.Probed {
				probes++
				for j := range scores {
					scores[j] += c.Model.Law(e.Sensor, j, e.Action).LogLikelihood(e.Observation)
				}
			}
		}
		if messages != got.Messages || probes != got.Observations || got.InitSteps+got.TestSteps+got.HaltSteps != got.Steps ||
			min(got.InitSteps, got.TestSteps, got.HaltSteps) < 0 || got.Steps > c.MaxSteps || got.Outcome == engine.MaxSteps && got.Steps != c.MaxSteps {
			t.Fatalf("%d messages and %d probes, but %+v", messages, probes, got)
		}
		for j := 0; j < len(scores) && got.Outcome == engine.Decided && c.Protocol != "relay"; j++ { // whose llr stops at the root
			if want := scores[got.Decision] - scores[j]; math.Abs(got.LLR[j]-want) > 1e-7*float64(probes) {
				t.Fatalf("llr %d = %v, but the probes give %v", j, got.LLR[j], want)
			}
		}
	})
}

func TestLemma13AllNodesHaltWithOneDecision(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := anySetting(t, "cct", "belief")
		result, events := watch(c, 0, rapid.Int64Range(1, 1e9).Draw(t, "trial"))
		if result.Outcome != engine.Decided {
			t.Skip("truncated")
		}
		halted := map[int]bool{}
		for _, e := range events {
			if e.Kind == engine.MadeDecision && (halted[e.Sensor] || e.Preference != result.Decision) || e.Kind == engine.Probed && halted[e.Sensor] {
				t.Fatalf("%+v in a trial that decided %d", e, result.Decision)
			}
			halted[e.Sensor] = halted[e.Sensor] || e.Kind == engine.MadeDecision
		}
		for node := range c.Model.Sensors() {
			if !halted[node] {
				t.Fatalf("node %d never halted", node)
			}
		}
	})
}

func TestErratum7HaltingNodeMayHaveNoPreference(t *testing.T) {
	c, without := setting("cct", bands(1, 5, 3, 3), 4.6), 0
	for number := range int64(1000) {
		result, events := watch(c, 1, number)
		first := events[slices.IndexFunc(events, func(e engine.Event) bool { return e.Kind == engine.MadeDecision })]
		if slices.ContainsFunc(events, func(e engine.Event) bool {
			return e.Kind == engine.Probed && e.Step == first.Step && e.Sensor == first.Sensor && e.Preference == engine.None
		}) {
			without++
		}
		if result.Decision == engine.None {
			t.Fatal("a node halted with no decision")
		}
	}
	if t.Logf("%d of 1000 trials", without); without == 0 {
		t.Error("the case never arose")
	}
}

func TestOneSensorMakesTheTestsAlike(t *testing.T) {
	model := bands(3, 1, 3, 3)
	for name, extra := range map[string]int64{"dct": 3, "pairwise": 3, "central": 0} {
		alone, other := simulatorOf(setting("sct", model, 9), 1), simulatorOf(setting(name, model, 9), 1)
		for number := range int64(300) {
			if a, b := play(alone, number), play(other, number); b.Steps != a.Steps+extra || a.Decision != b.Decision {
				t.Fatalf("sct %+v, %s %+v", a, name, b)
			}
		}
	}
}

func TestManyBitsApproachTheIdealLink(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := setting("dct", bands(rapid.Int64Range(1, 1e6).Draw(t, "model"), rapid.IntRange(1, 12).Draw(t, "L"), 3, 3), 30)
		ideal, before := play(simulatorOf(c, 1), 1), math.Inf(-1)
		for _, c.Channel.Bits = range []int{18, 36, 150, 1536} {
			total := centreTotal(&c)[1]
			if total < before || total > c.Strategy.Total[1]*(1+1e-13) {
				t.Fatalf("with %d bits the estimate is %v, after %v; I = %v", c.Channel.Bits, total, before, c.Strategy.Total[1])
			}
			before = total * (1 - 1e-13)
			if got := play(simulatorOf(c, 1), 1); c.Channel.Bits >= 150 && !reflect.DeepEqual(got, ideal) {
				t.Fatalf("with %d bits %+v, ideal %+v", c.Channel.Bits, got, ideal)
			}
		}
	})
}

// With p = ⅓ or ⅔ the margin moves by log 2, so c = 1/16 is met exactly after a
// net four steps, and the gambler's ruin gives the mean time.
func TestThresholdOnTheLatticeIsMet(t *testing.T) {
	model := must(sensor.NewModel([][][]sensor.Distribution{{{sensor.Bernoulli{P: 1. / 3}}, {sensor.Bernoulli{P: 2. / 3}}}}))
	simulator, steps := simulatorOf(setting("sct", model, math.Log(16)), 0), make([]float64, 100_000)
	for k := range steps {
		steps[k] = float64(play(simulator, int64(k)).Steps)
	}
	mean, sd := stat.MeanStdDev(steps, nil)
	if want := 12 * 15. / 17; math.Abs(mean-want) > 4.5*stat.StdErr(sd, float64(len(steps))) {
		t.Errorf("mean %v, want %v", mean, want)
	}
}

func TestEveryProtocolWorksFromHalfToTheFarLimit(t *testing.T) {
	for _, name := range allNames() {
		for _, x := range []float64{math.Ln2, 1e5} {
			c := setting(name, bands(2, 3, 4, 2), x)
			result := play(simulatorOf(c, 2), 1)
			if evidence := slices.Min(slices.Delete(result.LLR, 2, 3)); result.Outcome != engine.Decided || x > 1 && (result.Decision != 2 || evidence < 0.99*x) {
				t.Errorf("%s at x = %v: %+v", name, x, result)
			}
		}
	}
}

func TestZeroEstimateIsTruncatedAtOnce(t *testing.T) {
	for name, bits := range map[string]int{"dct": 3, "cct": 7} {
		c := setting(name, bands(1, 10, 3, 3), 9)
		c.Channel.Bits = bits
		result := play(simulatorOf(c, 0), 1)
		if !must(Doomed(t.Context(), &c)) || result.Outcome != engine.ZeroEstimate || result.Observations != 0 || result.Decision != engine.None {
			t.Errorf("%s: %+v", name, result)
		}
	}
}

func TestCancellingEndsLongTrialsAndConsensus(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	model := bands(1, 6, 3, 3)
	lossy := setting("cct", model, 1e9)
	lossy.Channel.Erasure, lossy.Weights = 0.1, must(network.Constant(lossy.Weights.Graph(), 0.1))
	for _, c := range []engine.Config{setting("dct", model, 1e9), setting("central", model, 1e9), setting("belief", model, 1e9), lossy} {
		if _, err := simulatorOf(c, 0).Run(ctx, 1); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", c.Protocol, err)
		}
	}
	if _, err := engine.Prepare(ctx, setting("cct", model, 1e9)); !errors.Is(err, context.Canceled) {
		t.Errorf("consensus: %v", err)
	}
}

func TestTrialsDoNotAllocate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		simulator, ctx := simulatorOf(anySetting(t, allNames()...), 0), context.Background()
		if allocations := testing.AllocsPerRun(3, func() { must(simulator.Run(ctx, 1)) }); allocations > 0 {
			t.Fatalf("%v allocations", allocations)
		}
	})
}

func TestRelayDecidesOnAMarginOfXAndHaltsInItsHeight(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := anySetting(t, "relay")
		result := play(simulatorOf(c, 1), rapid.Int64Range(1, 1e9).Draw(t, "trial"))
		if result.Outcome != engine.Decided {
			t.Skip("truncated")
		}
		radius, _ := c.Weights.Graph().Extent()
		for j, lead := range result.LLR {
			if j != result.Decision && lead < c.Against(j, c.LogInvCost)-1e-6 {
				t.Fatalf("the lead over %d is too small in %+v", j, result)
			}
		}
		if result.InitSteps != 2*int64(radius) || result.HaltSteps != int64(radius) {
			t.Fatalf("radius %d, %+v", radius, result)
		}
	})
}

// Each probe's event says whether the leader cleared, and its scores can be added up again.
func TestAsymmetryMultipliesOnlyTheThresholdAgainstTheNull(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := anySetting(t, "sct", "dct")
		c.Channel = theory.Channel{}
		_, events := watch(c, rapid.IntRange(0, 1).Draw(t, "truth"), 1)
		hypotheses := c.Model.Hypotheses()
		all := make([]float64, c.Model.Sensors()*hypotheses)
		for _, e := range events {
			if e.Kind != engine.Probed {
				continue
			}
			scores, slack := all[e.Sensor*hypotheses:][:hypotheses], math.Inf(1)
			for j := range scores {
				scores[j] += c.Model.Law(e.Sensor, j, e.Action).LogLikelihood(e.Observation)
			}
			for j := range scores {
				threshold := c.LogInvCost * c.Strategy.Capability[e.Sensor][e.Leader] / c.Strategy.Total[e.Leader]
				if j == 0 && c.Asymmetry > 0 {
					threshold *= c.Asymmetry
				}
				if j != e.Leader {
					slack = min(slack, scores[e.Leader]-scores[j]-threshold)
				}
			}
			if math.Abs(slack) > 1e-4 && (slack > 0) != (e.Preference == e.Leader) {
				t.Fatalf("%+v, but the scores %v leave a slack of %v", e, scores, slack)
			}
		}
	})
}
