package estimate_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/bench/protocol/internal/builtin"
	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

func estimateOf(c engine.Config, truth int, target float64, seed int64) protocol.ErrorEstimate {
	return must(estimateError(context.Background(), c, truth, target, random.NewKey(seed, random.Errors)))
}

// familyModel gives sensor ℓ, under hypothesis i and action u, a law with a
// parameter from 0.2 to 0.8.
func familyModel(sensors int, law func(float64) sensor.Distribution) *sensor.Model {
	table := make([][][]sensor.Distribution, sensors)
	for l := range table {
		for i := range 3 {
			table[l] = append(table[l], []sensor.Distribution{law(0.2 + 0.3*float64((i+l)%3)), law(0.25 + 0.125*float64(i*i))})
		}
	}
	return must(sensor.NewModel(table))
}

type errorCase struct {
	name  string
	c     engine.Config
	truth int
}

// countableCases are those in which errors are plenty.
func countableCases() []errorCase {
	bernoulli := func(p float64) sensor.Distribution { return sensor.Bernoulli{P: p} }
	with := func(c engine.Config, change func(*engine.Config)) engine.Config {
		change(&c)
		return c
	}
	two, three := familyModel(2, bernoulli), familyModel(3, bernoulli)
	faint := func(sensors int) *sensor.Model {
		return familyModel(sensors, func(p float64) sensor.Distribution { return sensor.Bernoulli{P: 0.3 + 0.4*p} })
	}
	onPath := func(c *engine.Config) { c.Weights = network.Metropolis(graphOf("path", c.Model.Sensors(), 1)) }
	cases := []errorCase{
		{"latched", setting("dct", three, 0.5), 1},
		{"simultaneous", with(setting("dct", two, 1), func(c *engine.Config) { c.Simultaneous = true }), 0},
		{"dct with bits", with(setting("dct", two, 1), func(c *engine.Config) { c.Channel.Bits = 9 }), 1},
		{"dct cut short", with(setting("dct", two, 1), func(c *engine.Config) { c.Channel.Reals, c.MaxSteps = 2, 9 }), 1},
		{"pairwise", setting("pairwise", two, 1), 2},
		{"cct", with(setting("cct", faint(4), 0.1), onPath), 1},
		{"cct with bits and top-two", with(setting("cct", faint(3), 0.2), func(c *engine.Config) { c.Channel.Bits, c.PolicyName = 24, "top-two" }), 1},
		{"central", setting("central", three, 2), 0},
		{"relay", with(setting("relay", familyModel(5, bernoulli), 2), onPath), 1},
		{"relay cut short", with(setting("relay", three, 2), func(c *engine.Config) { c.MaxSteps = 6 }), 1},
		{"explore", with(setting("sct", two, 2), func(c *engine.Config) { c.PolicyName = "explore" }), 2},
	}
	for name, law := range map[string]func(float64) sensor.Distribution{
		"gaussian":    func(p float64) sensor.Distribution { return sensor.Gaussian{Mean: 2 * p, SD: 0.5 + p} },
		"exponential": func(p float64) sensor.Distribution { return sensor.Exponential{Mean: p} },
		"poisson":     func(p float64) sensor.Distribution { return sensor.Poisson{Rate: 5 * p} },
	} {
		cases = append(cases, errorCase{name, setting("dct", familyModel(2, law), 1), 1}, errorCase{name + " cct", setting("cct", familyModel(1, law), 0.3), 1})
	}
	return cases
}

func requireCounts(t *testing.T, trials int64, target float64) {
	t.Helper()
	for _, test := range countableCases() {
		simulator, wrong := simulatorOf(test.c, test.truth), 0.0
		for number := range trials {
			if decision := must(simulator.Run(t.Context(), number)).Decision; decision != engine.None && decision != test.truth {
				wrong++
			}
		}
		got, counted := estimateOf(test.c, test.truth, target, 1), math.Log(wrong/float64(trials))
		t.Logf("%s: %.3f ± %.3f, counted %.3f ± %.3f", test.name, got.LogError, got.SE, counted, 1/math.Sqrt(wrong))
		if wrong < 50 || !(got.SE <= target) || math.Abs(got.LogError-counted) > 4*math.Hypot(got.SE, 1/math.Sqrt(wrong)) {
			t.Errorf("%s: %+v, but %v errors in %d trials give %.3f", test.name, got, wrong, trials, counted)
		}
	}
}

func TestErrorEstimatesAgreeWithCounts(t *testing.T) { requireCounts(t, 20_000, 0.05) }

