package analysis

import (
	"io"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/figure"
	"github.com/chernoff/chernoff/analysis/internal/layout"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/textwrap"
	"github.com/chernoff/chernoff/analysis/table"
)

// SetLabels says what tables and figures print in place of the name of a protocol, a model,
// an axis or a column of a comparison. The columns of CSV and JSON tables keep the names.
// Call it before [Study.CompareWith].
func (s *Study) SetLabels(labels map[string]string) error {
	return s.study.SetLabels(labels, ranking.ColumnSet{All: ranking.Columns(s.Run.Experiment)}.Names())
}

// AtEqualCost reports whether the competitors are ranked at equal cost, where their real errors differ.
func (c *Comparison) AtEqualCost() bool { return c.atEqualCost }

// Figures draws the time against whatever was swept, and for each problem against the
// real error and against the messages. The warnings name what was left out.
func (c *Comparison) Figures() (figures []*Figure, warnings []string) {
	drawings, warnings := figure.OfRankings(c.cells, c.chief)
	return each(drawings, publicFigure), warnings
}

// heading says which truths the figures are for, since no column does.
func (c *Comparison) heading() string {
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
	return lines.String()
}

// Write writes the comparison. LaTeX and Markdown give one table for a paper; the notes that
// it leaves out are returned. The other formats give a row for each standing.
func (c *Comparison) Write(to io.Writer, format table.Format) (notes []string, err error) {
	return c.WriteColumns(to, format, nil)
}

// WriteColumns is [Comparison.Write] for some of [Comparison.Columns], or the usual ones if none are named.
// CSV and JSON get just those. The other formats also say what each row is about.
func (c *Comparison) WriteColumns(to io.Writer, format table.Format, names []string) (notes []string, err error) {
	var chosen layout.Choice
	for _, name := range names {
		if !slices.Contains(chosen, name) {
			chosen = append(chosen, name)
		}
	}
	columns, standings := ranking.ColumnSet{All: ranking.Columns(c.experiment)}, each(c.Standings, (*Standing).internal)
	if err := chosen.Check(columns); err != nil {
		return nil, err
	}
	var text string
	switch {
	case len(c.rankings) == 0:
	case format == table.Brief:
		text = layout.Terminal(c.rankings, standings, chosen)
	case format == table.Markdown:
		text, notes = layout.Markdown(c.rankings, chosen), c.notes()
	case format == table.LaTeX:
		var advice []string
		text, advice = layout.LaTeX(c.rankings, chosen)
		notes = append(c.notes(), advice...)
	}
	if text != "" {
		_, err = io.WriteString(to, text)
		return notes, err
	}
	if format != table.Text && format != table.Wide {
		return nil, table.Write(to, format, chosen.Of(columns), standings)
	}
	if _, err := io.WriteString(to, c.heading()); err != nil {
		return nil, err
	}
	return nil, table.Write(to, format, chosen.ForReading(columns, c.cells), standings)
}

func (c *Comparison) notes() []string {
	return slices.Concat(each(c.rankings, (*ranking.Ranking).Notes)...)
}
