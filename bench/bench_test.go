package bench_test

import (
	"testing"

	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
)

// BenchmarkRun times whole runs of the race's cell, Parquet included.
func BenchmarkRun(b *testing.B) {
	experiment, err := experiments.Load("race/race.toml")
	if err != nil {
		b.Fatal(err)
	}
	var trials int64
	for b.Loop() {
		saved, err := bench.Run(b.Context(), experiment, b.TempDir(), bench.Options{Workers: 1})
		if err != nil {
			b.Fatal(err)
		}
		trials += saved
	}
	b.ReportMetric(float64(trials)/b.Elapsed().Seconds(), "trials/s")
}
