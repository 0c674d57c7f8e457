//go:build slow

package bench_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/chernoff/chernoff/experiments"
)

// With -v, this prints a row for each experiment. docs/accuracy.md gives their range.
func TestPredictionOfShippedExperiments(t *testing.T) {
	for _, name := range experiments.Shipped() {
		t.Run(name, func(t *testing.T) {
			spec := must(experiments.LoadShipped(name)).Spec
			spec.Errors = nil
			e := must(experiments.Compile(spec))
			if !slices.ContainsFunc(e.Cells, func(cell experiments.Cell) bool { return predictedSteps(e, &cell).Applies }) {
				t.Skip("no cell has a prediction")
			}
			cells, points := simulateAndPredict(t, e)
			if slices.Contains([]string{"dct", "cct-ring", "cct-tree"}, name) { // figures 1, 4 and 6
				requireWithin(t, 0.15, points)
			}
			ratios := func(of []agreement) (sorted []float64, worstError float64) {
				for _, a := range of {
					sorted, worstError = append(sorted, a.ratio()), max(worstError, a.relativeError())
				}
				slices.Sort(sorted)
				return sorted, worstError
			}
			byPoint, pointError := ratios(slices.Collect(maps.Values(points)))
			byCell, _ := ratios(cells)
			t.Logf("| `%s` | %.2f to %.2f | %.1f%% | %.2f to %.2f |", name, byPoint[0], byPoint[len(byPoint)-1], 100*pointError, byCell[0], byCell[len(byCell)-1])
		})
	}
}
