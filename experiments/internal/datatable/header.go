package datatable

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/sheet"
)

var startsNumber = regexp.MustCompile(`^\PL*\d`) // as 20.6V does, but not the name s1

// search is the top of a file, split at its first full row.
type search struct {
	*Table
	label    int // the column of labels, or −1 while only its name is known
	above    []sheet.Line
	below    []sheet.Line // from the first full row on
	rowNames bool         // a header may lack a field for the first column
}

func (t *Table) newSearch(sample []sheet.Line) *search {
	s := &search{Table: t, label: -1, above: sample}
	valued := t.findShape(sample)
	if t.options.Label == "" {
		s.label = t.width - 1
	} else if number, err := strconv.Atoi(t.options.Label); err == nil && number >= 1 && number <= t.width {
		s.label = number - 1
	}
	s.rows = slices.DeleteFunc(valued, func(line sheet.Line) bool {
		return len(line.Fields) < t.width || !t.looksLikeRow(line.Fields, s.label)
	})
	if len(s.rows) > 0 {
		t.firstRow = s.rows[0].Line
		at := slices.IndexFunc(sample, func(line sheet.Line) bool { return line.Line == t.firstRow })
		s.above, s.below, s.rowNames = sample[:at], sample[at:], startsWithRowNames(s.rows)
	}
	return s
}

// useHeader takes a given line for the header, or with 0 none.
func (t *Table) useHeader(number int) error {
	sample, err := t.sample(number)
	if err != nil {
		return err
	}
	if t.restart = number; number == 0 {
		return t.newSearch(sample).settle(nil)
	}
	if len(sample) == 0 || sample[0].Line != number || len(namesIn(sample[0])) == 0 {
		return t.errorf(number, "--header: the line is blank, or beyond the end of the file; "+
			"give the line that names the columns, counting from 1")
	}
	s := t.newSearch(sample[1:])
	if n := len(namesIn(sample[0])); n > t.width && !t.separated && s.rows != nil {
		return t.errorf(number, "the header has %d words, but the rows have %d fields; "+
			"put each name that holds a space in quotes", n, t.width)
	}
	return s.settle(&sample[0])
}

// findHeader takes the line above the rows that is most like a header.
func (t *Table) findHeader(sample []sheet.Line) error {
	s := t.newSearch(sample)
	if len(s.rows) == 0 {
		return s.settle(nil)
	}
	var header *sheet.Line
	if candidates := s.candidates(); len(candidates) > 0 && (!candidates[0].Comment || !s.numbersAreNames()) {
		header = &candidates[0]
		const rival = "line %d is taken for the header, but line %d could be; --header settles it"
		switch values, _ := s.count(namesIn(*header), s.label); {
		case s.numbersAreNames():
			t.doubt(rival, header.Line, t.firstRow)
		case len(candidates) > 1 && (s.flaws(*header) > 0 || s.flaws(candidates[1]) == 0):
			t.doubt(rival, header.Line, candidates[1].Line)
		case values > 0:
			t.doubt("line %d is taken for the header, though it holds numbers; --header settles it", header.Line)
		}
	} else if s.isFrameHeader() || s.numbersAreNames() {
		t.firstRow = s.rows[1].Line
		return s.settle(&s.rows[0])
	} else if last := len(s.above) - 1; last >= 0 && s.isMisfit(s.above[last]) {
		t.doubt("line %d is not taken for the header, since it does not give one name to each of the %d columns; "+
			"correct it, or give --header 0", s.above[last].Line, t.width)
	}
	if err := s.refuseLateHeader(header); err != nil {
		return err
	}
	return s.settle(header)
}

// isMisfit reports whether a line has several fields, but not one for each column.
func (s *search) isMisfit(line sheet.Line) bool {
	return !line.Comment && len(line.Fields) > 1 && len(line.Fields) != s.width
}

