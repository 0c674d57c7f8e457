package datatable

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/sheet"
)

// Row is a measurement. Its fields are in the order of the table's first header.
type Row struct {
	sheet.Row
	Label string
	// Part counts the headers that came again above it, where files were joined.
	Part int
	// Sheet converts its numbers.
	Sheet *sheet.Table

	fate datafile.Reason
}

// IsReading reports whether a field is a number, true or false.
func IsReading(field string) bool {
	return sheet.IsQuantity(field) || strings.EqualFold(field, "true") || strings.EqualFold(field, "false")
}

// Reading returns the number in field k, or 1 for true and 0 for false.
func (r *Row) Reading(k int, column string) (float64, error) {
	switch field := r.Field(k); {
	case strings.EqualFold(field, "true"):
		return 1, nil
	case strings.EqualFold(field, "false"):
		return 0, nil
	}
	return r.Sheet.Number(r.Row, k, column)
}

// Skip enters the row in the ledger as not used.
func (r *Row) Skip(reason string) { r.fate = warning(reason) }

// Account is what became of the lines of a file.
type Account struct {
	datafile.Ledger
	// Doubts are about lines that were used, but could be meant otherwise.
	Doubts []string
	// Ambiguity is the error of [sheet.Table.Ambiguity], for the numbers that the visits converted.
	Ambiguity error
}

func note(text string) datafile.Reason    { return datafile.Reason{Text: text} }
func warning(text string) datafile.Reason { return datafile.Reason{Text: text, CouldBeData: true} }

var (
	used          datafile.Reason
	blank         = note("blank")
	comment       = note("a comment")
	commentedRow  = warning("a comment, though it looks like a row; if it is one, put its first field in quotes")
	headerAgain   = note("the header again")
	headerOrRow   = warning("the same as the header, though it could be a row; if it is one, give the columns names")
	preambleAgain = note("the same as a line above the rows")
	aboveRows     = note("text above the rows")
	notRow        = warning("no row, since it has too few numbers and no label of the table")
	otherNames    = warning("like a header, but with other names; the columns are taken to keep their order")
	tooShort      = warning("too few fields to tell which are missing")
)

// NoLabel is why a row whose label is missing is skipped.
const NoLabel = "a missing label"

// walk is one pass over the file.
type walk struct {
	*Table
	account  Account
	part     int
	order    []int          // where this part has each column of the first header; nil if in the same place
	marks    datafile.Lines // the rows that start with #
	settings datafile.Lines // the rows that hold text, above the first full one
}

// Each visits every row, and accounts for every other line.
func (t *Table) Each(visit func(*Row) error) (*Account, error) {
	w := &walk{Table: t}
	err := w.lines(func(text *sheet.Table, line sheet.Line) (fate datafile.Reason, err error) {
		if fate, err = w.fateOf(line); fate != used || err != nil {
			return fate, err
		}
		row := Row{Row: line.Row, Label: datafile.Label(line.Field(t.Label)), Part: w.part, Sheet: text}
		err = visit(&row)
		return row.fate, err
	})
	doubt := func(lines datafile.Lines, format string) {
		if lines.Count > 0 {
			w.account.Doubts = append(w.account.Doubts, fmt.Sprintf(format, lines))
		}
	}
	doubt(w.marks, "the # on %v is read as part of the first field; to make a comment, put a space after it")
	doubt(w.settings, `the text on %v is read as missing values in a row; if it gives settings, put "# " before it`)
	return &w.account, err
}

// lines enters each line in the ledger. It settles those that only give the
// layout, and has judge settle the rest, with their fields in the usual order.
func (w *walk) lines(judge func(*sheet.Table, sheet.Line) (datafile.Reason, error)) error {
	if w.arff {
		w.account.Skip(1, w.start-1, note("ARFF's comments and declarations"))
	} else {
		w.account.Skip(1, w.HeaderLines.First()-1, note("above the header"))
	}
	return w.options.Scan(func(text *sheet.Table) error {
		if w.restart > 0 {
			text.StartAt(w.restart)
		}
		for line := range w.linesOf(text) {
			if line.Line < w.start {
				continue
			}
			fate, err := w.layoutIn(line)
			if fate == used && err == nil {
				fate, err = judge(text, w.inOrder(line))
			}
			if err != nil {
				return err
			}
			if fate == used {
				w.account.Use(line.Line, line.Last)
			} else {
				w.account.Skip(line.Line, line.Last, fate)
			}
		}
		w.account.Ambiguity = text.Ambiguity()
		return nil
	})
}

// fateOf tells a row from any other line. A row has more values than text where the
// table has values, or else a label that other rows have.
func (w *walk) fateOf(line sheet.Line) (datafile.Reason, error) {
	label := line.Field(w.Label)
	strict := w.options.Strict
	if line.Comment && strict {
		return comment, nil
	} else if line.Comment {
		if fate, err := w.fateOfComment(line); fate != used || err != nil {
			return fate, err
		}
		w.marks.Add(line.Line, line.Last)
	} else if values, texts := w.count(line.Fields, w.Label); values <= texts && !strict {
		known, err := w.hasLabel(label)
		above := line.Line < w.firstRow
		switch {
		case err != nil:
			return used, err
		case above && values == 0 && (!known || texts > 0): // units may end in a label by chance
			return aboveRows, nil
		case !known && values == 0 && texts > 0 && len(line.Fields) == len(w.Names):
			return otherNames, nil
		case !known:
			return notRow, nil
		case above && texts > 0:
			w.settings.Add(line.Line, line.Last)
		}
	}
	switch {
	case len(line.Fields) > len(w.Names) && w.arff:
		return used, w.errorf(line.Line, "the row has %d values for %d attributes; "+
			"put quotes around a value that holds a space", len(line.Fields), len(w.Names))
	case len(line.Fields) > len(w.Names):
		return used, w.errorf(line.Line, "the row has %d fields, but the table has %d columns; name every column, "+
			"and if commas separate the fields, write decimals with a point%s",
			len(line.Fields), len(w.Names), w.options.HeaderAdvice)
	case strict:
	case len(line.Fields) < len(w.Names) && !w.separated:
		return tooShort, nil
	case w.lacksLabel(label):
		return warning(NoLabel), nil
	}
	return used, nil
}

