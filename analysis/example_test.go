package analysis_test

import (
	"context"
	"fmt"
	"log"

	"github.com/chernoff/chernoff/analysis"
	"github.com/chernoff/chernoff/results"
)

// Read a run folder, and summarise some of it.
func ExampleStudy_Summarize() {
	ctx := context.Background()
	run, err := results.Open(ctx, "../results/testdata/format-1")
	if err != nil {
		log.Fatal(err)
	}
	study, err := analysis.Read(ctx, run)
	if err != nil {
		log.Fatal(err)
	}
	summaries, err := study.Summarize("instance")
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range summaries {
		if s.Cell.Protocol == "central" && s.Truncated == 0 {
			fmt.Printf("|log c| = %v: %.1f ± %.1f steps in %d trials\n", s.Cell.LogInvCost, s.Steps.Value, s.Steps.SE, s.Trials)
		}
	}
	// Output:
	// |log c| = 5: 4.4 ± 0.4 steps in 8 trials
}
