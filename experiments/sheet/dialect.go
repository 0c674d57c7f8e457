package sheet

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// separators are in the order in which they are tried. Commas come late, since they may be decimal marks.
	separators = "\t;|,"
	// rowEnd may close each row, as in MATLAB, without parting any fields.
	rowEnd = "; "
	// maxFields bounds the memory that one line can take.
	maxFields = 1 << 15
	// longestWrapped is how far, in bytes, a closing quote is looked for in the next lines.
	longestWrapped = 1 << 18
)

var (
	// Quoted text, a remark, and the attributes that NetworkX writes. The # of n#1 or "node #1" starts no remark.
	notSeparators    = regexp.MustCompile(`"[^"]*"|(\{|[\s\d]#\D).*`)
	spreadsheetError = regexp.MustCompile(`^#([A-Z/0]+[!?]|N/A|NV)`)
	singleQuotes     = regexp.MustCompile(`^'([^'\\]|\\.)*'`)
	paddedMark       = regexp.MustCompile(`\s*([,;])\s*`)
)

// IsComment reports whether text starts with #, and is not a spreadsheet's error
// value such as #N/A, which stands where a number should.
func IsComment(text string) bool {
	text = strings.TrimSpace(text)
	return strings.HasPrefix(text, "#") && !spreadsheetError.MatchString(text)
}

// dialect is how a text parts its fields.
type dialect struct {
	separator  rune // ' ' stands for any run of white space
	usualWidth int  // the commonest number of fields in a line
}

// detectDialect takes the first separator that at least half of the first lines
// hold. Failing that it tries the end of its sample, which a long preamble of prose
// does not reach. With inFirstLine, the first line must hold the separator too.
func detectDialect(text string, inFirstLine bool) dialect {
	const topLines, endLines = 200, 16
	lines := sampleLines(text)
	top, end := lines[:min(len(lines), topLines)], lines[max(len(lines)-endLines, 0):]
	first := ""
	if inFirstLine && len(lines) > 0 && !strings.Contains(lines[0], `"`) {
		first = lines[0]
	}
	d := dialect{separator: separatorIn(top, 0.5, first)}
	if d.separator == ' ' && len(lines) > endLines {
		d.separator = separatorIn(end, 0.75, first)
	}
	if d.separator == ',' && commasAreDecimal(top) {
		d.separator = ' '
	}
	widths := map[int]int{}
	for _, line := range lines {
		width := d.roughWidth(line)
		if widths[width]++; widths[width] > widths[d.usualWidth] {
			d.usualWidth = width
		}
	}
	return d
}

// sampleLines returns the first lines that show the separator, without the parts that could mislead.
func sampleLines(text string) (lines []string) {
	const mostLines, mostBytes, longestLine = 1000, 1 << 18, 4096
	size := 0
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line[:min(len(line), longestLine)])
		if line == "" || IsComment(line) || strings.Trim(line, separators) == "" {
			continue
		}
		line = strings.TrimRight(line, rowEnd)
		lines = append(lines, paddedMark.ReplaceAllString(notSeparators.ReplaceAllString(line, "x"), "$1"))
		if size += len(line); len(lines) == mostLines || size > mostBytes {
			break
		}
	}
	return lines
}

// separatorIn returns the first separator that a share of the lines hold, and the required line if there is one.
func separatorIn(lines []string, share float64, required string) rune {
	for _, candidate := range separators {
		holding := 0.0
		for _, line := range lines {
			if strings.ContainsRune(line, candidate) {
				holding++
			}
		}
		inRequired := required == "" || strings.ContainsRune(required, candidate)
		if holding > 0 && holding >= share*float64(len(lines)) && inRequired {
			return candidate
		}
	}
	return ' '
}

// commasAreDecimal reports whether each comma stands within a number, and spaces part such numbers: 20,6 5,7.
func commasAreDecimal(lines []string) bool {
	most := 0
	for _, line := range lines {
		for _, word := range strings.Fields(line) {
			if strings.Contains(word, ",") && !IsNumber(word) {
				return false
			}
		}
		most = max(most, strings.Count(line, ","))
	}
	return most > 1
}

