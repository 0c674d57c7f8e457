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
	ctx, dir := context.Background(), must(os.MkdirTemp("", "example"))
	defer os.RemoveAll(dir)

	saved := must(bench.Run(ctx, must(experiments.Load("anomaly")), dir, bench.Options{}))

	wrong := 0
	err := must(results.Open(ctx, dir)).ReadAll(ctx, func(cell *results.Cell, batch *results.Batch) error {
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
