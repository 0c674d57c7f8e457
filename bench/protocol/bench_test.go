package protocol

import (
	"fmt"
	"testing"

	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/sensor"
)

func benchmarkTrials(b *testing.B, c Config) {
	b.Helper()
	benchmarkSimulator(b, simulatorOf(c, 1))
}

func benchmarkSimulator(b *testing.B, simulator *Simulator) {
	b.Helper()
	b.ReportAllocs()
	var number, probes int64
	for b.Loop() {
		number++
		probes += must(simulator.Run(b.Context(), number)).Observations
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(probes), "ns/probe")
}

// BenchmarkTrial times one trial with L = 20 and c = 1e-32.
func BenchmarkTrial(b *testing.B) {
	run := func(name string, c Config) {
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
	simulator := simulatorOf(setting("relay", bands(1, 20, 3, 3), 73.68), 1)
	simulator.player = simulator.player.(*relayLevels).definition
	benchmarkSimulator(b, simulator)
}

func BenchmarkDCTBySensors(b *testing.B) {
	for _, sensors := range []int{20, 1000} {
		b.Run(fmt.Sprint(sensors), func(b *testing.B) { benchmarkTrials(b, setting("dct", bands(1, sensors, 3, 3), 73.68)) })
	}
}

func BenchmarkConsensusOnTree1000(b *testing.B) {
	c := setting("cct", bands(1, 1000, 3, 3), 18.42)
	for b.Loop() {
		must(Prepare(b.Context(), c))
	}
}
