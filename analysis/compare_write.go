package analysis

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/figure"
	"github.com/chernoff/chernoff/analysis/internal/layout"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/textwrap"
	"github.com/chernoff/chernoff/analysis/table"
)

// Figures draws the time against the real error and against the messages, for
// each problem, and the time across the problems. The warnings name what was
// left out.
func (c *Comparison) Figures() (figures []*Figure, warnings []string) {
	drawings, warnings := figure.OfProblems(c.cells, c.problems, c.levels...)
	return each(drawings, publicFigure), warnings
}

// heading is what a reader of the text formats must know, and no column says.
func (c *Comparison) heading(format table.Format) string {
	if format != table.Brief && format != table.Text && format != table.Wide {
		return ""
	}
	var lines strings.Builder
	truths := each(c.problems, func(p *ranking.Problem) string { return p.Cells.DescribeTruths() })
	shared := len(slices.Compact(slices.Clone(truths))) == 1
	for k, p := range c.problems {
		if truths[k] != "" && !shared {
			textwrap.Paragraph(&lines, "# ", "# ", p.Describe())
		}
	}
	if shared && truths[0] != "" {
		textwrap.Paragraph(&lines, "# ", "# ", "times and errors are for "+truths[0])
	}
	if format == table.Brief {
		lines.WriteString("# ± and (low–high) are 95% intervals\n")
	}
	return lines.String()
}

// Write writes the comparison. LaTeX and Markdown give a table for a paper, one for each
// problem; the notes that those leave out are returned. The other formats give a row for
// each standing.
func (c *Comparison) Write(to io.Writer, format table.Format) (notes []string, err error) {
	if format != table.LaTeX && format != table.Markdown {
		if _, err := io.WriteString(to, c.heading(format)); err != nil {
			return nil, err
		}
		return nil, table.Write(to, format, c.columnsFor(format), each(c.Standings, (*Standing).internal))
	}
	var tables []string
	wide := false
	for _, r := range c.rankings {
		t := layout.NewTable(r)
		if notes = append(notes, r.Notes()...); format == table.LaTeX {
			tables, wide = append(tables, t.LaTeX()), wide || t.Wide()
		} else {
			tables = append(tables, t.Markdown())
		}
	}
	if wide {
		notes = append(notes, layout.WideAdvice)
	}
	gap := "\n"
	if format == table.LaTeX {
		gap = "\\par\\medskip\n"
	}
	_, err = io.WriteString(to, strings.Join(tables, gap))
	return notes, err
}

// columnsFor leaves a terminal room for the settings: each figure stands with its interval
// in a few digits, and a target's cost is spelt one way, whatever the target.
func (c *Comparison) columnsFor(format table.Format) []table.Column[*ranking.Standing] {
	if format != table.Brief {
		return ranking.Columns(c.experiment)
	}
	underflows := func(s *Standing) bool { return s.Cell.Cost == 0 && s.Cell.LogInvCost > 0 }
	onlyCost := c.levels[0].Error > 0 && !slices.ContainsFunc(c.Standings, underflows)
	var columns []table.Column[*ranking.Standing]
	for _, column := range ranking.Columns(c.experiment) {
		switch column.Name {
		case "steps_low", "steps_high", "ratio_low", "ratio_high":
			continue
		case "cost":
			if onlyCost {
				column = table.RealColumn("cost", func(s *ranking.Standing) float64 { return threeDigits(s.Axes.Cost) })
			}
		case "log_inv_cost":
			column.Detail = onlyCost
		case "steps":
			column = table.TextColumn("steps", func(s *ranking.Standing) string {
				return layout.FigureText(stats.Interval{Value: s.Steps.Value, Low: s.StepsLow, High: s.StepsHigh}, s.StepsSide())
			})
		case "channel_uses":
			column = table.TextColumn(column.Name, func(s *ranking.Standing) string { return layout.FigureText(s.ChannelUsesInterval(), "") })
		case "numbers_per_sensor":
			column = table.TextColumn(column.Name, func(s *ranking.Standing) string { return layout.FigureText(s.NumbersInterval(), "") })
		case "ratio":
			column = table.TextColumn("ratio", func(s *ranking.Standing) string {
				return layout.FigureText(stats.Interval{Value: s.Ratio.Value, Low: s.RatioLow, High: s.RatioHigh}, s.RatioSide)
			})
		}
		columns = append(columns, column)
	}
	return columns
}

// threeDigits rounds a cost, and makes NaN of the 0 that an unranked competitor has.
func threeDigits(cost float64) float64 {
	if cost == 0 {
		return math.NaN()
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(cost, 'g', 3, 64), 64)
	return rounded
}
