// Package sensorfile reads the table of a model's sensors, from a file or from
// the lists in an experiment file.
package sensorfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/internal/suggest"
	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/theory/sensor"
)

// position is a row's sensor, hypothesis, action and symbol, counted from 0.
type position [4]int

// sensorRow is one line of a sensor file.
type sensorRow struct {
	line   int
	values []float64
}

// sensorSheet reads a long table with one row per position.
type sensorSheet struct {
	*sheet.Table
	file    *datafile.File
	family  sensor.Family
	indices []string
	header  sheet.Row
	rows    map[position]sensorRow
	extent  position
}

// Table is the sensors that a file holds.
type Table struct {
	// Values is indexed [sensor][hypothesis][action][parameter or symbol].
	Values [][][][]float64
	// Lines has the line of each sensor, hypothesis and action.
	Lines map[[3]int]int
}

// Read reads a file of sensors of one family.
func Read(file *datafile.File, family sensor.Family) (*Table, error) {
	table := sheet.NewTable(file.Path, file.Text)
	s := &sensorSheet{Table: table, file: file, family: family, indices: limits.IndexNames[:3], rows: map[position]sensorRow{}, extent: position{1, 1, 1, 1}}
	if family.PerSymbol {
		s.indices = limits.IndexNames[:]
	}
	if err := s.readHeader(); err != nil {
		return nil, err
	}
	for row := range table.Rows() {
		if err := s.readRow(row); err != nil {
			return nil, err
		}
	}
	if err := table.Ambiguity(); err != nil {
		return nil, err
	}
	return s.assemble()
}

func (s *sensorSheet) readHeader() error {
	required, known := slices.Clone(s.indices), slices.Concat(s.indices, ParameterNames(s.family))
	for _, parameter := range s.family.Parameters {
		if !parameter.Optional {
			required = append(required, parameter.Name)
		}
	}
	var err error
	if s.header, err = s.Header(required...); err != nil {
		return fmt.Errorf("%w, for family = %q", err, s.family.Name)
	}
	complete := !slices.ContainsFunc(known, func(name string) bool { return !slices.Contains(s.header.Fields, name) })
	for _, name := range s.header.Fields {
		switch {
		case slices.Contains(known, name) || datafile.IsRowIndex(name):
		case !complete: // it may be the missing parameter, misspelt
			return s.Errorf(s.header.Line, "%s", suggest.Unknown("column", name, known))
		default:
			s.file.IgnoreColumn(name)
		}
	}
	return nil
}

func (s *sensorSheet) readRow(row sheet.Row) error {
	if slices.EqualFunc(row.Fields, s.header.Fields, strings.EqualFold) {
		return nil // the header again, where two files were joined
	}
	if len(s.rows) == 0 && len(row.Fields) == len(s.header.Fields)+1 && row.Quoted {
		s.header.Fields = slices.Insert(s.header.Fields, 0, "") // R's write.table gives row names no header
	}
	if len(row.Fields) > len(s.header.Fields) {
		return s.Errorf(row.Line, "the row has %d fields and the header %d; name every column, and if commas separate the fields, "+
			"write decimals with a point", len(row.Fields), len(s.header.Fields))
	}
	var at position
	entries := 1
	for k, name := range s.indices {
		index, err := s.Integer(row, slices.Index(s.header.Fields, name), name, 1, limits.Indices[k])
		if err != nil {
			return err
		}
		at[k], s.extent[k] = index-1, max(s.extent[k], index)
		entries *= s.extent[k]
	}
	if entries > limits.TableEntries {
		return s.Errorf(row.Line, "%s", limits.TableTooLarge(entries))
	}
	if earlier, twice := s.rows[at]; twice {
		return s.Errorf(row.Line, "%s is given twice, here and on line %d; remove one row", s.name(at), earlier.line)
	}
	values := make([]float64, len(s.family.Parameters))
	for k, parameter := range s.family.Parameters {
		values[k] = parameter.Default
		if column := slices.Index(s.header.Fields, parameter.Name); column >= 0 {
			var err error
			if values[k], err = s.Number(row, column, parameter.Name); err != nil {
				return err
			}
		}
	}
	s.rows[at] = sensorRow{row.Line, values}
	return nil
}

func (s *sensorSheet) name(at position) string {
	parts := make([]string, len(s.indices))
	for k, index := range s.indices {
		parts[k] = fmt.Sprint(index, " ", at[k]+1)
	}
	return strings.Join(parts, ", ")
}

// assemble nests the rows, and notes the line of each entry.
func (s *sensorSheet) assemble() (*Table, error) {
	table, lines := make([][][][]float64, s.extent[0]), map[[3]int]int{}
	for l := range table {
		table[l] = make([][][]float64, s.extent[1])
		for i := range table[l] {
			table[l][i] = make([][]float64, s.extent[2])
			for u := range table[l][i] {
				for symbol := range s.extent[3] {
					at := position{l, i, u, symbol}
					row, ok := s.rows[at]
					if !ok {
						return nil, s.Errorf(0, "the table is incomplete: it has no row for %s; add it", s.name(at))
					}
					table[l][i][u], lines[[3]int{l, i, u}] = append(table[l][i][u], row.values...), row.line
				}
			}
		}
	}
	return &Table{table, lines}, nil
}
