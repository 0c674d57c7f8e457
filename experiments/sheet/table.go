package sheet

import (
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Table is text split into rows and fields. It is read once, from the top.
type Table struct {
	name      string
	lines     string  // what is still unread
	more      *pieces // the rest of a long text, if any
	line      int
	comment   string // the last one that was passed
	separator rune   // ' ' stands for any run of white space
	marks     decimalMarks
}

// Row is a line that is neither blank nor a # comment.
type Row struct {
	Line   int
	Fields []string // trimmed and unquoted, with no empty ones at the end
	// Quoted says that the first field is in quotes, as R writes a row's name.
	Quoted bool
}

// Field returns field k, or nothing if the row is shorter.
func (r Row) Field(k int) string {
	if k < 0 || k >= len(r.Fields) {
		return ""
	}
	return r.Fields[k]
}

// NewTable reads text whose fields are separated by tabs, semicolons, commas,
// bars or spaces. The name is for errors.
func NewTable(name, text string) *Table {
	return &Table{name: name, lines: text, separator: detectSeparator(text)}
}

// Errorf returns an [Error] at a line of the table.
func (t *Table) Errorf(line int, format string, args ...any) error {
	return Errorf(t.name, line, format, args...)
}

// Separated reports whether a mark, not mere white space, parts the fields.
func (t *Table) Separated() bool { return t.separator != ' ' }

// Rows yields the rows that have not been read yet.
func (t *Table) Rows() iter.Seq[Row] { return t.rows(false) }

func (t *Table) rows(withComments bool) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for t.hasLines() {
			var line string
			line, t.lines, _ = strings.Cut(t.lines, "\n")
			t.line++
			if IsComment(line) {
				if line = strings.TrimLeft(line, "# \t"); !withComments {
					t.comment = line
					continue
				}
			}
			if fields := split(line, t.separator); len(fields) > 0 && !yield(Row{t.line, fields, line[0] == '"'}) {
				return
			}
		}
	}
}

func (t *Table) hasLines() bool {
	if t.lines == "" && t.more != nil {
		t.lines = t.more.next()
	}
	return t.lines != ""
}

// Comment returns the fields of the last comment above the row that was just
// read. NumPy writes its header as one.
func (t *Table) Comment() []string { return split(t.comment, t.separator) }

// Header skips any title, and returns the first row that names all the given
// columns. Its fields are in lower case.
func (t *Table) Header(columns ...string) (Row, error) {
	header, err := t.HeaderAsWritten(columns...)
	if err != nil {
		return header, err
	}
	for k, field := range header.Fields {
		header.Fields[k] = strings.ToLower(field)
	}
	return header, t.refuseRepeats(header)
}

// HeaderAsWritten is [Table.Header] without the change of case, and allows a
// name to be repeated.
func (t *Table) HeaderAsWritten(columns ...string) (Row, error) {
	start := *t
	start.more = nil
	header, err := t.findHeader(false, columns)
	if err == nil {
		return header, nil
	}
	// NumPy writes its header as a comment. And a column of sentences can make
	// their semicolons look like the separator.
	for _, separator := range string(t.separator) + separators {
		again := start
		again.separator = separator
		if found, againErr := again.findHeader(separator == t.separator, columns); againErr == nil {
			again.more = t.more
			*t = again
			return found, nil
		}
	}
	return header, err
}

func (t *Table) findHeader(withComments bool, columns []string) (Row, error) {
	nearest, missing := Row{}, columns
	for row := range t.rows(withComments) {
		absent := slices.DeleteFunc(slices.Clone(columns), func(column string) bool {
			return slices.ContainsFunc(row.Fields, func(field string) bool { return strings.EqualFold(field, column) })
		})
		if len(absent) == 0 {
			return row, nil
		}
		if len(absent) < len(missing) {
			nearest, missing = row, absent
		}
		if row.Line > 1000 {
			break
		}
	}
	return Row{}, t.Errorf(nearest.Line, "no column is named %q; the table needs a header row with the columns %s",
		missing[0], strings.Join(columns, ", "))
}

func (t *Table) refuseRepeats(header Row) error {
	seen := map[string]bool{}
	for _, name := range header.Fields {
		if name != "" && seen[name] {
			return t.Errorf(header.Line, "the column %q is given twice; remove one", name)
		}
		seen[name] = true
	}
	return nil
}

// IsComment reports whether text starts with #, and is not a spreadsheet's error
// value such as #N/A, which stands where a number should.
func IsComment(text string) bool {
	text = strings.TrimSpace(text)
	return strings.HasPrefix(text, "#") && !spreadsheetError.MatchString(text)
}

var (
	// Quoted text, a remark, and the attributes that NetworkX writes.
	notSeparators    = regexp.MustCompile(`"[^"]*"|[{#].*`)
	spreadsheetError = regexp.MustCompile(`^#([A-Z/0]+[!?]|N/A|NV)`)
	paddedMark       = regexp.MustCompile(`\s*([,;])\s*`)
)

const separators = "\t;|,"

// detectSeparator returns the first candidate that at least half of the first
// lines hold. Commas come late, since they may be decimal marks.
func detectSeparator(text string) rune {
	const sampled = 200
	lines, counts := 0, map[rune]int{}
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line[:min(len(line), 4096)])
		if line == "" || IsComment(line) || strings.Trim(line, separators) == "" {
			continue
		}
		line = paddedMark.ReplaceAllString(notSeparators.ReplaceAllString(line, "x"), "$1")
		for _, candidate := range separators {
			if strings.ContainsRune(line, candidate) {
				counts[candidate]++
			}
		}
		if lines++; lines == sampled {
			break
		}
	}
	for _, candidate := range separators {
		if counts[candidate] > 0 && 2*counts[candidate] >= lines {
			return candidate
		}
	}
	return ' '
}

// maxFields bounds the memory that one line can take.
const maxFields = 1 << 15

// split differs from encoding/csv in allowing spaces around quotes, and in
// ending every field at the end of its line, so a stray quote eats no rows.
func split(line string, separator rune) []string {
	fields := make([]string, 0, min(strings.Count(line, string(separator))+1, 64))
	start, quoted := 0, false
	for at, r := range line {
		switch {
		case r == '"':
			quoted = !quoted
		case quoted || len(fields) == maxFields:
		case r == separator || separator == ' ' && unicode.IsSpace(r):
			if at > start || separator != ' ' {
				fields = append(fields, unquote(line[start:at]))
			}
			start = at + len(string(r))
		}
	}
	fields = append(fields, unquote(line[start:]))
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

func unquote(field string) string {
	field = strings.TrimSpace(field)
	if len(field) >= 2 && field[0] == '"' && field[len(field)-1] == '"' {
		field = strings.TrimSpace(strings.ReplaceAll(field[1:len(field)-1], `""`, `"`))
	}
	return field
}