// latticeCases have errors near 10⁻¹², and far below for the distant truth.
func latticeCases() []errorCase {
	strong, weak := [][][]int{{{2, 0}}, {{0, 2}}}, [][][]int{{{2, 1, 0}}, {{0, 1, 2}}}
	two, three := lattice([][][][]int{strong, weak}), lattice([][][][]int{strong, strong, {{{3, 0}}, {{0, 3}}}})
	// Hypotheses 2 and 3 are close, and the best action depends on the leader.
	distant := lattice([][][][]int{{{{3, 1, 0}, {3, 0, 1}}, {{0, 1, 3}, {1, 3, 0}}, {{1, 0, 3}, {0, 3, 1}}}})
	simultaneous := setting("dct", two, 24)
	simultaneous.Simultaneous = true
	return []errorCase{
		{"latched", setting("dct", two, 26), 0}, {"simultaneous", simultaneous, 1}, {"three latched", setting("dct", three, 24), 0},
		{"cct", setting("cct", two, 22), 0}, {"three cct", setting("cct", three, 16), 1}, {"distant truth", setting("sct", distant, 10), 0},
	}
}

func exactly(t *testing.T, test errorCase, near float64) float64 {
	t.Helper()
	exact, dropped := exactLogError(test.c, test.truth, math.Exp(near)*1e-8)
	if dropped > 0.005*math.Exp(exact) {
		t.Fatalf("%s: the recursion gives %v, and dropped up to %v", test.name, math.Exp(exact), dropped)
	}
	return exact
}

func TestErrorEstimatesAgreeWithExactRecursions(t *testing.T) {
	for _, test := range latticeCases() {
		if test.c.Model.Sensors() == 3 { // left to the slow tests
			continue
		}
		got := estimateOf(test.c, test.truth, 0.02, 1)
		exact := exactly(t, test, got.LogError)
		t.Logf("%s: %.3f ± %.3f, exactly %.3f", test.name, got.LogError, got.SE, exact)
		if !(got.SE <= 0.02) || math.Abs(got.LogError-exact) > 4*got.SE {
			t.Errorf("%s: %+v, but exactly %.3f", test.name, got, exact)
		}
	}
}

// With sensors 30 deviations apart, the one way to err is a first observation
// beyond the middle, while the rival leads. Many weak sensors must give the same.
func TestErrorOfOneDecisiveStep(t *testing.T) {
	const gap, x = 30, 5
	exact := math.Log(math.Erfc((gap/2+float64(x)/gap)/math.Sqrt2) / 4)
	for _, sensors := range []int{1, 100} {
		laws := [][]sensor.Distribution{{sensor.Gaussian{SD: 1}}, {sensor.Gaussian{Mean: gap / math.Sqrt(float64(sensors)), SD: 1}}}
		model := must(sensor.NewModel(slices.Repeat([][][]sensor.Distribution{laws}, sensors)))
		if got := estimateOf(setting("central", model, x), 0, 0.05, 1); !(math.Abs(got.LogError-exact) < 4*got.SE) {
			t.Errorf("%d sensors: %+v, but exactly %.3f", sensors, got, exact)
		}
	}
}

// The one likely way to err is a first observation 67 means out, far beyond any
// that a trial could draw.
func TestErrorFarInTheTruthsTail(t *testing.T) {
	const ratio, x = 1e6, 53.0
	model := must(sensor.NewModel([][][]sensor.Distribution{{{sensor.Exponential{Mean: 1}}, {sensor.Exponential{Mean: ratio}}}}))
	exact := math.Log(0.5) - (x+math.Log(ratio))/(1-1/ratio) // the rival leads at first in half of the trials
	if got := estimateOf(setting("sct", model, x), 0, 0.05, 1); !(math.Abs(got.LogError-exact) < 4*got.SE) {
		t.Errorf("%+v, but exactly %.3f", got, exact)
	}
}

// The estimator states each rule of agreement as windows over the preferences. In
// real trials, the first window must close in the very step of the first decision.
func TestWindowsAreTheStoppingRule(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := anySetting(t, "dct", "pairwise", "cct", "cct")
		c.Channel.Erasure, c.LogInvCost = 0, min(c.LogInvCost, 3)
		result, events := watch(c, 0, 1)
		if result.Outcome != engine.Decided {
			return
		}
		problem, decided := must(builtin.ParticleProblem(context.Background(), &c, 0)), result.InitSteps+result.TestSteps
		var preferences [][]int // by step of probing, and sensor
		for last, k := int64(0), 0; k < len(events) && events[k].Step <= decided; k++ {
			e := events[k]
			if e.Kind != engine.Probed {
				continue
			}
			if e.Step != last {
				last, preferences = e.Step, append(preferences, slices.Repeat([]int{engine.None}, c.Model.Sensors()))
			}
			now := len(preferences) - 1
			if preferences[now][e.Sensor] = e.Preference; e.Preference == engine.None && problem.Agreement.Latched && now > 0 {
				preferences[now][e.Sensor] = preferences[now-1][e.Sensor]
			}
			if now+1 < problem.Start[e.Sensor] {
				t.Fatalf("sensor %d probes in step %d, before its start %d", e.Sensor, now+1, problem.Start[e.Sensor])
			}
		}
		opening, choice := firstWindow(preferences, problem.Agreement.Hold)
		closing := opening + slices.Max(problem.Agreement.Hold[0])
		if c.Protocol == "cct" {
			closing++ // d lags by a step
		}
		if closing != len(preferences) || choice != result.Decision {
			t.Fatalf("a window for %d closes after %d steps, but %+v decides after %d", choice, closing, result, len(preferences))
		}
	})
}

