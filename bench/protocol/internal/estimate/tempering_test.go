package estimate_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/enginetest"
	"github.com/chernoff/chernoff/bench/protocol/internal/estimate"
	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// temper aims at a relative error of 0.2 by tempering, even where the particles would serve.
func temper(test errorCase, seed int64) (rare.Result, error) {
	key := random.NewKey(seed, random.Errors)
	return estimate.ByTempering(context.Background(), &test.c, test.truth, rare.Aim{RelativeError: 0.2}, key, func(int64) {})
}

// variedCase draws a small setting that both methods cover. Consecutive numbers go
// through every protocol and family.
func variedCase(number int) errorCase {
	stream := random.NewKey(int64(number), random.Parameters).Stream()
	sensors, hypotheses := 2+stream.IntN(5), 2+stream.IntN(3)
	family := []string{"bernoulli", "gaussian", "poisson", "exponential", "categorical"}[number%5]
	table := make([][][]sensor.Distribution, sensors)
	for l := range table {
		for _, row := range sensor.Bands(hypotheses, 2, 0.9, &stream) {
			for u, band := range row {
				p := band.(sensor.Bernoulli).P
				row[u] = map[string]sensor.Distribution{
					"bernoulli": band, "gaussian": sensor.Gaussian{Mean: 3 * p, SD: 0.8 + p/2},
					"poisson": sensor.Poisson{Rate: 8 * p}, "exponential": sensor.Exponential{Mean: math.Exp(4 * p)},
					"categorical": sensor.Categorical{P: []float64{p * p, 2 * p * (1 - p), (1 - p) * (1 - p)}},
				}[family]
			}
			table[l] = append(table[l], row)
		}
	}
	name := []string{"dct", "central", "cct", "relay", "pairwise", "sct"}[number%6]
	c := setting(name, must(sensor.NewModel(table)), float64(4+stream.IntN(14)))
	switch variant := stream.IntN(4); {
	case variant == 0 && name == "dct":
		c.Simultaneous = true
	case variant == 1 && !c.Scheme().Joint:
		c.PolicyName = "explore"
	case variant == 2 && c.Scheme().Channels:
		c.Channel.Bits = 12 * hypotheses
	case variant == 3 && c.Scheme().OnGraph:
		c.Weights = network.Metropolis(graphOf("ring", sensors, 1))
	}
	truth := stream.IntN(hypotheses)
	return errorCase{fmt.Sprintf("%d: %s, %s, L = %d, M = %d, x = %v, truth %d",
		number, name, family, c.Model.Sensors(), hypotheses, c.LogInvCost, truth), c, truth}
}

// requireAgreement returns the difference of the two methods in standard errors.
func requireAgreement(t *testing.T, test errorCase) float64 {
	t.Helper()
	want := estimateOf(test.c, test.truth, 0.05, 1)
	got, err := temper(test, 1)
	score := (got.LogError - want.LogError) / math.Hypot(got.SE, want.SE)
	t.Logf("%s: %.2f ± %.2f in %.0e probes; particles %.2f ± %.2f; %+.1f",
		test.name, got.LogError, got.SE, float64(got.Probes), want.LogError, want.SE, score)
	if err != nil || !(math.Abs(score) < 4.5) {
		t.Errorf("%s: tempering gives %+v and %v, want the particles' %+v", test.name, got, err, want)
	}
	return score
}

func TestTemperingAgreesWithParticles(t *testing.T) {
	for _, number := range []int{7, 12, 13, 16, 20} {
		requireAgreement(t, variedCase(number))
	}
}

// dozing is a sensor that skips probes and picks actions by its own random numbers. The
// first sensor whose own evidence clears 7 decides, and the others then stop.
var dozing = enginetest.Script{OnAct: func(s *engine.Self) {
	if s.Stream().Float64() < 0.3 {
		return
	}
	if s.ProbeWith(s.Stream().IntN(3)); s.Clears(s.Scores(), s.Leader(), 7) || s.Trial().DecidedAt > 0 {
		s.Decide(s.Leader())
	}
}}

