package fit

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/datatable"
	"github.com/chernoff/chernoff/experiments/internal/sensorfile"
	"github.com/chernoff/chernoff/experiments/sheet"
)

// open finds the layout of the file.
func (s *Study) open() (err error) {
	if info, err := os.Stat(s.path); err == nil && !info.Mode().IsRegular() {
		return s.errorf(0, "this is a folder or a pipe; give a file, since it is read more than once")
	}
	s.source, err = datatable.Open(datatable.Options{
		Path:   s.path,
		Scan:   func(read func(*sheet.Table) error) error { return sheet.Scan(s.path, read) },
		Header: s.options.Header, Label: s.options.Label, IsValue: datatable.IsReading,
		HeaderAdvice: s.headerAdvice(),
	})
	if err != nil {
		return err
	}
	return s.source.NoRows
}

func (s *Study) labelColumn() string { return datafile.Quote(s.source.Names[s.source.Label]) }

func (s *Study) headerAdvice() string {
	if s.options.Header != nil {
		return ""
	}
	return "; if the header is another line, give it with --header"
}

// labelAdvice ends a message about labels that make no sense.
func (s *Study) labelAdvice() string {
	if s.options.Label != "" {
		return fmt.Sprintf("the labels are those of column %s, which should hold one value for each hypothesis",
			s.labelColumn())
	}
	return fmt.Sprintf("the labels were taken from the last column, %s; if they are in another, name it with --label",
		s.labelColumn())
}

// eachRow visits the rows that have a label, and keeps the account of the file's lines.
func (s *Study) eachRow(visit func(*datatable.Row) error) (err error) {
	s.account, err = s.source.Each(func(row *datatable.Row) error {
		if s.codes.hasLabel(row.Label) {
			row.Skip(datatable.NoLabel)
			return nil
		}
		return visit(row)
	})
	return err
}

// describeReading says which line was the header, and what became of the others.
func (s *Study) describeReading() (summary, warnings []string) {
	notes, warnings := s.account.Report()
	used := fmt.Sprintf("used %s; %s", datafile.Count(s.account.Rows, "row"), s.source.Describe())
	if lines := s.account.Used.Count; lines > s.account.Rows {
		used += fmt.Sprintf("; the rows take %d lines, since some fields in quotes hold line breaks", lines)
	}
	return append([]string{used}, notes...), slices.Concat(s.source.Doubts, s.account.Doubts, warnings)
}

// howRead ends an error that may come from a misreading of the file.
func (s *Study) howRead() string {
	_, warnings := s.describeReading()
	read := append([]string{s.source.Describe() + s.headerAdvice()}, warnings...)
	return fmt.Sprintf("%s (%s)", s.labelAdvice(), strings.Join(read, "; "))
}

// valueAt returns the reading in a field, or NaN if there is none. It also says whether the field is
// meant to be missing. A number in --missing matches however it is written.
func (s *Study) valueAt(row *datatable.Row, k int) (value float64, missing bool) {
	field := row.Field(k)
	if !datatable.IsReading(field) {
		return math.NaN(), datatable.IsMissing(field) || s.codes.hasText(field)
	}
	value, err := row.Reading(k, "")
	if err != nil || slices.Contains(s.codes.numbers, value) {
		return math.NaN(), err == nil
	}
	return value, false
}

// missingCodes are the values of --missing.
type missingCodes struct {
	numbers []float64
	texts   []string
}

func newMissingCodes(codes []string) (c missingCodes) {
	for _, code := range codes {
		code = datafile.Label(strings.TrimSpace(code))
		if number, err := strconv.ParseFloat(code, 64); err == nil && sheet.IsNumber(code) {
			c.numbers = append(c.numbers, number)
		}
		c.texts = append(c.texts, code)
	}
	return c
}

func (c missingCodes) hasText(field string) bool {
	return slices.ContainsFunc(c.texts, func(code string) bool { return strings.EqualFold(code, field) })
}

// hasLabel is false for −1 and the digits, which are usual labels even where they are codes for a sensor.
func (c missingCodes) hasLabel(label string) bool {
	isDigit := len(label) == 1 && datafile.IsWhole(label)
	return c.hasText(label) && !isDigit && label != "-1"
}

// sensorName keeps a sensor's name apart from the label's column in held-out rows.
func sensorName(name string) string {
	if strings.EqualFold(name, sensorfile.LabelColumn) {
		return name + " (sensor)"
	}
	return name
}

// A logger may write a number such as −999 for "no reading". Only the user can say
// so, by --missing, but such a code shows as an extreme value far from all the others.

// usualCode matches nines, round hundreds, and the ends of integer types.
var usualCode = regexp.MustCompile(`^-?(9+(\.9+)?|\d?999|[1-9]00+|12[78]|255|3276[78]|65535|214748364[78])$`)

// extreme keeps the two greatest different values that it is given.
type extreme struct {
	value, next float64
	distinct    int // up to 2
	count, line int // of value
}

func (e *extreme) add(y float64, line int) {
	switch {
	case e.distinct == 0 || y > e.value:
		*e = extreme{value: y, next: e.value, distinct: min(e.distinct+1, 2), count: 1, line: line}
	case y == e.value:
		e.count++
	case e.distinct == 1 || y > e.next:
		e.next, e.distinct = y, 2
	}
}

// suspect is a value that looks like a code.
type suspect struct {
	value       float64
	count, line int
}

// suspects returns the column's least and greatest value, if they look like codes.
func (c *column) suspects() (found []suspect) {
	const leastValues, leastCode, farGaps = 10, 9, 3
	if c.numbers < leastValues || c.highest.distinct < 2 {
		return nil
	}
	others := max(c.highest.next+c.lowest.next, 0) // the range of the values between the two
	for k, end := range []extreme{c.lowest, c.highest} {
		value, gap := end.value, end.value-end.next
		if k == 0 {
			value = 0 - value // lowest holds the negated values
		}
		usual := math.Abs(value) >= leastCode && usualCode.MatchString(strconv.FormatFloat(value, 'f', -1, 64))
		loneNegative := k == 0 && value < 0 && end.next <= 0 && (usual || value == -1 && end.count > 1 && gap > 2)
		repeated := end.count > 1 && others > 0 && gap > farGaps*others
		// A sensor may well rest at one value under one label, as a lamp that is off does.
		atRest := slices.ContainsFunc(c.course.labels,
			func(l labelCourse) bool { return l.constant() && l.first == value })
		if loneNegative || usual && gap > others || repeated && !atRest {
			found = append(found, suspect{value, end.count, end.line})
		}
	}
	return found
}

// warnOfCodes gives one warning for each value that looks like a code in some of the columns.
func (s *Study) warnOfCodes() {
	const mostWarnings = 5
	var all []suspect
	columns := map[float64]datafile.Labels{}
	for _, c := range s.columns {
		for _, found := range c.suspects() {
			if at := slices.IndexFunc(all, func(known suspect) bool { return known.value == found.value }); at >= 0 {
				all[at].count, all[at].line = all[at].count+found.count, min(all[at].line, found.line)
			} else {
				all = append(all, found)
			}
			columns[found.value] = append(columns[found.value], c.name)
		}
	}
	slices.SortStableFunc(all, func(a, b suspect) int { return b.count - a.count })
	for _, found := range all[:min(len(all), mostWarnings)] {
		s.warn("the value %s stands far from the others in column %v (%s, first on line %d); "+
			"if it is a code for no reading, give --missing=%[1]s",
			number(found.value), columns[found.value], datafile.Count(found.count, "time"), found.line)
	}
}
