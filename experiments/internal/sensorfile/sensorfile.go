// Package sensorfile reads the table of a model's sensors, from a file or from
// the lists in an experiment file.
package sensorfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/datatable"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/internal/suggest"
	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/theory/sensor"
)

// position is a row's sensor, hypothesis, action and symbol, each counted from
// 0 in order of first appearance.
type position [4]int

const actionIndex = 2

// source is a table of sensors or of their recorded rows. Both have a column of hypotheses.
type source struct {
	*datatable.Table
	file    *datafile.File
	written datafile.Labels // the names of the columns
}

// open finds the header. The advice is for a file that has none.
func (s *source) open(options datatable.Options, advice string) (err error) {
	options.Path, options.Label = s.file.Path, LabelColumn
	options.Scan = func(read func(*sheet.Table) error) error { return read(sheet.NewTable(s.file.Path, s.file.Text)) }
	if s.Table, err = datatable.Open(options); err != nil {
		return s.errorf(0, "no column is named %q; %s", LabelColumn, advice)
	}
	for _, field := range s.Header {
		name := datafile.Label(field)
		if options.Strict { // the names are ours, in any letter case
			name = strings.ToLower(name)
		}
		if name != "" && slices.Contains(s.written, name) {
			return s.errorf(s.HeaderLines.First(), "the column %.40q is given twice; remove one", name)
		}
		s.written = append(s.written, name)
	}
	return nil
}

// readRows visits the rows, and warns of the lines that were skipped or are in doubt.
func (s *source) readRows(visit func(*datatable.Row) error) (*datatable.Account, error) {
	account, err := s.Each(visit)
	s.file.WarnOfSkipped(&account.Ledger, account.Doubts...)
	return account, cmp.Or(err, account.Ambiguity)
}

func (s *source) errorf(line int, format string, args ...any) error {
	return sheet.Errorf(s.file.Path, line, format, args...)
}

// sensorRow is one line of a sensor file.
type sensorRow struct {
	line   int
	values []float64
}

// sensorSheet reads a long table with one row per position.
type sensorSheet struct {
	source
	family  sensor.Family
	indices []string
	rows    map[position]sensorRow
	labels  [4]datafile.Index
}

// Table is the sensors that a file holds.
type Table struct {
	// Values is indexed [sensor][hypothesis][action][parameter or symbol].
	Values [][][][]float64
	// File is nil for an inline table. Lines has the line of each sensor, hypothesis and action in it.
	File  *datafile.File
	Lines [][][]int
	// Labels has what the file calls its sensors, hypotheses, actions and symbols.
	Labels [4]datafile.Labels
}

// Read reads a file of sensors of one family.
func Read(file *datafile.File, family sensor.Family) (*Table, error) {
	s := &sensorSheet{source: source{file: file}, family: family, rows: map[position]sensorRow{}}
	s.indices = limits.IndexNames[:3]
	if family.PerSymbol {
		s.indices = limits.IndexNames[:]
	}
	if err := s.readHeader(); err != nil {
		return nil, err
	}
	if _, err := s.readRows(s.readRow); err != nil {
		return nil, err
	}
	if hypotheses := len(s.labels[1].Seen()); hypotheses < 2 {
		return nil, s.errorf(0, "a test needs at least two hypotheses, and the table has rows for %d; add the others",
			hypotheses)
	}
	return s.assemble()
}

func (s *sensorSheet) readHeader() error {
	required := slices.Delete(slices.Clone(s.indices), actionIndex, actionIndex+1)
	for _, parameter := range s.family.Parameters {
		if !parameter.Optional {
			required = append(required, parameter.Name)
		}
	}
	advice := fmt.Sprintf("the table needs a header row with the columns %s, for family = %q",
		strings.Join(required, ", "), s.family.Name)
	if err := s.open(datatable.Options{IsValue: sheet.IsQuantity, Required: required, Strict: true}, advice); err != nil {
		return err
	}
	if lacking := s.written.Lacks(required); lacking != nil {
		return s.errorf(s.HeaderLines.First(), "no column is named %q; %s", lacking[0], advice)
	}
	parameters := ParameterNames(s.family)
	known := slices.Concat(s.indices, parameters)
	complete := s.written.Lacks(parameters) == nil
	for k, name := range s.written {
		switch {
		case slices.Contains(known, name) || s.IsRowIndex(k, 0):
		case !complete: // it may be the missing parameter, misspelt
			return s.errorf(s.HeaderLines.First(), "%s", suggest.Unknown("column", name, known))
		default:
			s.file.IgnoreColumn(name)
		}
	}
	return nil
}

