package bench_test

import (
	"context"
	"fmt"
	"os"

	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// Run a shipped experiment into a folder, and read its records back.
func ExampleRun() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)

	experiment, err := experiments.Load("anomaly")
	if err != nil {
		panic(err)
	}
	saved, err := bench.Run(ctx, experiment, dir, bench.Options{})
	if err != nil {
		panic(err)
	}

	run, err := results.Open(ctx, dir)
	if err != nil {
		panic(err)
	}
	wrong := 0
	err = run.ReadAll(ctx, func(cell *results.Cell, batch *results.Batch) error {
		for _, trial := range batch.Trials {
			if int(trial.Decision) != cell.Truth {
				wrong++
			}
		}
		return nil
	})
	fmt.Println(saved, "trials,", wrong, "not correct; error:", err)
	// Output:
	// 120000 trials, 34 not correct; error: <nil>
}
