package check

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	// machineSlack is the share by which two machines may differ on one figure.
	machineSlack = 1e-8
	// underflow is the size below which a spreadsheet may have saved a 0.
	underflow = 1e-300
)

// precision is how finely a column was written: the most significant digits, and
// the most decimal places, of any of its numbers. One number cannot tell, since
// 4 may be exact.
type precision struct{ digits, places int }

// fullDigits is more than any spreadsheet keeps.
const fullDigits = 16

// settlePrecision takes columns of whole numbers as exact, if another column shows
// that the table was not shortened. They would pass for ones that were rounded.
func (t *savedTable) settlePrecision() {
	unshortened := slices.ContainsFunc(t.precisions, func(p precision) bool { return min(p.digits, p.places) >= fullDigits })
	for k, p := range t.precisions {
		if unshortened && p.places <= 1 { // a whole real is written 4.0
			t.precisions[k] = precision{digits: fullDigits, places: math.MaxInt16}
		}
	}
}

// savedNumber is a number of a baseline. It is NaN if the field is empty.
type savedNumber struct {
	value   float64
	written *precision
}

// number reads a field, and notes how finely it is written.
func (r savedRow) number(name string) savedNumber {
	column, field := slices.Index(r.table.header.Fields, name), r.text(name)
	if field == "" || field[0] == '#' { // a spreadsheet takes -Inf for a formula, and saves #NAME?
		return savedNumber{math.NaN(), new(precision)}
	}
	if value, err := strconv.ParseFloat(strings.TrimLeft(field, "'="), 64); err == nil && math.IsInf(value, 0) {
		return savedNumber{value, new(precision)}
	}
	value, err := r.table.Number(r.Row, column, name)
	if r.table.err == nil {
		r.table.err = err
	}
	own := precisionOf(field)
	if strings.Contains(field, "E") { // a spreadsheet shortens such a number, whatever its column
		return savedNumber{value, &own}
	}
	shared := &r.table.precisions[column]
	if value != 0 {
		shared.digits = max(shared.digits, own.digits)
	}
	shared.places = max(shared.places, own.places)
	return savedNumber{value, shared}
}

func precisionOf(field string) precision {
	field, percent := strings.CutSuffix(strings.ToLower(field), "%")
	mantissa, power, _ := strings.Cut(strings.TrimSpace(field), "e")
	whole, fraction, _ := strings.Cut(strings.ReplaceAll(mantissa, ",", "."), ".")
	exponent, _ := strconv.Atoi(power) // 0 if there is none
	if percent {
		exponent -= 2
	}
	return precision{len(strings.TrimLeft(whole+fraction, "+-−0")), len(fraction) - exponent}
}

// agrees reports whether a figure could have been saved as this number.
func (n savedNumber) agrees(now float64) bool {
	if math.IsNaN(n.value) || math.IsNaN(now) || math.IsInf(n.value, 0) || math.IsInf(now, 0) {
		return n.value == now || math.IsNaN(n.value) && math.IsNaN(now)
	}
	lastDigit := math.Pow10(-n.written.places)
	if n.value != 0 {
		leading := int(math.Floor(math.Log10(math.Abs(n.value))))
		lastDigit = max(lastDigit, math.Pow10(leading+1-n.written.digits))
	}
	return math.Abs(now-n.value) <= lastDigit/2+machineSlack*math.Abs(now)+underflow
}