// beyondParticles have errors that many trials can count. The estimator counts some of them too.
func beyondParticles() []errorCase {
	gaussian := func(shift, sd float64) *sensor.Model {
		return familyModel(2, func(p float64) sensor.Distribution { return sensor.Gaussian{Mean: 3*p + shift, SD: sd} })
	}
	lossy := func(c engine.Config, erasure float64) engine.Config {
		if c.Channel.Erasure = erasure; c.Weights != nil {
			c.Weights = must(network.Constant(c.Weights.Graph(), 0.3))
		}
		return c
	}
	mismatched := func(c engine.Config, actual *sensor.Model) engine.Config {
		laws := make([][][]sensor.Distribution, actual.Sensors())
		for l := range laws {
			for i := range actual.Hypotheses() {
				laws[l] = append(laws[l], []sensor.Distribution{actual.Law(l, i, 0), actual.Law(l, i, 1)})
			}
		}
		c.Actual = must(sensor.NewActual(c.Model, laws))
		return c
	}
	poisson := func(scale float64) *sensor.Model {
		return familyModel(2, func(p float64) sensor.Distribution { return sensor.Poisson{Rate: scale * p} })
	}
	simultaneous := lossy(setting("dct", bands(2, 2, 3, 3), 4.5), 0.2)
	simultaneous.Simultaneous, simultaneous.PolicyName = true, "explore"
	return []errorCase{
		{"dct with erasures", lossy(setting("dct", bands(1, 4, 3, 3), 5), 0.3), 1},
		{"simultaneous, exploring, with erasures", simultaneous, 1},
		{"cct with erasures", lossy(setting("cct", bands(1, 2, 3, 3), 3), 0.2), 1},
		{"belief", setting("belief", bands(1, 3, 3, 3), 3), 1},
		{"central with noisier sensors", mismatched(setting("central", gaussian(0, 1), 11), gaussian(0.05, 1.25)), 1},
		{"dct with other rates", mismatched(setting("dct", poisson(8), 7), poisson(9)), 1},
		{"nodes with their own random numbers", scriptedSetting(theory.Traits{OnGraph: true}, dozing), 1},
	}
}

func requireTemperedCount(t *testing.T, test errorCase, trials int64, target float64) {
	t.Helper()
	simulator, wrong := simulatorOf(test.c, test.truth), 0.0
	for number := range trials {
		if decision := must(simulator.Run(t.Context(), number)).Decision; decision != engine.None && decision != test.truth {
			wrong++
		}
	}
	got, counted := estimateOf(test.c, test.truth, target, 1), math.Log(wrong/float64(trials))
	t.Logf("%s: %.2f ± %.2f, counted %.2f ± %.2f", test.name, got.LogError, got.SE, counted, 1/math.Sqrt(wrong))
	agrees := math.Abs(got.LogError-counted) < 4*math.Hypot(got.SE, 1/math.Sqrt(wrong))
	if wrong < 30 || got.Method != estimator.Tempering || !(got.SE <= target) || !agrees {
		t.Errorf("%s: %+v, but %v errors in %d trials give %.3f", test.name, got, wrong, trials, counted)
	}
}

func TestTemperingAgreesWithCounts(t *testing.T) {
	cases := beyondParticles()
	for _, test := range []errorCase{cases[1], cases[3]} {
		requireTemperedCount(t, test, 40_000, 0.2)
	}
}

func TestTemperingCountsCommonErrors(t *testing.T) {
	test := errorCase{"belief at a large cost", setting("belief", bands(1, 2, 3, 1), 0.1), 1}
	requireTemperedCount(t, test, 20_000, 0.1)
	if got := estimateOf(test.c, test.truth, 0.1, 1); got.Probes > 300_000 {
		t.Errorf("%s took %d probes, want no more than counting needs", test.name, got.Probes)
	}
}

// mismatchedFixed has an error in closed form. Its 2 sensors make ⌈15.5/1⌉ = 16 probes each, and
// it errs if the mean of those 32 readings passes 1, half way between the assumed means.
func mismatchedFixed() (test errorCase, exact float64) {
	pair := func(null, other sensor.Gaussian) [][][]sensor.Distribution {
		return [][][]sensor.Distribution{{{null}, {other}}, {{null}, {other}}}
	}
	c := setting("fixed", must(sensor.NewModel(pair(sensor.Gaussian{SD: 1}, sensor.Gaussian{Mean: 2, SD: 1}))), 15.5)
	c.Actual = must(sensor.NewActual(c.Model, pair(sensor.Gaussian{Mean: 0.1, SD: 1.1}, sensor.Gaussian{Mean: 2, SD: 1})))
	deviations := (1 - 0.1) / (1.1 / math.Sqrt(32))
	return errorCase{"fixed with an actual table", c, 0}, math.Log(math.Erfc(deviations/math.Sqrt2) / 2)
}

