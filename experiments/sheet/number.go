package sheet

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

var grouped = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`) // could be thousands

// sighting is the first number that was written with some mark.
type sighting struct {
	line    int
	text    string
	certain bool // some number has shown that the mark is decimal
}

type decimalMarks struct{ point, comma sighting }

// IsNumber reports whether a field looks like a number.
func IsNumber(field string) bool {
	rest, digits := skipDigits(skipOne(field, '+', '-'))
	rest, decimals := skipDigits(skipOne(rest, '.', ','))
	if exponent := skipOne(rest, 'e', 'E'); exponent != rest {
		var powers bool
		if rest, powers = skipDigits(skipOne(exponent, '+', '-')); !powers {
			return false
		}
	}
	return (digits || decimals) && rest == ""
}

func skipOne(text string, either, or byte) string {
	if text != "" && (text[0] == either || text[0] == or) {
		return text[1:]
	}
	return text
}

func skipDigits(text string) (rest string, found bool) {
	at := 0
	for at < len(text) && text[at] >= '0' && text[at] <= '9' {
		at++
	}
	return text[at:], at > 0
}

// Number returns field k as a finite number, with either decimal mark. After
// the last number, call [Table.Ambiguity].
func (t *Table) Number(row Row, k int, column string) (float64, error) {
	field := row.Field(k)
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
	if value == 0 && !strings.ContainsAny(text, ".,eE") {
		return 0, nil // a whole number has no negative zero
	}
	return value, nil
}

// Integer returns field k as a whole number from low to high.
func (t *Table) Integer(row Row, k int, column string, low, high int) (int, error) {
	value, err := t.Number(row, k, column)
	if err != nil && row.Field(k) == "" {
		return 0, err
	}
	if err != nil || value != math.Trunc(value) || value < float64(low) || value > float64(high) {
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
