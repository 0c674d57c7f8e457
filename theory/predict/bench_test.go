package predict_test

import (
	"testing"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/theory/predict"
)

// BenchmarkCell cycles through the cells of the paper's experiments.
func BenchmarkCell(b *testing.B) {
	for _, name := range []string{"dct", "cct-tree"} {
		experiment := must(experiments.LoadShipped(name))
		settings := make([]predict.Setting, len(experiment.Cells))
		for k := range settings {
			settings[k] = must(experiment.Predictable(&experiment.Cells[k].Axes))
		}
		b.Run(name, func(b *testing.B) {
			for k := 0; b.Loop(); k++ {
				settings[k*7919%len(settings)].Time()
			}
		})
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