// roughWidth counts the fields of a line as if it had no quotes.
func (d dialect) roughWidth(line string) int {
	if d.separator == ' ' {
		return len(strings.Fields(line[:min(len(line), longestWrapped)]))
	}
	return strings.Count(line, string(d.separator)) + 1
}

func parts(r, separator rune) bool { return r == separator || separator == ' ' && unicode.IsSpace(r) }

// endsInQuotes reports whether the last field of a line opens a quote and does not close it.
func (d dialect) endsInQuotes(line string) bool {
	if strings.Count(line, `"`)%2 == 0 {
		return false
	}
	before := strings.ReplaceAll(line, `""`, "")
	before = before[:max(strings.LastIndexByte(before, '"'), 0)]
	last, _ := utf8.DecodeLastRuneInString(before)
	return before == "" || last == ' ' || last == d.separator
}

// wrappedRow returns the row that starts a text, whose first line ends in quotes. It
// runs on to the closing quote. But a stray quote must eat no rows, so the first line
// stands alone if the quote is never closed, or would enclose what looks like a row.
func (d dialect) wrappedRow(text string) string {
	first, rest, _ := strings.Cut(text, "\n")
	end, firstIsRow := len(first), d.roughWidth(first) >= d.usualWidth
	if d.separator == ' ' {
		firstIsRow = d.roughWidth(first) == d.usualWidth
	}
	open := true
	for line := range strings.Lines(rest) {
		line = strings.TrimSuffix(line, "\n")
		end += 1 + len(line)
		open = open == (strings.Count(line, `"`)%2 == 0)
		if isRow := d.roughWidth(line) == d.usualWidth; end > longestWrapped || isRow && (open || firstIsRow) {
			break
		}
		if !open {
			return text[:end]
		}
	}
	return first
}

// split differs from encoding/csv in allowing spaces around quotes, and single
// quotes as Weka writes them. A quote that is never closed is plain text.
func split(line string, separator rune) []string {
	if separator != ';' {
		line = strings.TrimRight(line, rowEnd)
	}
	fields := make([]string, 0, min(strings.Count(line, string(separator))+1, 64))
	start, quotedUntil, blank := 0, -1, true // blank says that the field has only spaces so far
	for at, r := range line {
		atStart := blank
		blank = blank && r == ' '
		switch {
		case at <= quotedUntil || len(fields) == maxFields:
		case r == '"':
			quotedUntil = at + 1 + strings.IndexByte(line[at+1:], '"')
		case r == '\'' && atStart:
			quotedUntil = at + singleQuoted(line[at:], separator)
		case parts(r, separator):
			if at > start || separator != ' ' {
				fields = append(fields, unquote(line[start:at]))
			}
			start, blank = at+utf8.RuneLen(r), true
		}
	}
	if start < len(line) || separator != ' ' {
		fields = append(fields, unquote(line[start:]))
	}
	return fields
}

// singleQuoted returns the place of the quote that closes the field at the start of a
// text. It is 0 if the next quote ends no field, as after the apostrophe in 't Hooft.
func singleQuoted(text string, separator rune) int {
	quoted := singleQuotes.FindString(text)
	after := text[len(quoted):]
	if separator != ' ' {
		after = strings.TrimLeft(after, " ")
	}
	if next, _ := utf8.DecodeRuneInString(after); after != "" && !parts(next, separator) {
		return 0
	}
	return len(quoted) - 1
}

func unquote(field string) string {
	field = strings.TrimSpace(field)
	if len(field) < 2 || field[0] != field[len(field)-1] {
		return field
	}
	switch inner := field[1 : len(field)-1]; field[0] {
	case '"':
		return strings.TrimSpace(strings.ReplaceAll(inner, `""`, `"`))
	case '\'':
		return strings.TrimSpace(strings.ReplaceAll(inner, `\'`, "'"))
	}
	return field
}

func trimEmpty(fields []string) []string {
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}
