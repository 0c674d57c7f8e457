package analysis

import (
	"fmt"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/figure"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
)

// Standing is how one competitor fares on one problem. docs/comparing.md gives
// the terms and the method. Numbers that it does not have are NaN.
type Standing struct {
	// Cell has no ID, truth or instance. Its cost is the one that the figures are for.
	Cell experiments.Cell
	// ChannelUses is per sensor. Ratio is the mean time over the fastest
	// competitor's, with a paired standard error.
	Steps, ChannelUses, Ratio Estimate
	// AtMost says that the time is an upper limit, since even the fastest setting
	// is below the target error.
	AtMost bool
	Note   string
}

// Comparison ranks the competitors on each problem of a study.
type Comparison struct {
	// Standings has each problem's fastest competitor first.
	Standings []*Standing
	// Headlines has a sentence for each problem in which something is ranked.
	Headlines []string
	// Warnings says which truths the errors leave out, if any.
	Warnings []string

	experiment *experiments.Experiment
	cells      study.Cells
	problems   []*study.Problem
	level      study.Level
}

// Compare ranks the competitors by their mean time at a real error probability.
// If that is 0, it ranks them at each cost instead.
func (s *Study) Compare(target float64) (*Comparison, error) {
	if !(target >= 0 && target < 1) {
		return nil, &experiments.Error{Problem: fmt.Sprintf("the error to compare at is %v; give a probability between 0 and 1, such as 1e-6", target)}
	}
	c := &Comparison{experiment: s.Run.Experiment, cells: s.study.Cells, problems: s.study.Cells.Problems(), level: study.Level{Error: target}}
	if target == 0 {
		c.level = study.SharedCost(c.problems)
	}
	for _, p := range c.problems {
		if truths := len(study.By(p.Cells, func(c *study.Cell) int { return c.Truth })); truths < p.Cells[0].Hypotheses() && c.Warnings == nil {
			c.Warnings = []string{fmt.Sprintf("times and errors are means over only %d of the %d truths (%s)", truths, p.Cells[0].Hypotheses(), p.Describe())}
		}
		var standings []*study.Standing
		if target > 0 {
			standings = p.AtError(target)
		} else {
			for _, x := range p.LogInvCosts() {
				standings = append(standings, p.AtCost(x)...)
			}
		}
		c.Standings = append(c.Standings, each(standings, func(s *study.Standing) *Standing {
			return &Standing{experiments.Cell{Axes: s.Axes}, s.Steps, s.ChannelUses, s.Ratio, s.AtMost, s.Note}
		})...)
		if line := p.Headline(c.level); line != "" {
			c.Headlines = append(c.Headlines, line)
		}
	}
	return c, nil
}

// Figures draws the time against the real error and against the messages, for
// each problem, and the time across the problems. The warnings name what was
// left out.
func (c *Comparison) Figures() (figures []*Figure, warnings []string) {
	drawings, warnings := figure.OfProblems(c.cells, c.problems, c.level)
	return each(drawings, publicFigure), warnings
}

// Columns returns the columns of `chernoff compare`.
func (c *Comparison) Columns() []table.Column[*Standing] {
	cell := func(s *Standing) *experiments.Cell { return &s.Cell }
	withInterval := func(name string, value func(*Standing) Estimate) []table.Column[*Standing] {
		return []table.Column[*Standing]{
			table.RealColumn(name, func(s *Standing) float64 { return value(s).Value }),
			table.RealColumn(name+"_low", func(s *Standing) float64 { low, _ := value(s).Interval(study.Tail); return low }),
			table.RealColumn(name+"_high", func(s *Standing) float64 { _, high := value(s).Interval(study.Tail); return high }),
		}
	}
	columns := slices.Concat(
		table.AxisColumns(cell), table.TrailingColumns(c.experiment, cell),
		withInterval("steps", func(s *Standing) Estimate { return s.Steps }),
		[]table.Column[*Standing]{table.RealColumn("channel_uses", func(s *Standing) float64 { return s.ChannelUses.Value })},
		withInterval("ratio", func(s *Standing) Estimate { return s.Ratio }))
	return append(columns, table.TextColumn("note", func(s *Standing) string { return s.Note }))
}