func TestTemperingFollowsTheActualTable(t *testing.T) {
	test, exact := mismatchedFixed()
	got := estimateOf(test.c, test.truth, 0.1, 1)
	t.Logf("%s: %.2f ± %.2f, exactly %.2f", test.name, got.LogError, got.SE, exact)
	if !(math.Abs(got.LogError-exact) < 4*got.SE) {
		t.Errorf("%s gives %+v, want %.3f", test.name, got, exact)
	}
}

// A change to these must raise EstimatorVersion.
func TestTemperedEstimatesKeepTheirBitsWithAnyHelp(t *testing.T) {
	mismatched, _ := mismatchedFixed()
	lossy := errorCase{"dct with erasures", setting("dct", bands(1, 2, 3, 3), 9), 0}
	lossy.c.Channel.Erasure = 0.2
	idle := make(chan struct{}, 2)
	idle <- struct{}{}
	idle <- struct{}{}
	for want, test := range map[string]errorCase{
		"-0x1.a76859e4caf66p+03 0x1.6c1eeaa4936a1p-04 925256":  mismatched,
		"-0x1.675ff89837251p+03 0x1.6468bf686b947p-03 1969276": lossy,
	} {
		for _, e := range []protocol.ErrorEstimator{{}, {IdleWorkers: idle}} {
			found := must(e.Estimate(t.Context(), protocol.Config(test.c), test.truth, 0.25, random.NewKey(1, random.Errors)))
			if got := fmt.Sprintf("%x %x %d", found.LogError, found.SE, found.Probes); got != want {
				t.Errorf("%s with %d idle workers gives %q, want %q", test.name, len(e.IdleWorkers), got, want)
			}
		}
	}
}

func TestTemperingRefusesRandomnessOffTheTape(t *testing.T) {
	shared, calls := random.NewKey(1, random.Nodes).Stream(), 0
	for name, skips := range map[string]func() bool{
		"a generator of its own":      func() bool { return shared.Float64() < 0.1 },
		"memory that outlasts trials": func() bool { calls++; return calls%50 == 0 },
	} {
		c := scriptedSetting(theory.Traits{OnGraph: true}, enginetest.Script{OnAct: func(s *engine.Self) {
			if skips() {
				return
			}
			if s.Probe(s.Leader()); s.Step() >= 3 { // so soon that its errors would simply be counted
				s.Decide(s.Leader())
			}
		}})
		_, err := estimateError(t.Context(), c, 1, 0.2, random.NewKey(1, random.Errors))
		if err == nil || !strings.Contains(err.Error(), "Self.Stream") {
			t.Errorf("a protocol with %s gives %v, want an error that names Self.Stream", name, err)
		}
	}
}

func TestTemperingSaysWhyItGivesUp(t *testing.T) {
	script := func(act func(*engine.Self)) engine.Config {
		return scriptedSetting(theory.Traits{OnGraph: true}, enginetest.Script{OnAct: act})
	}
	cutShort := setting("belief", bands(1, 3, 3, 3), 5)
	cutShort.MaxSteps = 3
	for name, test := range map[string]struct {
		c    engine.Config
		want estimator.Reason
	}{
		"a tiny cost":                   {setting("belief", bands(1, 3, 3, 3), 2000), estimator.TooSmall},
		"a protocol that never decides": {script(func(*engine.Self) {}), estimator.TooLong},
		"a protocol that never errs":    {script(func(s *engine.Self) { s.Decide(1) }), estimator.NoWrongDecision},
		"trials that are cut short":     {cutShort, estimator.NoWrongDecision},
	} {
		if got, err := temper(errorCase{name, test.c, 1}, 1); !errors.Is(err, test.want) {
			t.Errorf("%s gives %+v and %v, want %v", name, got, err, test.want)
		}
	}
}

func BenchmarkTempering(b *testing.B) {
	for name, x := range map[string]float64{"belief": 4.6, "triggered": 14} {
		b.Run(name, func(b *testing.B) {
			test, probes := errorCase{name, setting(name, bands(1, 10, 3, 3), x), 1}, int64(0)
			for seed := int64(0); b.Loop(); seed++ {
				probes += must(temper(test, seed)).Probes
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(probes), "ns/probe")
		})
	}
}
