package check

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/experiments/sheet"
)

const maxBaselineBytes = 2 << 30

// Baseline is one or more earlier tables, each the CSV of `summarize` or of `bounds`.
type Baseline struct {
	summaries cellRows[*summaryRow]
	bounds    cellRows[*boundRows]
}

// cellRows is what the tables of one kind say of each cell, one entry for each table.
type cellRows[Row any] struct {
	order  []string
	labels map[string]string // a cell's axes, as written
	rows   map[string][]Row
}

func (c *cellRows[Row]) add(id string, at savedRow, row Row) {
	if c.rows == nil {
		c.labels, c.rows = map[string]string{}, map[string][]Row{}
	}
	if c.rows[id] == nil {
		c.order, c.labels[id] = append(c.order, id), at.describe()
	}
	c.rows[id] = append(c.rows[id], row)
}

// ReadBaseline reads baselines, also as a spreadsheet, pandas or R saved them.
func ReadBaseline(paths ...string) (*Baseline, error) {
	b := new(Baseline)
	for _, path := range paths {
		text, err := sheet.ReadFile(path, maxBaselineBytes)
		if err != nil {
			return nil, err
		}
		if err := b.parse(path, text); err != nil {
			return nil, err
		}
	}
	return b, nil
}

// parse adds one table, and tells its kind by its header.
func (b *Baseline) parse(name, text string) error {
	required, parseRows := []string{"cell", "trials", "mean_steps", "se_steps", "errors"}, b.parseSummaries
	if _, err := sheet.NewTable(name, text).Header("form", "value"); err == nil {
		required, parseRows = []string{"cell", "name", "form", "value"}, b.parseBounds
	}
	t := &savedTable{Table: sheet.NewTable(name, text)}
	var err error
	if t.header, err = t.Header(required...); err != nil {
		return fmt.Errorf("%w; write it with `chernoff summarize DIR --format csv` "+
			"or `chernoff bounds FILE --format csv`", err)
	}
	t.precisions = make([]precision, len(t.header.Fields))
	if parseRows(t); t.err != nil {
		return t.err
	}
	if t.count == 0 {
		return t.Errorf(t.header.Line, "the baseline has no rows; write it again")
	}
	t.settlePrecision()
	return t.Ambiguity()
}

// savedTable is a table of ours that has come back. It keeps its first error.
type savedTable struct {
	*sheet.Table
	header     sheet.Row
	precisions []precision // by column
	count      int
	err        error
}

type savedRow struct {
	sheet.Row
	table *savedTable
}

// cells yields each row with its cell's id, until there is an error.
func (t *savedTable) cells() iter.Seq2[string, savedRow] {
	return func(yield func(string, savedRow) bool) {
		for fields := range t.Rows() {
			if slices.EqualFunc(fields.Fields, t.header.Fields, strings.EqualFold) {
				continue
			}
			row := savedRow{fields, t}
			id := strings.ToLower(row.text("cell"))
			if len(row.Fields) > len(t.header.Fields) {
				row.refuse("the row has more fields than the header; write the baseline again")
			} else if id == "" {
				row.refuse("the row has no cell; write the baseline without --pool")
			}
			if t.count++; t.err != nil || !yield(id, row) {
				return
			}
		}
	}
}

func (r savedRow) refuse(format string, args ...any) {
	if r.table.err == nil {
		r.table.err = r.table.Errorf(r.Line, format, args...)
	}
}

// text returns a field, which is empty where R or NumPy marks it as missing.
func (r savedRow) text(column string) string {
	field := r.Field(slices.Index(r.table.header.Fields, column))
	if strings.EqualFold(field, "na") || strings.EqualFold(field, "nan") {
		return ""
	}
	return field
}

// describe lists the row's axes. `summarize` puts the parameters between protocols and estimator.
func (r savedRow) describe() (axes string) {
	header := r.table.header.Fields
	for k, column := range header {
		_, err := experiments.AxisNamed(column)
		value, parameter := r.text(column), k > slices.Index(header, "protocols") && k < slices.Index(header, "estimator")
		isSet := err == nil && value != "0" && value != "0.0"
		if value != "" && (parameter || isSet) {
			axes += fmt.Sprintf(" %s=%.24s", column, value)
		}
	}
	return axes
}

// addBaseline sets each cell against every table that has it.
func (list *checklist) addBaseline(s *study.Totals, b *Baseline) error {
	if b.summaries.rows != nil {
		summaries, err := s.Summarize()
		if err != nil {
			return err
		}
		columns := summaryColumns()
		for k, c := range s.Cells {
			for _, old := range b.summaries.rows[c.ID] {
				list.addSummaryRow(c, summaryNow{summaries[k], columns}, old)
			}
		}
		addUnmatched(list, s, &b.summaries, "baseline")
	}
	if b.bounds.rows != nil {
		for _, c := range s.Cells {
			for _, old := range b.bounds.rows[c.ID] {
				list.addBoundRows(c, old)
			}
		}
		addUnmatched(list, s, &b.bounds, "baseline of bounds")
	}
	return nil
}

// addUnmatched lists the cells that only one side has, as inconclusive.
func addUnmatched[Row any](list *checklist, s *study.Totals, old *cellRows[Row], what string) {
	present := map[string]bool{}
	for _, c := range s.Cells {
		if present[c.ID] = true; old.rows[c.ID] == nil {
			list.addUncompared(*c.Cell.Cell, renewBaseline, "the cell is missing from the "+what)
		}
	}
	for _, id := range old.order {
		if !present[id] && !s.LeftOut[id] {
			list.addUncompared(experiments.Cell{ID: id}, renewBaseline, "the cell is missing from the run:"+old.labels[id])
		}
	}
}

// addUncompared lists a cell that cannot be set against the baseline.
func (list *checklist) addUncompared(cell experiments.Cell, remedy Remedy, reason string) {
	list.addFinding(cell, "baseline.cell", "", math.NaN()).unsettled(remedy, reason)
}

// mostNamed is how many differences a reason spells out.
const mostNamed = 3

// difference is a figure that is not what the baseline has.
type difference struct {
	what        string
	now, before float64
}

func (d difference) String() string {
	return fmt.Sprintf("%s is %s, and was %s", d.what, spell(d.now), spell(d.before))
}

func spell(x float64) string {
	if math.IsNaN(x) {
		return "empty"
	}
	return fmt.Sprintf("%.10g", x)
}

// listSome joins the first few of some remarks, and counts the rest.
func listSome(remarks []string) string {
	text := strings.Join(remarks[:min(len(remarks), mostNamed)], "; ")
	if more := len(remarks) - mostNamed; more > 0 {
		text += fmt.Sprintf("; and %d more", more)
	}
	return text
}
