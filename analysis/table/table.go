// Package table writes rows as aligned text, CSV or JSON.
package table

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/chernoff/chernoff/experiments"
)

// Format is a way to write a table.
type Format string

// The formats. Text rounds numbers and may leave columns out; the others keep
// everything.
const (
	Text Format = "table"
	Wide Format = "wide" // text, with the detail columns too
	CSV  Format = "csv"
	JSON Format = "json"
)

// Column describes how to get one value from a row of type R.
type Column[R any] struct {
	Name  string
	Value func(R) experiments.Value
	// Detail keeps the column out of the [Text] format.
	Detail bool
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
	columns := []Column[R]{{Name: "cell", Value: func(row R) experiments.Value { return experiments.TextValue(cell(row).ID) }}}
	for _, axis := range experiments.AllAxes() {
		columns = append(columns, Column[R]{Name: axis.Name, Value: func(row R) experiments.Value { return axis.Value(&cell(row).Axes) }})
	}
	return columns
}

// Writer streams rows of type R. Errors are reported by Close.
type Writer[R any] struct {
	format  Format
	columns []Column[R]
	out     *bufio.Writer
	csv     *csv.Writer
	text    *textTable
	rows    int
}

// NewWriter starts a table.
func NewWriter[R any](to io.Writer, format Format, columns []Column[R]) *Writer[R] {
	w := &Writer[R]{format: format, out: bufio.NewWriter(to)}
	var names []string
	for _, column := range columns {
		if !column.Detail || format != Text {
			w.columns, names = append(w.columns, column), append(names, column.Name)
		}
	}
	switch format {
	case CSV:
		w.csv = csv.NewWriter(w.out)
		_ = w.csv.Write(names) // errors stay in the buffers until Close
	case JSON:
		fmt.Fprint(w.out, "[")
	default:
		w.text = &textTable{out: w.out, names: names, numeric: make([]bool, len(names))}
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
	fields := make([]string, len(w.columns))
	for k, column := range w.columns {
		switch value := column.Value(row); w.format {
		case CSV:
			fields[k] = csvField(value)
		case JSON:
			fields[k] = `"` + column.Name + `":` + jsonField(value)
		default:
			fields[k], w.text.numeric[k] = textField(value), value.Kind == experiments.Integer || value.Kind == experiments.Real
		}
	}
	switch w.rows++; {
	case w.format == CSV:
		_ = w.csv.Write(fields)
	case w.format == JSON && w.rows == 1:
		fmt.Fprint(w.out, "\n{", strings.Join(fields, ","), "}")
	case w.format == JSON:
		fmt.Fprint(w.out, ",\n{", strings.Join(fields, ","), "}")
	default:
		w.text.add(fields)
	}
}

// Close ends the table, and returns the first error in writing it.
func (w *Writer[R]) Close() error {
	switch w.format {
	case CSV:
		w.csv.Flush()
	case JSON:
		fmt.Fprint(w.out, "\n]\n")
	default:
		w.text.close()
	}
	return w.out.Flush()
}

// csvField keeps a spreadsheet from taking text for a formula.
func csvField(value experiments.Value) string {
	if value.Kind == experiments.Text && value.Str != "" && strings.ContainsRune("=+-@\t\r", rune(value.Str[0])) {
		return "'" + value.Str
	}
	return value.Text()
}

func jsonField(value experiments.Value) string {
	switch {
	case value.Null || math.IsInf(value.Real, 0):
		return "null"
	case value.Kind == experiments.Text:
		quoted, _ := json.Marshal(value.Str) // a string always encodes
		return string(quoted)
	}
	return value.Text()
}
