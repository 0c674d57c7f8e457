package builtin

import (
	"context"
	"fmt"
	"testing"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/sensor"
)

func benchmarkTrials(b *testing.B, c engine.Config) {
	b.Helper()
	simulator := simulatorOf(c, 1)
	b.ReportAllocs()
	var probes int64
	count := func(_ int64, result *engine.Result) { probes += result.Observations }
	b.ResetTimer()
	must(0, simulator.RunMany(b.Context(), 0, int64(b.N), count))
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(probes), "ns/probe")
}

// BenchmarkTrial times trials with L = 20 and c = 1e-32.
func BenchmarkTrial(b *testing.B) {
	run := func(name string, c engine.Config) {
		for _, kernel := range probe.Kernels() {
			b.Run(name+"/"+kernel.Name, func(b *testing.B) {
				b.Setenv(probe.KernelVariable, kernel.Name)
				benchmarkTrials(b, c)
			})
		}
	}
	model := bands(1, 20, 3, 3)
	for _, scheme := range theory.Schemes() {
		run(scheme.Name, setting(scheme.Name, model, 73.68))
	}
	for _, family := range []string{"gaussian", "exponential"} {
		run("dct-"+family, setting("dct", must(sensor.NewModel(lawsLike(model, family))), 73.68))
	}
	explore := setting("dct", model, 73.68)
	explore.PolicyName = "explore"
	run("dct-explore", explore)
}

// BenchmarkRelayByNodes is BenchmarkTrial for relay on the public interface.
func BenchmarkRelayByNodes(b *testing.B) {
	engine.Register("relay", func(ctx context.Context, c *engine.Config) (engine.NewPlayer, error) {
		levels, err := prepareRelay(ctx, c)
		return func(bank *probe.Bank) engine.Player { return levels(bank).(*relayLevels).definition }, err
	})
	defer engine.Register("relay", prepareRelay)
	benchmarkTrials(b, setting("relay", bands(1, 20, 3, 3), 73.68))
}

func BenchmarkDCTBySensors(b *testing.B) {
	for _, sensors := range []int{1, 20, 1000} {
		b.Run(fmt.Sprint(sensors), func(b *testing.B) {
			benchmarkTrials(b, setting("dct", bands(1, sensors, 3, 3), 73.68))
		})
	}
}

// BenchmarkOneAtATime is SCT through Run, which leaves a vector nearly empty.
func BenchmarkOneAtATime(b *testing.B) {
	simulator := simulatorOf(setting("sct", bands(1, 1, 3, 3), 73.68), 1)
	var number, probes int64
	for ; b.Loop(); number++ {
		probes += must(simulator.Run(b.Context(), number)).Observations
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(probes), "ns/probe")
}

func BenchmarkConsensusOnTree1000(b *testing.B) {
	c := setting("cct", bands(1, 1000, 3, 3), 18.42)
	for b.Loop() {
		must(engine.Prepare(b.Context(), c))
	}
}
