package analysis

import (
	"errors"
	"io"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/figure"
	"github.com/chernoff/chernoff/analysis/internal/layout"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/table"
)

// SetLabels says what tables and figures print in place of the name of a protocol, a model,
// an axis or a column of a comparison. The columns of CSV and JSON tables keep the names.
// Call it before [Study.CompareWith].
func (s *Study) SetLabels(labels map[string]string) error {
	return s.study.SetLabels(labels, ranking.ColumnsOf(s.Run.Experiment).Names())
}

// AtEqualCost reports whether the competitors are ranked at equal cost, where their real errors differ.
func (c *Comparison) AtEqualCost() bool { return c.atEqualCost }

// Figures draws the time against whatever was swept, and for each problem against the
// real error and against the messages. The warnings name what was left out.
func (c *Comparison) Figures() (figures []*Figure, warnings []string) {
	drawings, warnings := figure.OfRankings(c.cells, c.chief)
	return each(drawings, publicFigure), warnings
}

// Write writes the comparison. LaTeX and Markdown give one table for a paper; the notes that
// it leaves out are returned. The other formats give a row for each standing.
func (c *Comparison) Write(to io.Writer, format table.Format) (notes []string, err error) {
	return c.WriteColumns(to, format, nil)
}

// WriteColumns is [Comparison.Write] for some of [Comparison.Columns], or the usual ones if none are named.
// CSV and JSON get just those. The other formats also say what each row is about.
func (c *Comparison) WriteColumns(to io.Writer, format table.Format, names []string) (notes []string, err error) {
	chosen := layout.Choice(append([]string(nil), names...)) // nil if there are none
	columns, standings := ranking.ColumnsOf(c.experiment), each(c.Standings, (*Standing).internal)
	if err := chosen.Check(columns); err != nil {
		return nil, err
	}
	var text string
	switch {
	case len(c.rankings) == 0 || slices.Contains([]table.Format{table.CSV, table.CSVForR, table.JSON}, format):
		return nil, table.Write(to, format, chosen.Of(columns), standings)
	case format == table.Brief:
		text = layout.Terminal(c.rankings, standings, chosen)
	case format == table.Markdown:
		text, notes = layout.Markdown(c.rankings, chosen), c.notes()
	case format == table.LaTeX:
		text, notes = layout.LaTeX(c.rankings, chosen)
		notes = append(c.notes(), notes...)
	default:
		_, err = io.WriteString(to, layout.Heading(c.rankings))
		return nil, errors.Join(err, table.Write(to, format, chosen.ForReading(columns, c.cells), standings))
	}
	_, err = io.WriteString(to, text)
	return notes, err
}

func (c *Comparison) notes() []string {
	return slices.Concat(each(c.rankings, (*ranking.Ranking).Notes)...)
}
