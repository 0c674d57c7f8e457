package analysis_test

import (
	"context"
	"fmt"
	"os"

	"github.com/chernoff/chernoff/analysis"
	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// Run a small experiment into a folder, and summarise it over its truths.
func ExampleStudy_Summarize() {
	ctx, dir := context.Background(), must(os.MkdirTemp("", "example"))
	defer os.RemoveAll(dir)
	experiment := must(experiments.Compile(experiments.Spec{
		Seed: 1,
		Grid: []experiments.Block{{Protocol: []string{"central", "dct"}, Sensors: []int{5}, Cost: []float64{1e-4}}},
	}))
	must(bench.Run(ctx, experiment, dir, bench.Options{}))

	study := must(analysis.Read(ctx, must(results.Open(ctx, dir))))
	for _, s := range must(study.Summarize("truth")) {
		fmt.Printf("%s: %.2f ± %.2f steps in %d trials\n", s.Cell.Protocol, s.Steps.Value, s.Steps.SE, s.Trials)
	}
	// Output:
	// central: 4.39 ± 0.02 steps in 3000 trials
	// dct: 14.37 ± 0.13 steps in 3000 trials
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
