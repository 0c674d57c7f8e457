package fit

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/internal/suggest"
	"github.com/chernoff/chernoff/experiments/sheet"
)

// column is a candidate for one action of one sensor.
type column struct {
	at   int
	name string

	// Over all labelled rows:
	numbers       int
	blanks, texts sighting
	mistyped      sighting  // text with a digit in it, such as a number with a unit
	outside       sighting  // of the family's domain
	last          []float64 // by label, in order of first appearance
	falls, stays  bool      // from one row of a label to the next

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

func unknownColumn(name string, names datafile.Labels) string {
	const mostListed = 40
	if len(names) > mostListed {
		return fmt.Sprintf("unknown column %.60q; the choices are %v", name, names)
	}
	return suggest.Unknown("column", name, names)
}

func (s *Study) chooseColumns() (err error) {
	source := s.source
	if source.label = len(source.names) - 1; s.options.Label != "" {
		if source.label, err = source.find("--label", s.options.Label); err != nil {
			return err
		}
	}
	for _, name := range s.options.Columns {
		at, err := source.find("--columns", name)
		switch {
		case err != nil:
			return err
		case at == source.label:
			return s.errorf(0, "--columns: %s is the column of labels; leave it out, or name another with --label", datafile.Quote(source.names[at]))
		case !slices.ContainsFunc(s.columns, func(c *column) bool { return c.at == at }):
			s.columns = append(s.columns, &column{at: at, name: source.names[at]})
		}
	}
	for at, name := range source.names {
		if len(s.options.Columns) == 0 && at != source.label {
			s.columns = append(s.columns, &column{at: at, name: name})
		}
	}
	return nil
}

// survey counts the rows of each label, and the kinds of field in each column.
func (s *Study) survey() error {
	var names datafile.Index
	unlabelled, err := s.source.each(func(table *sheet.Table, row sheet.Row, name string) error {
		i := names.Add(name)
		if i == limits.Hypotheses || len(name) > datafile.LongestLabel {
			return s.errorf(row.Line, "column %s has more than the limit of %d labels, or one longer than %d bytes (%v); name the column of labels with --label",
				datafile.Quote(s.source.names[s.source.label]), limits.Hypotheses, datafile.LongestLabel, names.Seen())
		}
		if i == len(s.labels) {
			s.labels = append(s.labels, &label{name: names.Seen()[i]})
			for _, c := range s.columns {
				c.last = append(c.last, math.NaN())
			}
		}
		s.labels[i].rows++
		for _, c := range s.columns {
			c.note(row, i, valueAt(table, row, c.at), s.estimator.allows)
		}
		return nil
	})
	if unlabelled > 0 {
		s.warn("left out %s with a missing label, or too few fields", count(unlabelled, "row"))
	}
	return err
}

func (c *column) note(row sheet.Row, label int, value float64, allows func(float64) bool) {
	switch field := row.Field(c.at); {
	case !math.IsNaN(value):
		c.falls, c.stays = c.falls || value < c.last[label], c.stays || value == c.last[label]
		c.numbers, c.last[label] = c.numbers+1, value
		if math.Abs(value) > largestValue || !allows(value) {
			c.outside.add(row, c.at)
		}
	case datafile.IsMissing(field):
		c.blanks.add(row, c.at)
	default:
		if c.texts.add(row, c.at); field[0] != '#' && strings.ContainsFunc(field, unicode.IsDigit) {
			c.mistyped.add(row, c.at)
		}
	}
}

// keep leaves out each column against which there is a reason.
func (s *Study) keep(against func(*column) string) error {
	var kept []*column
	for _, c := range s.columns {
		reason := against(c)
		at := slices.IndexFunc(s.leftOut, func(o omission) bool { return o.reason == reason })
		switch {
		case reason == "":
			kept = append(kept, c)
		case at < 0:
			s.leftOut = append(s.leftOut, omission{reason, []string{"column " + datafile.Quote(c.name)}})
		default:
			s.leftOut[at].names = append(s.leftOut[at].names, datafile.Quote(c.name))
		}
	}
	if s.columns = kept; len(kept) == 0 {
		return s.errorf(0, "no column can be fitted (%.600s); check --family, --label and --split", strings.Join(s.omissions(), "; "))
	}
	return nil
}

var (
	indexName = regexp.MustCompile(`(?i)^(|unnamed: \d+|\.\.\.\d+)$`) // as pandas and R head a row index
	clockName = regexp.MustCompile(`(?i)^(index|id|row|sample|no\.?|time.*|date.*|epoch)$`)
)

func (s *Study) keepNumericColumns() error {
	chosen := len(s.options.Columns) > 0
	against := func(c *column) string {
		switch {
		case c.numbers == 0 && c.texts.count == 0:
			return "empty"
		case c.texts.count > c.numbers:
			return fmt.Sprintf("text, such as %.40q on line %d", c.texts.field, c.texts.line)
		case !chosen && c.blanks.count+c.texts.count > c.numbers:
			return "more than half of the values are missing"
		case !chosen && s.source.header != nil && indexName.MatchString(s.source.header[c.at]):
			return "a row index, by its header"
		case !chosen && clockName.MatchString(c.name) && !c.falls:
			return "an index or a time, which never falls within a label"
		case c.outside.count > 0:
			return fmt.Sprintf("the %s family takes %s, but line %d has %.40s", s.family.Name, s.estimator.domain, c.outside.line, c.outside.field)
		}
		return ""
	}
	for _, c := range s.columns {
		switch reason, name := against(c), datafile.Quote(c.name); {
		case reason != "" && chosen:
			return s.errorf(0, "column %s cannot be fitted: %s; leave it out of --columns", name, reason)
		case reason == "" && c.mistyped.count > 0:
			return s.errorf(c.mistyped.line, "column %s has %.40q among its numbers; write it like 0.25, with no unit or thousands separator, "+
				"or leave it empty", name, c.mistyped.field)
		}
	}
	return s.keep(against)
}

// warnOfColumns names the missing values of the columns that were kept, and any that looks like a clock.
func (s *Study) warnOfColumns() {
	var gaps []string
	for _, c := range s.columns {
		switch missing := c.blanks.count + c.texts.count; {
		case c.texts.count > 0:
			gaps = append(gaps, fmt.Sprintf("%d in column %s (such as %.20q on line %d)", missing, datafile.Quote(c.name), c.texts.field, c.texts.line))
		case missing > 0:
			gaps = append(gaps, fmt.Sprintf("%d in column %s (first on line %d)", missing, datafile.Quote(c.name), c.blanks.line))
		}
		if !c.falls && !c.stays && c.numbers >= fewRows {
			s.warn("column %s rises in every row of a label, as an index or a time does; if it is no sensor, name the others with --columns", datafile.Quote(c.name))
		}
	}
	const mostListed = 10
	if len(gaps) > mostListed {
		gaps = append(gaps[:mostListed], "and some in "+count(len(gaps)-mostListed, "more column"))
	}
	if gaps != nil {
		s.warn("missing values are skipped, and each column is fitted to those it has: %s", strings.Join(gaps, ", "))
	}
}
