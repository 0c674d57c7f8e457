package table

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chernoff/chernoff/experiments"
)

// pageRows is how many rows are aligned together.
const pageRows = 20_000

// textTable aligns rows for a terminal. If the whole table fits on one page,
// empty columns are left out, and axes that never change move to a heading.
type textTable struct {
	out     io.Writer
	names   []string
	numeric []bool
	rows    [][]string
	paged   bool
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

func (t *textTable) add(fields []string) {
	if t.rows = append(t.rows, fields); len(t.rows) == pageRows {
		t.paged = true
		t.page()
	}
}

func (t *textTable) close() {
	if !t.paged || len(t.rows) > 0 {
		t.page()
	}
}

func (t *textTable) page() {
	var shown []int
	var heading []string
	for k, name := range t.names {
		constant := !t.paged && len(t.rows) > 0 && !slices.ContainsFunc(t.rows, func(row []string) bool { return row[k] != t.rows[0][k] })
		switch {
		case constant && t.rows[0][k] == "":
		case constant && isAxis(name):
			heading = append(heading, name+"="+t.rows[0][k])
		default:
			shown = append(shown, k)
		}
	}
	if len(heading) > 0 {
		fmt.Fprintln(t.out, "#", strings.Join(heading, " "))
	}
	rows, widths := slices.Insert(t.rows, 0, t.names), make([]int, len(t.names))
	for _, row := range rows {
		for _, k := range shown {
			widths[k] = max(widths[k], utf8.RuneCountInString(row[k]))
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for _, k := range shown {
			if t.numeric[k] {
				fmt.Fprintf(&line, "%*s  ", widths[k], row[k])
			} else {
				fmt.Fprintf(&line, "%-*s  ", widths[k], row[k])
			}
		}
		fmt.Fprintln(t.out, strings.TrimRight(line.String(), " "))
	}
	t.rows = nil
}

func isAxis(name string) bool {
	return slices.ContainsFunc(experiments.AllAxes(), func(axis experiments.Axis) bool { return axis.Name == name })
}
