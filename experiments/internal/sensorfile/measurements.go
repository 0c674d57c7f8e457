package sensorfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/datatable"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/theory/sensor"
)

// LabelColumn heads the hypothesis under which a row was measured.
const LabelColumn = "hypothesis"

// MeasuredColumns returns the header of each sensor's and action's measurements:
// the sensor's label, and if there are several actions, _ and the action's.
func MeasuredColumns(sensors, actions datafile.Labels) (columns datafile.Labels) {
	for _, sensor := range sensors {
		for _, action := range actions {
			if len(actions) == 1 {
				columns = append(columns, sensor)
			} else {
				columns = append(columns, sensor+"_"+action)
			}
		}
	}
	return columns
}

// recording reads a wide table, with one row for each moment.
type recording struct {
	source
	assumed *Table
	symbols map[string]float64 // nil unless the family has them
	columns []int              // of each sensor and action
	labels  datafile.Index
	rows    [][]float64 // in the order of labels
	numbers int
}

// ReadMeasurements returns recorded rows in the order of the assumed table,
// indexed [hypothesis][(row·L + sensor)·U + action].
func ReadMeasurements(file *datafile.File, assumed *Table, family sensor.Family) ([][]float64, error) {
	r := &recording{source: source{file: file}, assumed: assumed}
	if family.PerSymbol {
		r.symbols = map[string]float64{}
		for k, symbol := range assumed.Labels[3] {
			r.symbols[symbol] = float64(k + 1)
		}
	}
	if err := r.readHeader(); err != nil {
		return nil, err
	}
	account, err := r.readRows(r.readRow)
	if err != nil {
		return nil, err
	}
	rows, err := r.byHypothesis()
	if _, skipped := account.Report(); err != nil && skipped != nil {
		err = fmt.Errorf("%w (%s)", err, strings.Join(skipped, "; "))
	}
	return rows, err
}

func (r *recording) isValue(field string) bool {
	if datatable.IsReading(field) {
		return true
	}
	_, isSymbol := r.symbols[datafile.Label(field)]
	return isSymbol
}

func (r *recording) readHeader() error {
	wanted := MeasuredColumns(r.assumed.Labels[0], r.assumed.Labels[2])
	advice := fmt.Sprintf("measurements need that column, and one for each of %v, "+
		"as `chernoff fit --holdout` writes them", wanted)
	if err := r.open(datatable.Options{IsValue: r.isValue, Labels: r.assumed.Labels[1]}, advice); err != nil {
		return err
	}
	line := r.HeaderLines.First()
	names := slices.Clone(r.written)
	names[r.Label] = ""
	var others []int
	for k, name := range names {
		if name != "" {
			others = append(others, k)
		}
	}
	switch r.columns = names.Places(wanted); {
	case !slices.Contains(r.columns, -1):
	case r.assumed.Labels[0].Counted() && len(others) == len(wanted):
		r.columns = others
		r.file.Warn(line, "the model's sensors have no names, so the columns %v are taken in this order, as %v",
			datafile.Labels(datafile.Pick(names, others)), wanted)
	default:
		return r.errorf(line, "the measurements lack the column %v; give one for each sensor and action of the model",
			names.Lacks(wanted))
	}
	for _, k := range others {
		if !slices.Contains(r.columns, k) && !r.IsRowIndex(k, 0) {
			r.file.IgnoreColumn(names[k])
		}
	}
	return nil
}

func (r *recording) readRow(row *datatable.Row) error {
	label, err := datafile.ReadLabel(row.Sheet, row.Row, r.Label, LabelColumn)
	if err != nil {
		return err
	}
	i := r.labels.Add(label)
	if r.numbers += len(r.columns); r.numbers > limits.Measurements || i == limits.Hypotheses {
		return r.errorf(row.Line, "the measurements pass the limit of %d numbers or %d labels here; keep fewer rows",
			limits.Measurements, limits.Hypotheses)
	}
	if i == len(r.rows) {
		r.rows = append(r.rows, nil)
	}
	for _, column := range r.columns {
		value, err := r.value(row, column)
		if err != nil {
			return err
		}
		r.rows[i] = append(r.rows[i], value)
	}
	return nil
}

func (r *recording) value(row *datatable.Row, column int) (float64, error) {
	if r.symbols == nil {
		return row.Reading(column, r.Names[column])
	}
	symbol, known := r.symbols[datafile.Label(row.Field(column))]
	if !known {
		return 0, r.errorf(row.Line, "%s = %.40q is not a symbol of the model; give one of %v",
			r.Names[column], row.Field(column), r.assumed.Labels[3])
	}
	return symbol, nil
}

func (r *recording) byHypothesis() ([][]float64, error) {
	given, wanted := r.labels.Numbered(), r.assumed.Labels[1]
	if !datafile.MatchByName(given, wanted) && len(given) == len(wanted) {
		if !given.Whole() || !wanted.Whole() {
			r.file.Warn(0, "the labels %v are taken in this order for the model's hypotheses %v", given, wanted)
		}
		wanted = given
	}
	if lacking := given.Lacks(wanted); lacking != nil {
		return nil, r.errorf(0, "the measurements lack the label %v; "+
			"add rows, so that each of the model's hypotheses (%v) has some",
			lacking, wanted)
	}
	if extra := wanted.Lacks(given); extra != nil {
		return nil, r.errorf(0, "the label %v is not among the model's hypotheses (%v); correct or remove its rows",
			extra, wanted)
	}
	return datafile.Pick(r.rows, r.labels.Seen().Places(wanted)), nil
}
