// Package datatable reads a table of numbers that has a column of labels.
// It serves `fit`, a model's recorded rows, and the table of its sensors.
//
// It works in two steps. [Open] looks at the top of the file, and finds the columns
// that hold numbers (shape.go) and the line that names them (header.go, arff.go).
// [Table.Each] then gives every line of the file one fate (rows.go): it is the header,
// it is a row, or it is entered in a [datafile.Ledger] with the reason why it is
// neither. A wrong guess at the layout can therefore lose no line in silence.
package datatable

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/suggest"
	"github.com/chernoff/chernoff/experiments/sheet"
)

// Options say where a table is, and what is known of it.
type Options struct {
	Path string
	// Scan gives read the text from its top, as often as it is called.
	Scan func(read func(*sheet.Table) error) error
	// Header is the line that names the columns, or 0 for none. Nil leaves it to be found.
	Header *int
	// Label is the column of labels, by name or by number from 1. By default it is the last.
	Label string
	// Labels are known beforehand. Such a one is never taken for a missing value.
	Labels datafile.Labels
	// Required are the names that the header must have, in any letter case. A Label that is a name is one.
	Required []string
	// Strict makes a row of every line under the header that is no comment, for a table that must be complete.
	Strict bool
	// IsValue reports whether a field is a sensor's reading.
	IsValue func(field string) bool
	// HeaderAdvice ends an error that a wrong header may have caused.
	HeaderAdvice string
}

// Table is the layout of a file of measurements.
type Table struct {
	// Header has the header's field for each column, as it is written. It is nil if there is none.
	Header []string
	// HeaderLines is empty if no one row names the columns.
	HeaderLines datafile.Lines
	// Names has a different name for each column.
	Names datafile.Labels
	// Label is the column of labels.
	Label int
	// Categories has the columns that ARFF declares not to be quantities, with the values of the nominal ones.
	Categories map[int]datafile.Labels
	// Doubts name the other readings of the header that are plausible.
	Doubts []string
	// NoRows says why no line under the header looks like a row, if none does.
	NoRows error

	options Options
	shape
	arff     bool
	rows     []sheet.Line    // those of the sample that look like rows
	written  []string        // the header's own fields, without one for R's row names
	start    int             // the first line after the header
	restart  int             // the line at which the separator is chosen, or 0 for the top
	firstRow int             // the line of the first full row
	preamble map[string]bool // the text of the lines above it, which come again where files are joined
	labels   map[string]bool // of the whole file; nil until some line needs them
}

// Open finds the layout of a table.
func Open(options Options) (*Table, error) {
	if name := strings.TrimSpace(options.Label); options.Required == nil && name != "" && !datafile.IsWhole(name) {
		options.Required = []string{datafile.Label(name)}
	}
	t := &Table{options: options}
	top, err := t.sample(0)
	switch {
	case err != nil:
		return nil, err
	case options.Header != nil:
		err = t.useHeader(*options.Header)
	case isARFF(top):
		err = t.readARFF()
	default:
		err = t.findHeader(top)
		if line := t.lineWithRequiredNames(err); line > 0 {
			*t = Table{options: options}
			err = t.useHeader(line)
			t.doubtRowsAbove(top)
		}
	}
	if err != nil {
		return nil, err
	}
	t.preamble = map[string]bool{}
	if t.Label = len(t.Names) - 1; options.Label != "" {
		if t.Label, err = t.Column("--label", options.Label); err != nil {
			return nil, err
		}
	}
	for _, line := range top {
		values, texts := t.count(line.Fields, t.Label)
		isSetting := line.Line < t.start && (texts > 0 || t.arff)
		isText := line.Line < t.firstRow && values == 0 && texts > 0
		if isSetting || isText {
			t.preamble[line.Text] = true
		}
	}
	return t, nil
}

// lineWithRequiredNames returns the first line that has them, if the header that was
// found does not, or the search for one failed. Otherwise it is 0.
func (t *Table) lineWithRequiredNames(failure error) (line int) {
	if t.options.Required == nil || failure == nil && t.Names.Lacks(t.options.Required) == nil {
		return 0
	}
	_ = t.options.Scan(func(text *sheet.Table) error { // a failure leaves the first error standing
		header, err := text.HeaderAsWritten(t.options.Required...)
		line = header.Line
		return err
	})
	return line
}

// sample returns the first lines that are not blank, from a given line or else from the top.
func (t *Table) sample(from int) (lines []sheet.Line, err error) {
	const mostLines, mostFields = 1000, 1 << 18
	err = t.options.Scan(func(text *sheet.Table) error {
		if from > 0 {
			text.StartAt(from)
		}
		t.separated = text.Separated() && !t.arff
		fields := 0
		for line := range t.linesOf(text) {
			if len(line.Fields) > 0 {
				lines, fields = append(lines, line), fields+line.Width
			}
			if len(lines) == mostLines || fields > mostFields {
				break
			}
		}
		return nil
	})
	return lines, err
}

// nameColumns gives each column a name that a sensor table can hold.
func (t *Table) nameColumns() {
	if t.Header == nil {
		t.Names = datafile.CountFrom(1, t.width)
		return
	}
	var names datafile.Index
	for k, field := range t.Header {
		name := datafile.Label(field)
		if !IsName(name) {
			name = fmt.Sprint("column ", k+1)
		}
		for names.Has(name) {
			name = fmt.Sprintf("%s (column %d)", name, k+1)
		}
		names.Add(name)
	}
	t.Names = names.Seen()
}

// IsName reports whether a label can name a sensor or an action.
func IsName(label string) bool {
	return !datafile.IsMissing(label) && utf8.RuneCountInString(label) <= datafile.LongestLabel/2
}

// Column returns the column with a name or a number, which a flag gave.
func (t *Table) Column(flag, name string) (int, error) {
	const mostListed = 40
	name = datafile.Label(strings.TrimSpace(name))
	if at := t.Names.Places(datafile.Labels{name})[0]; at >= 0 {
		return at, nil
	}
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= len(t.Names) {
		return number - 1, nil
	}
	if len(t.Names) > mostListed {
		return 0, t.errorf(0, "%s: unknown column %.60q; the choices are %v", flag, name, t.Names)
	}
	return 0, t.errorf(0, "%s: %s", flag, suggest.Unknown("column", name, slices.Clone(t.Names)))
}

// IsRowIndex reports whether a column only numbers the rows, given how many there are.
func (t *Table) IsRowIndex(column, rows int) bool {
	return datafile.IsRowIndex(t.Header, column, t.rows, rows)
}

// Describe says where the names of the columns came from.
func (t *Table) Describe() string {
	switch {
	case t.arff:
		return "the ARFF attributes name the columns"
	case t.Header == nil:
		return "there is no header, so the columns are named by their numbers"
	}
	return fmt.Sprintf("the header is %v", t.HeaderLines)
}

func (t *Table) errorf(line int, format string, args ...any) error {
	return sheet.Errorf(t.options.Path, line, format, args...)
}

func (t *Table) doubt(format string, args ...any) {
	t.Doubts = append(t.Doubts, fmt.Sprintf(format, args...))
}
