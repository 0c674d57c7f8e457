package sheet

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	decimal = regexp.MustCompile(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?$`)
	grouped = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`) // could be thousands
)

// sighting is the first number that was written with some mark.
type sighting struct {
	line    int
	text    string
	certain bool // some number has shown that the mark is decimal
}

type decimalMarks struct{ point, comma sighting }

// IsNumber reports whether a field looks like a number.
func IsNumber(field string) bool { return decimal.MatchString(field) }

// Number returns field k as a finite number, with either decimal mark. After
// the last number, call [Table.Ambiguity].
func (t *Table) Number(row Row, k int, column string) (float64, error) {
	field := row.Field(k)
	if whole, err := strconv.Atoi(field); err == nil {
		return float64(whole), nil
	}
	text := strings.ReplaceAll(field, "\u2212", "-")
	text, percent := strings.CutSuffix(text, "%")
	text = strings.TrimSpace(text)
	if field == "" {
		return 0, t.Errorf(row.Line, "the row has no value for %s; fill it in", column)
	}
	if !IsNumber(text) {
		return 0, t.Errorf(row.Line, "%s = %.40q is not a number; write it like 0.25, with no unit or thousands separator", column, field)
	}
	t.marks.note(row.Line, text)
	if percent {
		text += "e-2"
	}
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil {
		return 0, t.Errorf(row.Line, "%s = %.40q is out of range; give a finite number", column, field)
	}
	return value, nil
}

// Integer returns field k as a whole number from low to high.
func (t *Table) Integer(row Row, k int, column string, low, high int) (int, error) {
	value, err := t.Number(row, k, column)
	if err != nil {
		return 0, err
	}
	if value != math.Trunc(value) || value < float64(low) || value > float64(high) {
		return 0, t.Errorf(row.Line, "%s = %.40s must be a whole number from %d to the limit of %d", column, row.Field(k), low, high)
	}
	return int(value), nil
}

func (m *decimalMarks) note(line int, text string) {
	seen := &m.point
	if strings.Contains(text, ",") {
		seen = &m.comma
	} else if !strings.Contains(text, ".") {
		return
	}
	if seen.line == 0 {
		seen.line, seen.text = line, text
	}
	seen.certain = seen.certain || !grouped.MatchString(text)
}

// Ambiguity reports numbers whose mark may have separated thousands. That is
// so if a mark only ever stands before three digits, and either the other mark
// is used too or the separator suggests the other.
func (t *Table) Ambiguity() error {
	usual, unusual := t.marks.point, t.marks.comma
	if t.separator == ';' {
		usual, unusual = unusual, usual
	}
	doubt := unusual
	if unusual.certain {
		doubt = usual
	}
	if doubt.line == 0 || doubt.certain {
		return nil
	}
	return t.Errorf(doubt.line, "%q is ambiguous: its mark may be decimal or may separate thousands; "+
		"save the file with commas between fields, decimal points and no thousands separator", doubt.text)
}
