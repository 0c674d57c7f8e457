package experiments_test

import (
	"fmt"
	"log"

	"github.com/chernoff/chernoff/experiments"
)

// Describe an experiment in Go, and get a bound for each of its cells.
func ExampleCompile() {
	experiment, err := experiments.Compile(experiments.Spec{
		Seed: 1,
		Grid: []experiments.Block{{Protocol: []string{"dct"}, Sensors: []int{5, 20}, Cost: []float64{1e-32}, Truth: []int{2}}},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, cell := range experiment.Cells {
		bounds, err := experiment.Bounds(&cell.Axes)
		if err != nil {
			log.Fatal(err)
		}
		for _, bound := range bounds {
			if bound.Name == "thm3.steps" {
				fmt.Printf("L = %d: %.1f steps\n", cell.Sensors, bound.Value)
			}
		}
	}
	// Output:
	// L = 5: 28.4 steps
	// L = 20: 7.8 steps
}
