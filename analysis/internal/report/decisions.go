package report

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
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
func (p *Page) decisionTables(ctx context.Context, s *study.Totals, cs study.Cells) (tables []decisionTable, err error) {
	settings := cs.Without(study.AxesNamed("cost", "truth", "instance")...)
	var shown study.Cells
	size := 0
	for k, setting := range settings {
		if size > mostCounts || k == mostListed {
			p.Warnings = append(p.Warnings, fmt.Sprintf(
				"only %d of %d settings of %s have a table of decisions; choose others with --where",
				k, len(settings), cs[0].Protocol))
			settings = settings[:k]
			break
		}
		size += len(setting.Without(study.AxesNamed("instance")...)) * setting.Cells[0].Hypotheses()
		shown = append(shown, setting.Cells...)
	}
	counts, err := s.Decisions(ctx, shown)
	if err != nil {
		return nil, err
	}
	for _, setting := range settings {
		tables = append(tables, newDecisionTable(setting, counts))
	}
	return tables, nil
}

func newDecisionTable(setting study.Group, counts map[*results.Cell][]int64) decisionTable {
	table := decisionTable{
		Setting:    (&experiments.Cell{Axes: setting.Axes}).Describe(),
		Hypotheses: hypothesisNames(setting.Cells[0]), Truncated: setting.Truncated() > 0,
	}
	for _, cost := range study.By(setting.Cells, func(c *study.Cell) float64 { return c.LogInvCost }) {
		given := study.CostSetting(cost.Cells[0].Cost, cost.Value)
		block := decisionsAtCost{Cost: strings.NewReplacer("log_inv_cost", "|log c|", "cost = ", "").Replace(given)}
		for _, truth := range study.By(cost.Cells, func(c *study.Cell) int { return c.Truth }) {
			sums := make([]int64, 1+len(table.Hypotheses))
			for _, c := range truth.Cells {
				for decision, count := range counts[c.Cell] {
					sums[decision] += count
				}
			}
			block.Rows = append(block.Rows, decisionRow{truth.Value - 1, sums[1:], sums[0], truth.BestError()})
		}
		table.Costs = append(table.Costs, block)
	}
	return table
}

// hypothesisNames returns what the user's files call a cell's hypotheses, or else their numbers.
func hypothesisNames(c *study.Cell) (names []string) {
	given := c.Experiment.Spec.Names
	at := slices.IndexFunc(given, func(n experiments.Names) bool {
		return n.Kind == "hypothesis" && n.Model == c.Model
	})
	if at >= 0 && len(given[at].Labels) == c.Hypotheses() {
		return given[at].Labels
	}
	for k := range c.Hypotheses() {
		names = append(names, strconv.Itoa(k+1))
	}
	return names
}
