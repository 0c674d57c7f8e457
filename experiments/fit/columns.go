package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/datatable"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/sheet"
)

// column is a candidate for one action of one sensor.
type column struct {
	at   int
	name string

	// Over all labelled rows:
	numbers         int
	blanks, texts   sighting
	mistyped        sighting // text with a digit in it, such as a number with a unit
	outside         sighting // of the family's domain
	highest, lowest extreme  // lowest is given the negated values
	course          course

	moments []moments // by hypothesis, over the fitted rows
	edges   []float64 // the top of each bin but the last
}

// sighting counts some fields, and keeps the first.
type sighting struct {
	count, line int
	field       string
}

func (s *sighting) add(row sheet.Row, k int) {
	if s.count++; s.count == 1 {
		s.line, s.field = row.Line, strings.Clone(row.Field(k))
	}
}

func (s *Study) chooseColumns() error {
	source := s.source
	for _, name := range s.options.Columns {
		at, err := source.Column("--columns", name)
		switch {
		case err != nil:
			return err
		case at == source.Label:
			return s.errorf(0, "--columns: %s is the column of labels; leave it out, or name another with --label",
				datafile.Quote(source.Names[at]))
		case !slices.ContainsFunc(s.columns, func(c *column) bool { return c.at == at }):
			s.columns = append(s.columns, &column{at: at, name: source.Names[at]})
		}
	}
	for at, name := range source.Names {
		if len(s.options.Columns) == 0 && at != source.Label {
			s.columns = append(s.columns, &column{at: at, name: name})
		}
	}
	return nil
}

// survey counts the rows of each label, and the kinds of field in each column.
func (s *Study) survey() error {
	const mostCounted = 1 << 20 // labels, which are held in memory
	var names datafile.Index
	err := s.eachRow(func(row *datatable.Row) error {
		if err := datafile.CheckLength("the label", row.Label); err != nil {
			return s.errorf(row.Line, "%v; %s", err, s.labelAdvice())
		}
		i := names.Add(row.Label)
		switch {
		case i == mostCounted:
			return s.errorf(0, "there are over a million labels, and the limit is %d; %s", limits.Hypotheses, s.labelAdvice())
		case i >= limits.Hypotheses:
			return nil
		case i == len(s.labels):
			s.labels = append(s.labels, &label{name: names.Seen()[i]})
		}
		s.labels[i].rows++
		for _, c := range s.columns {
			s.note(c, row, i)
		}
		return nil
	})
	if all := names.Seen(); err == nil && len(all) > limits.Hypotheses {
		return s.errorf(0, "there are %d labels (%v), and the limit is %d; %s",
			len(all), all, limits.Hypotheses, s.labelAdvice())
	}
	return err
}

func (s *Study) note(c *column, row *datatable.Row, label int) {
	field := row.Field(c.at)
	value, missing := s.valueAt(row, c.at)
	switch {
	case !math.IsNaN(value):
		c.numbers++
		c.course.add(label, row.Part, value)
		c.highest.add(value, row.Line)
		c.lowest.add(-value, row.Line)
		if math.Abs(value) > largestValue || !s.estimator.allows(value) {
			c.outside.add(row.Row, c.at)
		}
	case missing:
		c.blanks.add(row.Row, c.at)
	default:
		if c.texts.add(row.Row, c.at); field[0] != '#' && strings.ContainsFunc(field, unicode.IsDigit) {
			c.mistyped.add(row.Row, c.at)
		}
	}
}

// keep leaves out each column against which there is a reason.
func (s *Study) keep(against func(*column) string) error {
	var kept []*column
	for _, c := range s.columns {
		if reason := against(c); reason == "" {
			kept = append(kept, c)
		} else {
			s.reasons.Add(reason)
			s.leftOut[reason] = append(s.leftOut[reason], datafile.Quote(c.name))
		}
	}
	if s.columns = kept; len(kept) == 0 {
		return s.errorf(0, "no column can be fitted (%.600s); %s",
			strings.Join(s.omissions(), "; "), s.howRead())
	}
	return nil
}

// keepNumericColumns also leaves out counters and clocks, unless the table has nothing else.
func (s *Study) keepNumericColumns() error {
	chosen := len(s.options.Columns) > 0
	hasSensor := slices.ContainsFunc(s.columns, func(c *column) bool {
		return c.numbers > c.blanks.count+c.texts.count && c.highest.distinct > 1 && !c.course.isClock()
	})
	against := func(c *column) string {
		_, isCategory := s.source.Categories[c.at]
		switch {
		case c.numbers == 0 && c.texts.count == 0:
			return "empty"
		case c.texts.count > c.numbers:
			return fmt.Sprintf("text, such as %.40q on line %d", c.texts.field, c.texts.line)
		case !chosen && c.blanks.count+c.texts.count > c.numbers:
			return "more than half of the values are missing"
		case isCategory && !s.family.PerSymbol && s.family.Name != "bernoulli":
			return "not declared numeric, so only --family categorical or bernoulli takes it"
		case !chosen && s.source.IsRowIndex(c.at, s.account.Rows):
			return "a row index; --columns can name it as a sensor"
		case !chosen && (hasSensor && c.course.isClock() || clockName.MatchString(c.name) && c.course.falls == 0):
			// The name helps in a table too short for the values to show it.
			return "a counter or a clock, since it moves one way from row to row; --columns can name it as a sensor"
		case c.outside.count > 0:
			return fmt.Sprintf("the %s family takes %s, but line %d has %.40s",
				s.family.Name, s.estimator.domain, c.outside.line, c.outside.field)
		}
		return ""
	}
	for _, c := range s.columns {
		if reason := against(c); reason != "" && chosen {
			return s.errorf(0, "column %s cannot be fitted: %s; leave it out of --columns", datafile.Quote(c.name), reason)
		}
	}
	return s.keep(against)
}

// inspectColumns looks only at the columns that were kept. It refuses a mistyped number, and names their
// missing values, and any that looks like a clock.
func (s *Study) inspectColumns() error {
	s.warnOfCodes()
	var gaps []string
	for _, c := range s.columns {
		switch missing := c.blanks.count + c.texts.count; {
		case c.mistyped.count > 0:
			return s.errorf(c.mistyped.line, "column %s has %.40q among its numbers; write it like 0.25, "+
				"with no unit or thousands separator, or list it in --missing", datafile.Quote(c.name), c.mistyped.field)
		case c.texts.count > 0:
			gaps = append(gaps, fmt.Sprintf("%d in column %s (such as %.20q on line %d)",
				missing, datafile.Quote(c.name), c.texts.field, c.texts.line))
		case missing > 0:
			gaps = append(gaps, fmt.Sprintf("%d in column %s (first on line %d)",
				missing, datafile.Quote(c.name), c.blanks.line))
		}
		if c.course.oneWay() && len(s.options.Columns) == 0 {
			s.warn("column %s is fitted, but moves one way within each label, as a counter or a clock does; "+
				"if it is no sensor, name the others with --columns", datafile.Quote(c.name))
		}
	}
	const mostListed = 10
	if len(gaps) > mostListed {
		gaps = append(gaps[:mostListed], "and some in "+datafile.Count(len(gaps)-mostListed, "more column"))
	}
	if gaps != nil {
		s.warn("missing values are skipped, and each column is fitted to those it has: %s", strings.Join(gaps, ", "))
	}
	return nil
}
