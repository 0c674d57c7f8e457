package report

import (
	"fmt"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

// mostCounts bounds the numbers in one protocol's tables of decisions.
const mostCounts = 50_000

// decisionTable sets decisions against truths, for one setting at each cost. The
// counts are sums over the instances.
type decisionTable struct {
	Setting    string
	Hypotheses []string
	// Truncated says that some trial reached no decision.
	Truncated bool
	Costs     []decisionsAtCost
}

type decisionsAtCost struct {
	Cost string
	Rows []decisionRow
}

type decisionRow struct {
	// Truth counts from 0, as do the places of Decided.
	Truth     int
	Decided   []int64
	Truncated int64
	Error     study.ErrorBound
}

// decisionTables returns a table for each setting of one protocol's cells.
func (p *Page) decisionTables(cs study.Cells) (tables []decisionTable) {
	settings := cs.Without(study.AxesNamed("cost", "truth", "instance")...)
	size := 0
	for k, setting := range settings {
		if size > mostCounts || k == mostListed {
			p.Warnings = append(p.Warnings, fmt.Sprintf(
				"only %d of %d settings of %s have a table of decisions; choose others with --where",
				k, len(settings), cs[0].Protocol))
			break
		}
		size += len(setting.Without(study.AxesNamed("instance")...)) * setting.Cells[0].Hypotheses()
		tables = append(tables, newDecisionTable(setting))
	}
	return tables
}

func newDecisionTable(setting study.Group) decisionTable {
	table := decisionTable{
		Setting:    (&experiments.Cell{Axes: setting.Axes}).Describe(),
		Hypotheses: setting.Cells[0].HypothesisNames(), Truncated: setting.Truncated() > 0,
	}
	for _, cost := range study.By(setting.Cells, func(c *study.Cell) float64 { return c.AsWritten().LogInvCost }) {
		given := study.CostSetting(cost.Cells[0].Cost, cost.Value)
		block := decisionsAtCost{Cost: strings.NewReplacer("log_inv_cost", "|log c|", "cost = ", "").Replace(given)}
		if setting.Axes.HasTarget() { // each instance has its own
			block.Cost = "as found"
		}
		for _, truth := range cost.ByTruth() {
			sums := truth.Decisions()
			block.Rows = append(block.Rows, decisionRow{truth.Value - 1, sums[1:], sums[0], truth.BestError()})
		}
		table.Costs = append(table.Costs, block)
	}
	return table
}
