package fit

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/sensorfile"
	"github.com/chernoff/chernoff/experiments/sheet"
)

// sampledRows is how many rows from the top decide the layout.
const sampledRows = 200

// source is the file of measurements.
type source struct {
	path      string
	header    []string        // as it is written; nil if there is none
	names     datafile.Labels // of every column, all different
	firstLine int             // of the data
	label     int             // its column
}

// findLayout tells a title and a header from the data, by the columns in which
// most rows have numbers.
func (s *source) findLayout() error {
	if info, err := os.Stat(s.path); err == nil && !info.Mode().IsRegular() {
		return sheet.Errorf(s.path, 0, "this is a folder or a pipe; give a file, since it is read more than once")
	}
	var rows []sheet.Row
	var comment []string
	var separated bool
	err := sheet.Scan(s.path, func(table *sheet.Table) error {
		for row := range table.Rows() {
			if rows = append(rows, row); len(rows) == 1 {
				comment, separated = table.Comment(), table.Separated()
			} else if len(rows) == sampledRows {
				break
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	width, numeric := shapeOf(rows[len(rows)/2:])
	if width < 2 || len(numeric) == 0 {
		return sheet.Errorf(s.path, 0, "found no table of numbers; give one row for each measurement, "+
			"with a column for each sensor and one for the label, and numbers like 0.25, with no unit")
	}
	first := slices.IndexFunc(rows, func(row sheet.Row) bool { return isData(row, width, numeric) })
	if first < 0 {
		return sheet.Errorf(s.path, 0, "found no row with a number in each sensor's column; check the file's first lines")
	}
	s.firstLine = rows[first].Line
	if first == 0 && len(comment) == width {
		s.header = comment
	}
	for _, row := range slices.Backward(rows[:first]) { // the header stands above a row of units
		if n := len(row.Fields); n == width || n > width && separated || n == width-1 && rows[first].Quoted && n > 1 {
			if s.header = row.Fields; !separated {
				break // a title may have as many words
			}
		}
	}
	s.nameColumns(width)
	return nil
}

// shapeOf returns the usual number of fields, and the columns that hold more numbers than text.
func shapeOf(rows []sheet.Row) (width int, numeric []int) {
	widths := map[int]int{}
	for _, row := range rows {
		n := len(row.Fields)
		if widths[n]++; widths[n] > widths[width] || widths[n] == widths[width] && n > width {
			width = n
		}
	}
	for k := range width {
		balance := 0
		for _, row := range rows {
			balance += numberOrText(row.Field(k))
		}
		if balance > 0 {
			numeric = append(numeric, k)
		}
	}
	return width, numeric
}

// numberOrText returns 1 for a number, −1 for text and 0 for a missing value.
func numberOrText(field string) int {
	switch {
	case looksNumeric(field):
		return 1
	case datafile.IsMissing(field):
		return 0
	}
	return -1
}

func isData(row sheet.Row, width int, numeric []int) bool {
	balance := 0
	for _, k := range numeric {
		balance += numberOrText(row.Field(k))
	}
	last := numeric[len(numeric)-1]
	namesTheLabel := last == width-1 && numberOrText(row.Field(last)) < 0
	return balance > 0 && !namesTheLabel && !countsColumns(row.Fields, width) && (len(row.Fields) > 1 || width == 2)
}

// countsColumns recognises the header 0,1,2,… that pandas gives unnamed columns.
// An index may stand before them, and a named label after.
func countsColumns(fields []string, width int) bool {
	indexed := fields[0] == ""
	if len(fields) != width {
		return false
	}
	if indexed {
		fields = fields[1:]
	}
	if !sheet.IsNumber(fields[len(fields)-1]) {
		fields = fields[:len(fields)-1]
	}
	return (indexed && len(fields) > 1 || len(fields) > 2) && slices.Equal(fields, datafile.CountFrom(0, len(fields)))
}

// nameColumns gives each column a name that a sensor table can hold.
func (s *source) nameColumns(width int) {
	header := s.header
	if len(header) == width-1 {
		header = slices.Insert(slices.Clone(header), 0, "") // R's write.table gives row names no header
	}
	if header == nil {
		s.names = datafile.CountFrom(1, width)
		return
	}
	var names datafile.Index
	for k, field := range header {
		name := datafile.Label(field)
		if !isName(name) {
			name = fmt.Sprint("column ", k+1)
		}
		for names.Has(name) {
			name = fmt.Sprintf("%s (column %d)", name, k+1)
		}
		names.Add(name)
	}
	s.header, s.names = header, names.Seen()
}

func isName(name string) bool {
	return !datafile.IsMissing(name) && len(name) <= datafile.LongestLabel/2
}

// sensorName keeps a sensor's name apart from the label's column in held-out rows.
func sensorName(name string) string {
	if strings.EqualFold(name, sensorfile.LabelColumn) {
		return name + " (sensor)"
	}
	return name
}

// find returns the column with a name or a number.
func (s *source) find(flag, name string) (int, error) {
	name = datafile.Label(strings.TrimSpace(name))
	if at := s.names.Places(datafile.Labels{name})[0]; at >= 0 {
		return at, nil
	}
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= len(s.names) {
		return number - 1, nil
	}
	return 0, sheet.Errorf(s.path, 0, "%s: %s", flag, unknownColumn(name, s.names))
}

// each visits every row of data that has a label, and returns how many have none.
// Where spaces separate the fields, a short row has lost its alignment, and counts as one.
func (s *source) each(visit func(table *sheet.Table, row sheet.Row, label string) error) (unlabelled int, err error) {
	err = sheet.Scan(s.path, func(table *sheet.Table) error {
		for row := range table.Rows() {
			label := row.Field(s.label)
			switch {
			case row.Line < s.firstLine || slices.Equal(row.Fields, s.header):
			case len(row.Fields) > len(s.names):
				return table.Errorf(row.Line, "the row has %d fields, but the table has %d columns; name every column, "+
					"and if commas separate the fields, write decimals with a point", len(row.Fields), len(s.names))
			case datafile.IsMissing(label) || label == "?" || len(row.Fields) < len(s.names) && !table.Separated():
				unlabelled++
			default:
				if err := visit(table, row, datafile.Label(label)); err != nil {
					return err
				}
			}
		}
		return nil
	})
	return unlabelled, err
}

func looksNumeric(field string) bool {
	return sheet.IsNumber(field) || strings.EqualFold(field, "true") || strings.EqualFold(field, "false") ||
		sheet.IsNumber(strings.TrimSpace(strings.TrimSuffix(strings.TrimPrefix(field, "\u2212"), "%")))
}

// valueAt returns the number in a field, 1 for true, 0 for false, or else NaN.
func valueAt(table *sheet.Table, row sheet.Row, k int) float64 {
	switch field := row.Field(k); {
	case strings.EqualFold(field, "true"):
		return 1
	case strings.EqualFold(field, "false"):
		return 0
	case looksNumeric(field):
		if value, err := table.Number(row, k, ""); err == nil {
			return value
		}
	}
	return math.NaN()
}
