package table

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/chernoff/chernoff/analysis/internal/textwrap"
)

// briefPage is a page that has been narrowed to fit.
type briefPage struct {
	columns []*textColumn
	// heading is what all rows share. The grouping axes head the rows that share them.
	heading  []string
	grouping []*textColumn
	notes    footnotes
}

func (b *briefPage) fits() bool { return totalWidth(b.columns) <= textwrap.Columns }

func totalWidth(columns []*textColumn) int {
	total := -2
	for _, c := range columns {
		total += c.width() + 2
	}
	return total
}

// changes counts the rows in which a column differs from the row before.
func (c *textColumn) changes() int { return len(slices.Compact(slices.Clone(c.fields))) - 1 }

// narrow takes one step after another until the columns fit.
func (b *briefPage) narrow() {
	b.columns, b.heading = takeConstants(b.columns, (*textColumn).isAxis)
	for _, c := range slices.Backward(b.columns) {
		if c.hasSentences() && !b.fits() {
			b.notes.take(c)
		}
	}
	if !b.fits() {
		var settings []string
		b.columns, settings = takeConstants(b.columns, func(c *textColumn) bool {
			return len(c.fields) > 1 && !strings.ContainsAny(c.fields[0], " (") // a sentence or its footnote
		})
		b.heading = append(b.heading, settings...)
	}
	axes := slices.DeleteFunc(slices.Clone(b.columns), func(c *textColumn) bool { return !c.isAxis() })
	slices.SortStableFunc(axes, func(a, b *textColumn) int { return cmp.Compare(a.changes(), b.changes()) })
	all := slices.Clone(b.columns)
	for _, axis := range axes {
		if !b.fits() && len(b.columns) > 1 {
			b.columns = slices.DeleteFunc(b.columns, func(c *textColumn) bool { return c == axis })
		}
	}
	b.grouping = slices.DeleteFunc(all, func(c *textColumn) bool { return !c.isAxis() || slices.Contains(b.columns, c) })
}

func isWords(field string) bool { return strings.ContainsFunc(field, unicode.IsLetter) }

func printBrief(out io.Writer, p *page) {
	columns, key := p.compact()
	b := briefPage{columns: columns}
	for _, c := range b.columns { // figures that come as text are aligned as numbers
		c.numeric = c.numeric || !c.isAxis() && !slices.ContainsFunc(c.fields, isWords)
	}
	b.narrow()
	textwrap.Paragraph(out, "# ", "# ", strings.TrimSuffix(key, "."))
	textwrap.Paragraph(out, "# ", "# ", strings.Join(b.heading, " "))
	for left := b.columns; len(left) > 0; { // columns that still do not fit follow as a second table
		count := 1
		for count < len(left) && totalWidth(left[:count+1]) <= textwrap.Columns {
			count++
		}
		b.printRows(out, alignedLines(left[:count], len(p.values), "  "))
		if left = left[count:]; len(left) > 0 {
			fmt.Fprintln(out)
		}
	}
	if len(b.notes) > 0 {
		fmt.Fprintln(out)
	}
	for _, note := range b.notes {
		textwrap.Paragraph(out, "", "    ", note)
	}
}

func (b *briefPage) printRows(out io.Writer, lines []string) {
	previous := ""
	for k, line := range lines {
		var settings []string
		for _, c := range b.grouping {
			if k == 0 { // the header
				break
			}
			if value := c.fields[k-1]; value != "" && (value != "0" || c.parameter) {
				settings = append(settings, c.setting(k-1))
			}
		}
		if group := strings.Join(settings, " "); group != previous {
			textwrap.Paragraph(out, "# ", "# ", cmp.Or(group, "no further settings"))
			previous = group
		}
		if line = strings.TrimRight(line, " "); textwrap.Width(line) > textwrap.Columns { // one very wide column
			textwrap.Paragraph(out, "", "    ", line)
		} else {
			fmt.Fprintln(out, line)
		}
	}
}