// settle completes the layout, given the header if there is one.
func (s *search) settle(header *sheet.Line) error {
	if s.start = 1; len(s.rows) == 0 {
		s.NoRows = s.explainNoRows()
	}
	if header == nil && s.NoRows != nil {
		return s.NoRows
	}
	if header != nil {
		s.written, s.start = namesIn(*header), header.Last+1
		s.HeaderLines.Add(header.Line, header.Last)
		s.Header = slices.Clone(s.written)
		firstIsFull := s.rowNames && s.rows[0].Quoted && len(s.rows[0].Fields) == s.padded // though most end in blanks
		if n := len(s.Header) + 1; s.rowNames && n == s.width || firstIsFull && n == s.padded {
			s.Header = slices.Insert(s.Header, 0, "")
		}
		for len(s.Header) < min(s.width, header.Width) { // the last names are empty
			s.Header = append(s.Header, "")
		}
	}
	s.nameColumns()
	return nil
}

// explainNoRows says what is wrong with the first line that was likely meant for a row.
func (s *search) explainNoRows() error {
	const advice = "give one row for each measurement, with a column for each sensor and one for the label, " +
		"commas or tabs between them, and numbers like 0.25, with no unit"
	isDamaged := func(field string) bool { return startsNumber.MatchString(field) && !s.options.IsValue(field) }
	width := commonest(s.above, func(line sheet.Line) int { return len(line.Fields) })
	for _, line := range s.above {
		if line.Comment || len(line.Fields) != width || !slices.ContainsFunc(line.Fields, startsNumber.MatchString) {
			continue
		}
		why := fmt.Sprintf("the row %.60q has no reading beside its label", line.Text)
		if at := slices.IndexFunc(line.Fields, isDamaged); at >= 0 {
			why = fmt.Sprintf("%.60q is not a number", line.Fields[at])
		}
		return s.errorf(line.Line, "found no table of numbers, since %s; %s", why, advice)
	}
	return s.errorf(0, "found no table of numbers, since no field of any row starts with one; %s", advice)
}

// namesIn returns the fields of a header. NumPy writes its header as a comment.
func namesIn(line sheet.Line) []string {
	if line.Comment {
		return line.AfterMark
	}
	return line.Fields
}

// candidates returns the lines above the rows that have a field for each column, the
// likeliest header first. Of equals that is the highest, since units stand below names.
// But where spaces part the fields a title may have as many words, and the lowest comes first.
func (s *search) candidates() (found []sheet.Line) {
	lastComments := true // those of the right width that no other comment follows
	for _, line := range slices.Backward(s.above) {
		n := len(namesIn(line))
		fits := n == s.width || n > s.width && s.separated && !line.Comment || n == s.width-1 && n > 1 && s.rowNames
		if line.Comment {
			hasLabel := markJoinsField(line) || s.recurs(line)
			if hasLabel && s.looksLikeRow(line.AfterMark, s.label) && !datafile.CountsColumns(line.AfterMark) {
				continue // a row, whose label starts with # or which was commented out
			}
			lastComments = lastComments && n == s.width
			fits = lastComments
		}
		values, texts := s.count(line.Fields, s.label)
		if isPartialRow := !line.Comment && (values > 0 || texts == 0) && s.recurs(line); fits && !isPartialRow {
			found = append(found, line)
		}
	}
	if s.separated {
		slices.Reverse(found)
	}
	slices.SortStableFunc(found, func(a, b sheet.Line) int { return cmp.Compare(s.flaws(a), s.flaws(b)) })
	return found
}

// flaws counts what a header seldom has, but a row of units, groups or settings does.
func (s *search) flaws(line sheet.Line) (flaws int) {
	names, seen := namesIn(line), map[string]bool{}
	for k, name := range names {
		isWord := strings.ContainsFunc(name, unicode.IsLetter) && !s.options.IsValue(name)
		isUnit := strings.HasPrefix(name, "(") || strings.HasPrefix(name, "[")
		isIndex := k == 0 && name == ""
		if !isIndex && (!isWord || isUnit || seen[name] || k >= s.padded) {
			flaws++
		}
		seen[name] = true
	}
	if line.Comment {
		flaws++
	}
	return flaws
}

// recurs reports whether a row has the label of a line. The same fields again, in
// any order, do not count: they may be the header of a file that was joined on.
func (s *search) recurs(line sheet.Line) bool {
	names := namesIn(line)
	label, sorted := sheet.Row{Fields: names}.Field(s.label), slices.Sorted(slices.Values(names))
	return s.label >= 0 && slices.ContainsFunc(s.rows, func(row sheet.Line) bool {
		return row.Field(s.label) == label && !slices.Equal(slices.Sorted(slices.Values(row.Fields)), sorted)
	})
}