func firstWindow(preferences, holds [][]int) (opening, choice int) {
	for opening, row := range preferences {
		for _, hold := range holds {
			held := row[0] != engine.None
			for w, steps := range hold {
				for step := opening; step < opening+steps; step++ {
					held = held && step < len(preferences) && preferences[step][w] == row[0]
				}
			}
			if held {
				return opening, row[0]
			}
		}
	}
	return len(preferences), engine.None
}

// A change to these must raise EstimatorVersion.
func TestErrorEstimatesKeepTheirBits(t *testing.T) {
	gaussian := familyModel(3, func(p float64) sensor.Distribution { return sensor.Gaussian{Mean: 3 * p, SD: 1 + p} })
	var got []string
	for _, c := range []engine.Config{setting("dct", bands(1, 4, 3, 3), 9), setting("cct", gaussian, 2), setting("relay", bands(1, 4, 3, 3), 30)} {
		e := estimateOf(c, 0, 0.1, 1)
		got = append(got, fmt.Sprintf("%x %x %d", e.LogError, e.SE, e.Probes))
	}
	want := []string{
		"-0x1.a317acbf8fbabp+03 0x1.1502f34c59022p-05 443136",
		"-0x1.e424e31e00b69p+02 0x1.26792635c9256p-05 502656",
		"-0x1.fd93a78c67e4cp+04 0x1.560b086bccacfp-04 392960",
	}
	if !slices.Equal(got, want) || estimator.Particles.Since() != 1 {
		t.Errorf("version %d gives %#v, but version 1 gave %#v", protocol.EstimatorVersion, got, want)
	}
}

func TestIdleWorkersChangeNoEstimate(t *testing.T) {
	gaussian := familyModel(3, func(p float64) sensor.Distribution { return sensor.Gaussian{Mean: 3 * p, SD: 1 + p} })
	for _, c := range []engine.Config{setting("dct", bands(1, 4, 3, 3), 9), setting("cct", gaussian, 2), setting("relay", gaussian, 9)} {
		var reported atomic.Int64
		e := protocol.ErrorEstimator{Progress: func(probes int64) { reported.Add(probes) }, IdleWorkers: make(chan struct{}, 3)}
		for range cap(e.IdleWorkers) {
			e.IdleWorkers <- struct{}{}
		}
		got, want := must(e.Estimate(t.Context(), protocol.Config(c), 0, 0.2, random.NewKey(1, random.Errors))), estimateOf(c, 0, 0.2, 1)
		if got != want || reported.Load() != want.Probes {
			t.Errorf("%s with idle workers gives %+v and reports %d probes, want %+v", c.Protocol, got, reported.Load(), want)
		}
	}
}

type faultyPolicy struct{}

func (faultyPolicy) Action(*sensor.Turn) int { return 7 }

func TestEstimatorSaysWhyItGivesUp(t *testing.T) {
	model := bands(1, 3, 3, 3)
	faint := familyModel(2, func(p float64) sensor.Distribution { return sensor.Bernoulli{P: 0.5 + p/1000} })
	changed := func(name string, change func(*engine.Config)) engine.Config {
		c := setting(name, model, 3)
		change(&c)
		return c
	}
	for reason, c := range map[string]engine.Config{
		"too small":        setting("dct", model, 30_000),
		"too long":         setting("dct", faint, 10),
		"quantised to 0":   changed("dct", func(c *engine.Config) { c.Channel.Bits = 3 }),
		"within max_steps": changed("dct", func(c *engine.Config) { c.MaxSteps = 3 }),
		"initialization":   changed("cct", func(c *engine.Config) { c.MaxSteps = 3 }),
	} {
		if got := estimateOf(c, 0, 0.1, 1); !strings.Contains(got.GaveUp, reason) || !math.IsNaN(got.LogError) || got.Probes > 0 {
			t.Errorf("want %q at once, got %+v", reason, got)
		}
	}
	key := random.NewKey(1, random.Errors)
	if _, err := estimateError(t.Context(), changed("dct", func(c *engine.Config) { c.Policy = faultyPolicy{} }), 0, 0.1, key); err == nil || !strings.Contains(err.Error(), "action 7") {
		t.Errorf("a policy that takes action 7 gives %v, want an error that names it", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := estimateError(cancelled, setting("dct", model, 3), 0, 0.1, key); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled estimate gives %v, want the context's error", err)
	}
}

func BenchmarkEstimateError(b *testing.B) {
	for name, c := range map[string]engine.Config{
		"dct": setting("dct", bands(1, 20, 3, 3), 12*math.Ln10), "cct": setting("cct", bands(1, 10, 3, 3), 12*math.Ln10),
		"central": setting("central", bands(1, 10, 3, 3), 12*math.Ln10),
	} {
		b.Run(name, func(b *testing.B) {
			probes := int64(0)
			for seed := int64(0); b.Loop(); seed++ {
				probes += estimateOf(c, int(seed%3), 0.05, seed).Probes
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(probes), "ns/probe")
		})
	}
}
