package protocol_test

import (
	"context"
	"fmt"
	"log"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/sensor"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// Run single trials of CCT, with no experiment file and no run folder.
func Example() {
	ctx := context.Background()
	one := must(sensor.NewModel([][][]sensor.Distribution{
		{{sensor.Gaussian{Mean: 0, SD: 1}}, {sensor.Gaussian{Mean: 1, SD: 1}}},
	}))
	model := must(one.First(3)) // three such sensors
	path := must(network.New(3, []network.Edge{{0, 1}, {1, 2}}))

	test := must(protocol.Prepare(ctx, protocol.Config{
		Protocol: "cct", Model: model, Strategy: must(model.Chernoff()), Weights: network.Metropolis(path),
		LogInvCost: 20, MaxSteps: 1_000_000, Seed: 1,
	}))
	simulator := test.Simulator(1) // the second hypothesis is true
	for trial := range int64(2) {
		result := must(simulator.Run(ctx, trial+1))
		fmt.Printf("decided %d after %d steps\n", result.Decision, result.Steps)
	}
	// Output:
	// decided 1 after 35 steps
	// decided 1 after 35 steps
}
