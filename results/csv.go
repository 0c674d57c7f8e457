package results

import (
	"bytes"
	"strings"

	"github.com/chernoff/chernoff/experiments"
)

// Dialect is a way to spell truth values and nulls in CSV. The zero value is
// [Standard].
type Dialect string

// The dialects of CSV.
const (
	Standard Dialect = "standard" // true, false, and an empty null
	R        Dialect = "r"        // TRUE, FALSE and NA, as base R's read.csv wants them
)

// AppendField appends a value as a field of CSV. A whole real is written as 1.0,
// since readers guess a column's type from its first rows.
func (d Dialect) AppendField(text []byte, value experiments.Value) []byte {
	switch {
	case value.Null && d == R:
		return append(text, "NA"...)
	case value.Null:
		return text
	case value.Kind == experiments.Boolean && d == R && value.Int != 0:
		return append(text, "TRUE"...)
	case value.Kind == experiments.Boolean && d == R:
		return append(text, "FALSE"...)
	case value.Kind == experiments.Text:
		return appendText(text, value.Str)
	}
	start := len(text)
	if text = value.Append(text); value.Kind == experiments.Real && !bytes.ContainsAny(text[start:], ".eI") { // I as in Inf
		text = append(text, ".0"...)
	}
	return text
}

// appendText quotes as RFC 4180 does. An apostrophe keeps a spreadsheet from
// running the text as a formula.
func appendText(text []byte, field string) []byte {
	if start := strings.TrimLeft(field, " "); start != "" && strings.IndexByte("=+-@\t\r", start[0]) >= 0 {
		field = "'" + field
	}
	// Spreadsheets also split at semicolons and tabs.
	if strings.ContainsAny(field, "\",;\t\r\n") {
		field = `"` + strings.ReplaceAll(field, `"`, `""`) + `"`
	}
	return append(text, field...)
}