// refuseLateHeader stops where new names follow the first few rows, which may then be a logger's settings.
func (s *search) refuseLateHeader(header *sheet.Line) error {
	// A first row that is like the others is seldom a setting, and later words are then more likely a remark.
	mostSettings := 10
	if _, texts := s.count(s.rows[0].Fields, s.label); texts == 0 && s.recurs(s.rows[0]) {
		mostSettings = 2
	}
	var known []string
	if header != nil {
		known = namesIn(*header)
	}
	for _, line := range s.below[:min(len(s.below)-1, mostSettings+1)] {
		isNames := len(line.Fields) == s.width && s.flaws(line) == 0 && !s.recurs(line)
		isNew := !slices.ContainsFunc(line.Fields, func(name string) bool { return slices.Contains(known, name) })
		isRepeat := slices.ContainsFunc(s.above, func(above sheet.Line) bool { return above.Text == line.Text })
		if isNames && isNew && !isRepeat {
			other := 0
			if header != nil {
				other = header.Line
			}
			return s.errorf(line.Line, "this line looks like the header, but line %d above it looks like a row; "+
				"give --header %d if it is the header, and --header %d if not", s.firstRow, line.Line, other)
		}
	}
	return nil
}

// doubtRowsAbove warns of rows above a header that was found by the name of the label's column.
func (t *Table) doubtRowsAbove(top []sheet.Line) {
	var rows datafile.Lines
	for _, line := range top {
		if line.Line < t.HeaderLines.First() && len(line.Fields) == t.width && t.looksLikeRow(line.Fields, -1) {
			rows.Add(line.Line, line.Last)
		}
	}
	if rows.Count > 0 {
		t.doubt("%v, above the header, could be data; if so, move the header to the top", rows)
	}
}

// isFrameHeader reports whether the first row is the 0,1,2,… that pandas gives unnamed columns.
func (s *search) isFrameHeader() bool {
	first := s.rows[0]
	if s.label < 0 || len(s.rows) == 1 || s.kindOf(first.Field(s.label)) == isText {
		return false
	}
	fields := first.Fields
	if slices.Contains(s.numeric, 0) && s.kindOf(fields[0]) == isText { // the index has a name
		fields = append([]string{""}, fields[1:]...)
	}
	counts := datafile.CountsColumns(fields)
	if slices.Equal(fields, []string{"0", "1"}) && s.separated {
		s.doubt("line %d is taken for a row, but pandas heads two unnamed columns so; --header settles it", first.Line)
	} else if counts && fields[0] != "" {
		s.doubt("line %d is taken for the header that pandas gives unnamed columns; if it is a row, give --header 0",
			first.Line)
	}
	return counts
}

// numbersAreNames reports whether the first row is a header of such names as wavelengths. Its
// label is then a word that no other row has, and its numbers or its label are out of place.
func (s *search) numbersAreNames() bool {
	first, rest := s.rows[0], s.rows[1:]
	if s.label < 0 || len(rest) == 0 || s.kindOf(first.Field(s.label)) != isText || s.recurs(first) {
		return false
	}
	isRepeat := func(row sheet.Line) bool { return row.Field(s.label) == first.Field(s.label) }
	rest = slices.DeleteFunc(slices.Clone(rest), isRepeat)
	strange := 0 // the numbers far from those below them
	for _, k := range s.numeric {
		if k != s.label && isFarFrom(first.Field(k), rest, k) {
			strange++
		}
	}
	return slices.Contains(s.numeric, s.label) || datafile.CountsColumns(first.Fields) || 2*strange > len(s.numeric)
}

// isFarFrom reports whether a number lies outside the range of a column by more than that range.
func isFarFrom(field string, rows []sheet.Line, column int) bool {
	var values []float64
	for _, row := range rows {
		if value, err := strconv.ParseFloat(datafile.Label(row.Field(column)), 64); err == nil {
			values = append(values, value)
		}
	}
	value, err := strconv.ParseFloat(datafile.Label(field), 64)
	if err != nil || values == nil {
		return true
	}
	low, high := slices.Min(values), slices.Max(values)
	return value < low-(high-low) || value > high+(high-low)
}
