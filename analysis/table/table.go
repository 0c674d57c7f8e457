// Package table writes rows as aligned text, CSV, JSON, LaTeX or Markdown.
package table

import (
	"bufio"
	"io"
	"slices"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// Format is a way to write a table.
type Format string

// The formats. CSV and JSON keep every column at full precision. The others are
// for reading: they round numbers, and may leave columns out.
const (
	Text Format = "table"
	Wide Format = "wide" // text, with the detail columns too
	CSV  Format = "csv"
	JSON Format = "json"
	// CSVForR is CSV with TRUE, FALSE and NA, as base R reads them.
	CSVForR Format = "csv-r"
	// Brief is text that fits 100 columns. Like the next two, it shows an
	// estimate and its uncertainty in one column.
	Brief    Format = "brief"
	LaTeX    Format = "latex" // a tabular, which needs the package booktabs
	Markdown Format = "markdown"
)

// Column describes how to get one value from a row of type R.
type Column[R any] struct {
	Name  string
	Value func(R) experiments.Value
	// Detail keeps the column out of all but [Wide], CSV and JSON.
	Detail bool
	// Mark, if set, gives a sign such as ≤ to put before the value, in all but CSV and JSON.
	Mark func(R) string

	axis, parameter bool // it is an axis, and that is a protocol's parameter
}

// TextColumn returns a column of text, in which empty text is null.
func TextColumn[R any](name string, value func(R) string) Column[R] {
	return Column[R]{Name: name, Value: func(row R) experiments.Value { return experiments.TextValue(value(row)) }}
}

// IntColumn returns a column of whole numbers.
func IntColumn[R any](name string, value func(R) int64) Column[R] {
	return Column[R]{Name: name, Value: func(row R) experiments.Value { return experiments.IntValue(value(row)) }}
}

// RealColumn returns a column of numbers, in which NaN is null.
func RealColumn[R any](name string, value func(R) float64) Column[R] {
	return Column[R]{Name: name, Value: func(row R) experiments.Value { return experiments.RealValue(value(row)) }}
}

// AxisColumns returns the columns that every table starts with.
func AxisColumns[R any](cell func(R) *experiments.Cell) []Column[R] {
	id := TextColumn("cell", func(row R) string { return cell(row).ID })
	return append([]Column[R]{id}, columnsOf(experiments.AllAxes(), cell)...)
}

// TrailingColumns returns the columns that every table of an experiment ends
// with: model, contrast, the protocols' parameters and the targets, if it uses them.
func TrailingColumns[R any](experiment *experiments.Experiment, cell func(R) *experiments.Cell) []Column[R] {
	return columnsOf(experiment.TrailingAxes(), cell)
}

func columnsOf[R any](axes []experiments.Axis, cell func(R) *experiments.Cell) (columns []Column[R]) {
	for _, axis := range axes {
		value := func(row R) experiments.Value { return axis.Value(&cell(row).Axes) }
		columns = append(columns, Column[R]{Name: axis.Name, Value: value, axis: true, parameter: axis.Parameter})
	}
	return columns
}

// Writer streams rows of type R. Errors are reported by Close.
type Writer[R any] struct {
	columns []Column[R]
	out     *bufio.Writer
	encoder encoder
}

// An encoder writes the rows of one format. Its errors stay in the buffer that
// it writes to.
type encoder interface {
	add(row []experiments.Value)
	close()
}

// NewWriter starts a table. Of two columns with one name it keeps the first. New columns come last, so a
// protocol's parameter keeps its name when a later release adds a column like it.
func NewWriter[R any](to io.Writer, format Format, columns []Column[R]) *Writer[R] {
	w := &Writer[R]{out: bufio.NewWriter(to)}
	var names, axes, parameters []string
	for k, column := range columns {
		if slices.ContainsFunc(columns[:k], func(earlier Column[R]) bool { return earlier.Name == column.Name }) {
			continue
		}
		if !column.Detail || slices.Contains([]Format{Wide, CSV, CSVForR, JSON}, format) {
			w.columns, names = append(w.columns, column), append(names, column.Name)
		}
		if column.axis {
			axes = append(axes, column.Name)
		}
		if column.parameter {
			parameters = append(parameters, column.Name)
		}
	}
	paged := func(layOut func(io.Writer, *page)) encoder {
		return &pager{out: w.out, print: layOut, page: page{names: names, axes: axes, parameters: parameters, whole: true}}
	}
	switch format {
	case CSV:
		w.encoder = newCSVEncoder(w.out, names, results.Standard)
	case CSVForR:
		w.encoder = newCSVEncoder(w.out, names, results.R)
	case JSON:
		w.encoder = newJSONEncoder(w.out, names)
	case Brief:
		w.encoder = paged(printBrief)
	case LaTeX:
		w.encoder = paged(printLaTeX)
	case Markdown:
		w.encoder = paged(printMarkdown)
	default:
		w.encoder = paged(printText)
	}
	return w
}

// Write writes a whole table.
func Write[R any](to io.Writer, format Format, columns []Column[R], rows []R) error {
	w := NewWriter(to, format, columns)
	for _, row := range rows {
		w.Add(row)
	}
	return w.Close()
}

// Add writes one row.
func (w *Writer[R]) Add(row R) {
	values := make([]experiments.Value, len(w.columns))
	for k, column := range w.columns {
		values[k] = column.Value(row)
	}
	if reading, ok := w.encoder.(*pager); ok {
		for k, column := range w.columns {
			if column.Mark != nil && !values[k].Null {
				reading.mark(k, column.Mark(row))
			}
		}
	}
	w.encoder.add(values)
}

// Close ends the table, and returns the first error in writing it.
func (w *Writer[R]) Close() error {
	w.encoder.close()
	return w.out.Flush()
}