func (s *sensorSheet) readRow(row *datatable.Row) error {
	at, err := s.readPosition(row)
	if err != nil {
		return err
	}
	if earlier, twice := s.rows[at]; twice {
		fix := "remove one row"
		if !slices.Contains(s.written, s.indices[actionIndex]) {
			fix += `, or tell them apart in a column named "action"`
		}
		return s.errorf(row.Line, "%s is given twice, here and on line %d; %s", s.name(at), earlier.line, fix)
	}
	values := make([]float64, len(s.family.Parameters))
	for k, parameter := range s.family.Parameters {
		values[k] = parameter.Default
		if column := slices.Index(s.written, parameter.Name); column >= 0 {
			if values[k], err = row.Sheet.Number(row.Row, column, parameter.Name); err != nil {
				return err
			}
		}
	}
	s.rows[at] = sensorRow{row.Line, values}
	return nil
}

func (s *sensorSheet) readPosition(row *datatable.Row) (at position, err error) {
	entries := 1
	for k, name := range limits.IndexNames {
		label := "1" // of a lone action or symbol
		if column := slices.Index(s.written, name); column >= 0 && k < len(s.indices) {
			if label, err = datafile.ReadLabel(row.Sheet, row.Row, column, name); err != nil {
				return at, err
			}
		}
		if at[k] = s.labels[k].Add(label); at[k] == limits.Indices[k] {
			return at, s.errorf(row.Line, "the column %s has more values than the limit of %d; make the table smaller",
				name, limits.Indices[k])
		}
		entries *= len(s.labels[k].Seen())
	}
	if entries > limits.TableEntries {
		return at, s.errorf(row.Line, "%s", limits.TableTooLarge(entries))
	}
	return at, nil
}

func (s *sensorSheet) name(at position) string {
	var parts []string
	for k, index := range s.indices {
		if slices.Contains(s.written, index) {
			parts = append(parts, index+" "+datafile.Quote(s.labels[k].Seen()[at[k]]))
		}
	}
	return strings.Join(parts, ", ")
}

// assemble numbers the labels, and nests the rows.
func (s *sensorSheet) assemble() (*Table, error) {
	table := &Table{File: s.file}
	var places [4][]int
	for k := range places {
		labels := s.labels[k].Numbered()
		for _, label := range labels {
			places[k] = append(places[k], s.labels[k].Add(label))
		}
		if table.Labels[k] = labels; labels.Whole() && !labels.Counted() && (labels[0] == "0" || labels[0] == "1") {
			s.file.Warn(0, "the column %s skips a number, so its values %v are numbered 1 to %d",
				limits.IndexNames[k], labels, len(labels))
		}
	}
	for _, l := range places[0] {
		values, lines := make([][][]float64, len(places[1])), make([][]int, len(places[1]))
		for k, i := range places[1] {
			for _, u := range places[2] {
				var entry sensorRow
				for _, symbol := range places[3] {
					at := position{l, i, u, symbol}
					row, ok := s.rows[at]
					if !ok {
						return nil, s.errorf(0, "the table is incomplete: it has no row for %s; "+
							"add it, or correct a misspelt name or number", s.name(at))
					}
					entry = sensorRow{row.line, append(entry.values, row.values...)}
				}
				values[k], lines[k] = append(values[k], entry.values), append(lines[k], entry.line)
			}
		}
		table.Values, table.Lines = append(table.Values, values), append(table.Lines, lines)
	}
	return table, nil
}
