package bench_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
)

// BenchmarkTarget runs what a ranking at one error needs: that target, or else a grid of three costs around it.
// One worker makes the time that of the processor. The last protocol is a user's.
func BenchmarkTarget(b *testing.B) {
	registerAwkward()
	for _, protocol := range []string{"central", "dct", "fixed", "triggered", "symmetric"} {
		model := fiveSensors
		if protocol == "symmetric" {
			model = oneSensor
		}
		for _, way := range [][2]string{{"target", "target_error = 1e-6"}, {"grid", "cost = [1e-5, 1e-6, 1e-7]"}} {
			b.Run(protocol+"/"+way[0], func(b *testing.B) {
				file := filepath.Join(b.TempDir(), "study.toml")
				text := model + "[errors]\nrelative_error = 0.2\n[grid]\nprotocol = '" + protocol + "'\n" + way[1]
				must(0, os.WriteFile(file, []byte(text), 0o600))
				experiment := must(experiments.Load(file))
				for b.Loop() {
					must(bench.Run(b.Context(), experiment, b.TempDir(), bench.Options{Workers: 1}))
				}
			})
		}
	}
}