// lacksLabel reports whether a label is missing. One that is declared, such as NA, is not.
func (t *Table) lacksLabel(field string) bool {
	return IsMissing(field) && !slices.Contains(t.Categories[t.Label], field) && !slices.Contains(t.options.Labels, field)
}

// fateOfComment tells a row that was commented out from one whose label starts with #.
// The second has no space after the mark, and is no other label without it.
func (w *walk) fateOfComment(line sheet.Line) (datafile.Reason, error) {
	hasShape := func(fields []string) bool {
		return len(fields) >= w.width && len(fields) <= len(w.Names) && w.looksLikeRow(fields, w.Label)
	}
	if markJoinsField(line) && (w.Label == 0 || w.marked) && len(line.Fields) <= len(w.Names) {
		isOther, err := w.hasLabel(strings.TrimLeft(line.Fields[0], "#"))
		if err != nil || (!isOther || w.marked) && w.looksLikeRow(line.Fields, w.Label) {
			return used, err
		}
	}
	if hasShape(line.Fields) || hasShape(line.AfterMark) {
		return commentedRow, nil
	}
	return comment, nil
}

// hasLabel reports whether a label stands on a line that looks like a row, or on two
// with some value. The first call reads the file once more, so a clean table makes none.
func (t *Table) hasLabel(field string) (bool, error) {
	const mostLabels = 1 << 12 // far more than an experiment can have
	var err error
	if t.labels == nil {
		t.labels = map[string]bool{}
		err = (&walk{Table: t}).lines(func(_ *sheet.Table, line sheet.Line) (datafile.Reason, error) {
			values, texts := t.count(line.Fields, t.Label)
			label := line.Field(t.Label)
			if values > 0 && !line.Comment && !t.lacksLabel(label) && len(t.labels) < mostLabels {
				label = strings.Clone(datafile.Label(label))
				_, twice := t.labels[label]
				t.labels[label] = twice || values > texts
			}
			return used, nil
		})
	}
	return t.labels[datafile.Label(field)], err
}

// layoutIn settles a blank line, and the lines that come again where files were joined.
func (w *walk) layoutIn(line sheet.Line) (datafile.Reason, error) {
	names := namesIn(line)
	switch {
	case len(line.Fields) == 0 && w.arff && strings.Contains(line.Text, "%"):
		return comment, nil
	case len(line.Fields) == 0:
		return blank, nil
	case w.written != nil && slices.EqualFunc(names, w.written, strings.EqualFold):
		w.part, w.order = w.part+1, nil
		if w.kindOf(line.Field(w.Label)) == isValue && w.looksLikeRow(names, w.Label) {
			return headerOrRow, nil
		}
		return headerAgain, nil
	case line.Line > w.firstRow && w.preamble[line.Text]:
		return preambleAgain, nil
	case w.arff:
		return used, w.checkARFF(line)
	case line.Line > w.firstRow && w.movesNames(line):
		return w.reorder(line)
	}
	return used, nil
}

// movesNames reports whether a line is a header that has the label's name, and some name in a new place.
func (w *walk) movesNames(line sheet.Line) bool {
	if w.Label >= len(w.Header) {
		return false
	}
	names, labelName := namesIn(line), w.Header[w.Label]
	if !slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, labelName) }) ||
		w.kindOf(labelName) != isText {
		return false
	}
	places := datafile.Labels(names).Places(w.written)
	if isPermutation(places, len(names)) {
		return true
	}
	if line.Comment || slices.ContainsFunc(names, w.options.IsValue) {
		return false
	}
	found, moved := 0, false
	for k, place := range places {
		if place >= 0 && w.written[k] != "" {
			found, moved = found+1, moved || place != k
		}
	}
	return moved && found > 1
}

func isPermutation(places []int, n int) bool {
	sorted := slices.Compact(slices.Sorted(slices.Values(places)))
	return len(places) == n && len(sorted) == n && sorted[0] == 0
}

// reorder follows a header that has the same names in another order.
func (w *walk) reorder(line sheet.Line) (datafile.Reason, error) {
	names := namesIn(line)
	places := datafile.Labels(names).Places(w.written)
	if !isPermutation(places, len(names)) {
		return used, w.errorf(line.Line, "this is a second header, whose columns are not those of %v; "+
			"give the joined files the same columns", w.HeaderLines)
	}
	w.part, w.order = w.part+1, places
	if len(w.Header) > len(w.written) && w.Header[0] == "" && w.written[0] != "" { // R's row names stay first
		w.order = []int{0}
		for _, place := range places {
			w.order = append(w.order, place+1)
		}
	}
	return note("the header again in another order, so the columns below it are matched by name"), nil
}

// inOrder moves the fields of a row to their places under the first header.
func (w *walk) inOrder(line sheet.Line) sheet.Line {
	if w.order == nil || len(line.Fields) > len(w.order) || len(line.Fields) < len(w.order) && !w.separated {
		return line
	}
	fields := make([]string, len(w.order))
	for k, place := range w.order {
		fields[k] = line.Field(place)
	}
	line.Fields = fields
	return line
}
