package bench

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/chernoff/chernoff/results"
)

// mayDisagree is false for a built-in protocol, whose nodes all take one decision.
func mayDisagree(cell *results.Cell) bool { return cell.Scheme().Stops == 0 }

// countDisagreements adds trials that were just saved, which spares reading the folder again.
func countDisagreements(cell *results.Cell, trials []bool) {
	for _, disagreed := range trials {
		cell.Compared++
		if disagreed {
			cell.Disagreed++
		}
	}
}

// disagreementWarning names the cell whose nodes decide differently most often, with the
// Clopper–Pearson interval of that rate. It is empty if they never do.
func disagreementWarning(cells []*results.Cell) string {
	cells = slices.DeleteFunc(slices.Clone(cells), func(c *results.Cell) bool { return c.Wanted == 0 || c.Disagreed == 0 })
	if len(cells) == 0 {
		return ""
	}
	rate := func(c *results.Cell) float64 { return float64(c.Disagreed) / float64(c.Compared) }
	worst := slices.MaxFunc(cells, func(a, b *results.Cell) int { return cmp.Compare(rate(a), rate(b)) })
	some, rest := float64(worst.Disagreed), float64(worst.Compared-worst.Disagreed)
	low, high := distuv.Beta{Alpha: some, Beta: rest + 1}.Quantile(0.025), 1.0
	if rest > 0 {
		high = distuv.Beta{Alpha: some + 1, Beta: rest}.Quantile(0.975)
	}
	return fmt.Sprintf("nodes disagree in %d of the cells, most often in cell %s (%s): in %d of %d trials, "+
		"or %.3g%% (95%% interval %.3g%% to %.3g%%); only a trial's first decision is scored, so the errors "+
		"do not show that another node was wrong; have the nodes pass that decision on",
		len(cells), worst.ID, worst.Describe(), worst.Disagreed, worst.Compared, 100*rate(worst), 100*low, 100*high)
}
