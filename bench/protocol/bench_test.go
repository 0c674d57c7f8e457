package protocol

import (
	"fmt"
	"testing"

	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/theory"
)

func benchmarkTrials(b *testing.B, c Config) {
	b.Helper()
	b.ReportAllocs()
	simulator := simulatorOf(c, 1)
	var number, probes int64
	for b.Loop() {
		number++
		probes += must(simulator.Run(b.Context(), number)).Observations
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(probes), "ns/probe")
}

// BenchmarkTrial times one trial with L = 20 and c = 1e-32.
func BenchmarkTrial(b *testing.B) {
	for _, scheme := range theory.Schemes() {
		for _, kernel := range probe.Kernels() {
			b.Run(scheme.Name+"/"+kernel.Name, func(b *testing.B) {
				b.Setenv(probe.KernelVariable, kernel.Name)
				benchmarkTrials(b, setting(scheme.Name, bands(1, 20, 3, 3), 73.68))
			})
		}
	}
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
