//go:build slow

package cli

import (
	"flag"
	"testing"

	"github.com/chernoff/chernoff/analysis"
	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

var seeds = flag.Int64("seeds", 1, "the number of seeds, beside its own, with which ci must pass")

func TestNoFalseAlarm(t *testing.T) {
	baseline := must(analysis.ReadBaselines("../../.ci/baseline.csv", "../../.ci/bounds.csv"))
	spec := must(experiments.LoadShipped("ci")).Spec
	for range *seeds {
		spec.Seed++
		dir := t.TempDir()
		must(bench.Run(t.Context(), must(experiments.Compile(spec)), dir, bench.Options{}))
		study := must(analysis.Read(t.Context(), must(results.Open(t.Context(), dir))))
		findings := must(study.Check(t.Context(), analysis.CheckOptions{Baseline: baseline}))
		for _, f := range failing(findings, false) {
			t.Errorf("seed %d: %+v", spec.Seed, f)
		}
		t.Logf("seed %d: %v", spec.Seed, analysis.Tally(findings))
	}
}
