package table

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/chernoff/chernoff/analysis/internal/textwrap"
	"github.com/chernoff/chernoff/experiments"
)

// pageRows is how many rows are laid out together.
const pageRows = 20_000

// pager collects rows for the formats that must see them before laying them out.
type pager struct {
	out   io.Writer
	print func(io.Writer, *page)
	page
}

// page is rows to lay out. It is whole if the table has no others.
type page struct {
	names      []string
	axes       []string              // the names that are axes
	parameters []string              // the names that are protocols' parameters
	values     [][]experiments.Value // by row
	marks      map[place]string
	whole      bool
}

type place struct{ row, column int }

// mark puts a sign before a value of the row that comes next.
func (p *pager) mark(column int, sign string) {
	if p.marks == nil {
		p.marks = map[place]string{}
	}
	p.marks[place{len(p.values), column}] = sign
}

func (p *pager) add(row []experiments.Value) {
	if p.values = append(p.values, row); len(p.values) == pageRows {
		p.whole = false
		p.print(p.out, &p.page)
		p.values, p.marks = nil, nil
	}
}

func (p *pager) close() {
	if p.whole || len(p.values) > 0 {
		p.print(p.out, &p.page)
	}
}

// Round returns a number as the text format shows it.
func Round(x float64) string {
	if size := math.Abs(x); size >= 1e5 && size < 1e10 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 5, 64)
}

func textField(value experiments.Value) string {
	if value.Kind == experiments.Real && !value.Null {
		return Round(value.Real)
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, value.Text())
}

// textColumn is one column of a page, as it will be printed.
type textColumn struct {
	name                     string
	numeric, axis, parameter bool
	fields                   []string
}

func (p *page) column(k int) *textColumn {
	c := &textColumn{name: p.names[k], parameter: slices.Contains(p.parameters, p.names[k])}
	c.axis = slices.Contains(p.axes, c.name)
	for r, row := range p.values {
		c.fields = append(c.fields, p.marks[place{r, k}]+textField(row[k]))
		c.numeric = row[k].Kind == experiments.Integer || row[k].Kind == experiments.Real
	}
	return c
}

func (c *textColumn) constant() bool {
	return len(c.fields) > 0 && !slices.ContainsFunc(c.fields, func(field string) bool { return field != c.fields[0] })
}

func (c *textColumn) empty() bool { return c.constant() && c.fields[0] == "" }

func (c *textColumn) among(axes []experiments.Axis) bool {
	return slices.ContainsFunc(axes, func(axis experiments.Axis) bool { return axis.Name == c.name })
}

// isAxis reports whether the column says what a row is about, and is no result.
func (c *textColumn) isAxis() bool {
	return c.axis || c.name == "target_error" || c.among(experiments.AllAxes()) || c.among(experiments.TrailingAxes())
}

func (c *textColumn) setting(row int) string { return c.name + "=" + c.fields[row] }

func (c *textColumn) width() int {
	widest := textwrap.Width(c.name)
	for _, field := range c.fields {
		widest = max(widest, textwrap.Width(field))
	}
	return widest
}

// alignedLines returns the header and then each row, with the columns padded to
// one width and parted by a gap.
func alignedLines(columns []*textColumn, rows int, gap string) (lines []string) {
	fields := make([][]string, rows+1)
	for _, c := range columns {
		for row, field := range slices.Concat([]string{c.name}, c.fields) {
			fields[row] = append(fields[row], field)
		}
	}
	for _, row := range textwrap.Align(fields, func(k int) bool { return !columns[k].numeric }) {
		lines = append(lines, strings.Join(row, gap))
	}
	return lines
}

// printText aligns rows for a terminal. If the page is the whole table, empty
// columns are left out, and axes that never change move to a heading.
func printText(out io.Writer, p *page) {
	var shown []*textColumn
	var heading []string
	for k := range p.names {
		switch c := p.column(k); {
		case p.whole && c.empty():
		case p.whole && c.constant() && c.isAxis():
			heading = append(heading, c.setting(0))
		default:
			shown = append(shown, c)
		}
	}
	if len(heading) > 0 {
		fmt.Fprintln(out, "#", strings.Join(heading, " "))
	}
	for _, line := range alignedLines(shown, len(p.values), "  ") {
		fmt.Fprintln(out, strings.TrimRight(line, " "))
	}
}
