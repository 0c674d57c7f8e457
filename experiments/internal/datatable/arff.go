package datatable

import (
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/sheet"
)

// In Weka's ARFF, a line "@attribute NAME TYPE" names each column, and the rows follow
// the line "@data". The type of a nominal attribute is the list of its values, in braces.
var (
	arffStart   = regexp.MustCompile(`(?i)^\s*@(relation|attribute)\s`)
	arffQuoted  = regexp.MustCompile(`^('([^'\\]|\\.)*'|"([^"\\]|\\.)*")`)
	arffEscapes = strings.NewReplacer(`\\`, `\`, `\n`, "\n", `\r`, "\r", `\t`, "\t", `\`, "")
)

func isARFF(top []sheet.Line) bool {
	first := slices.IndexFunc(top, func(line sheet.Line) bool { return arffFields(line.Text) != nil && !line.Comment })
	if first < 0 { // the comments outlast the sample
		return len(top) > 0 && !top[0].Comment
	}
	return arffStart.MatchString(top[first].Text)
}

// arffFields splits a line as Weka does. Outside quotes, spaces separate values as commas
// do, each brace is a field, % starts a comment, and ? is a missing value.
func arffFields(text string) (fields []string) {
	for {
		if text = strings.TrimLeft(text, " \t,"); text == "" || text[0] == '%' {
			return fields
		}
		field := text
		if end := strings.IndexAny(text, " \t,%{}"); end >= 0 {
			field = text[:max(end, 1)]
		}
		length := len(field)
		if field == "?" {
			field = ""
		} else if isQuote := text[0] == '\'' || text[0] == '"'; isQuote && arffQuoted.MatchString(text) {
			length = len(arffQuoted.FindString(text))
			field = strings.TrimSpace(arffEscapes.Replace(text[1 : length-1]))
		}
		fields, text = append(fields, field), text[length:]
	}
}

// linesOf yields the lines of a text, and splits them anew if it is ARFF.
func (t *Table) linesOf(text *sheet.Table) iter.Seq[sheet.Line] {
	if !t.arff {
		return text.Lines()
	}
	return func(yield func(sheet.Line) bool) {
		for joined := range text.Lines() {
			for k, own := range strings.Split(joined.Text, "\n") { // no quote of ARFF outlasts its line
				row := sheet.Row{Line: joined.Line + k, Fields: arffFields(own)}
				if !yield(sheet.Line{Row: row, Last: row.Line, Text: own, Width: len(row.Fields)}) {
					return
				}
			}
		}
	}
}

func (t *Table) readARFF() error {
	t.arff, t.Categories = true, map[int]datafile.Labels{}
	err := t.options.Scan(func(text *sheet.Table) error {
		for line := range t.linesOf(text) {
			switch strings.ToLower(line.Field(0)) {
			case "@data":
				t.start = line.Line + 1
				return nil
			case "@attribute":
				if slices.Contains([]string{"{", "string", "date"}, strings.ToLower(line.Field(2))) {
					t.Categories[len(t.Header)] = line.Fields[3:]
				}
				t.Header = append(t.Header, line.Field(1))
			}
		}
		return nil
	})
	if err == nil && (t.start == 0 || t.Header == nil) {
		err = t.errorf(0, "this looks like ARFF, but it lacks the @attribute lines, or the line @data; save it again")
	}
	if err != nil {
		return err
	}
	t.nameColumns()
	t.restart, t.firstRow = t.start, t.start
	sample, err := t.sample(t.start)
	t.rows = t.findShape(sample)
	return err
}

// checkARFF refuses the kinds of row that are not read.
func (t *Table) checkARFF(line sheet.Line) error {
	switch {
	case strings.HasPrefix(strings.TrimSpace(line.Text), "{"):
		return t.errorf(line.Line, "this is sparse ARFF, which is not read; save it as CSV, or as ARFF with every value")
	case line.Field(len(t.Header)) == "{":
		return t.errorf(line.Line, "the row ends in an instance weight, but every row counts alike here; "+
			"remove the weights in braces, and repeat a row that should count more")
	}
	return nil
}
