package graphfile

import (
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/sheet"
)

var (
	konectStart = regexp.MustCompile(`\A\s*%\s*(sym|asym|bip)\b`)
	snapStart   = regexp.MustCompile(`(?m)^#\s*(FromNodeId|Nodes: \d+)`)
	// A spreadsheet puts quotes around a comment that holds its separator.
	percentMark = regexp.MustCompile(`(?m)^[ \t]*(%+|"%+( ))`)
	remark      = regexp.MustCompile(`(?m)^([^"\n]*?(?:"[^"\n]*"[^"\n]*?)*) # .*$`)
	// A weight with a decimal comma, in a row that spaces separate.
	commaWeight = regexp.MustCompile(`(?m)^( *[^\s,;]+ +[^\s,;]+ +-?\d+),(\d+;? *)$`)
	// A node such as (0, 1), as NetworkX names those of a grid, or ((0, 1), 2) in a product. Quotes
	// and attributes match too, so that the brackets within them are passed over.
	tuple = regexp.MustCompile(`(?m)"[^"\n]*"|\{.*|(^|[ \t,;|])` + strings.Repeat(`\(([^()"{\n]|`, 3) +
		`\([^()"{\n]*\)` + strings.Repeat(`)*\)`, 3))
)

// text is a graph file as rows of fields, which can be read more than once.
type text struct {
	// Table converts numbers and words errors. Its own rows are not read.
	*sheet.Table
	path, plain string
	konect      string // the kind of graph that a KONECT file declares
	snap        bool
	widest      int // the most fields in a row, without its indent
	length      int // in rows
}

// row is a line without its indent or remark.
type row struct {
	sheet.Row
	attributes string   // in braces, as NetworkX writes them
	comment    []string // the fields of the last comment above it
}

func newText(file *datafile.File) *text {
	start := file.Text[:min(len(file.Text), 8192)]
	t := &text{path: file.Path, plain: file.Text, snap: snapStart.MatchString(start)}
	if declared := konectStart.FindStringSubmatch(start); declared != nil {
		t.konect, t.plain = declared[1], strings.ReplaceAll(t.plain, "\t", " ") // KONECT mixes the two
	}
	if strings.Contains(t.plain, "%") {
		t.plain = percentMark.ReplaceAllString(t.plain, "##$2")
	}
	if strings.Contains(t.plain, " # ") {
		t.plain = remark.ReplaceAllString(t.plain, "$1")
	}
	if commaWeight.MatchString(start) {
		t.plain = commaWeight.ReplaceAllString(t.plain, "$1.$2")
	}
	if strings.Contains(t.plain, "(") {
		t.plain = tuple.ReplaceAllStringFunc(t.plain, quoteTuple)
	}
	t.Table = sheet.NewTable(t.path, t.plain)
	for row := range t.indentedRows() {
		indent := slices.IndexFunc(row.Fields, func(field string) bool { return field != "" })
		t.widest, t.length = max(t.widest, len(row.Fields)-indent), t.length+1
	}
	return t
}

func (t *text) indentedRows() iter.Seq[row] {
	return func(yield func(row) bool) {
		table := sheet.NewTable(t.path, t.plain)
		for line := range table.Rows() {
			r := row{Row: line, comment: table.Comment()}
			if at := t.endOfFields(r.Fields); at >= 0 {
				if isDictionary(r.Fields[at]) {
					r.attributes = strings.Join(r.Fields[at:], " ")
				}
				r.Fields = r.Fields[:at]
			}
			if slices.ContainsFunc(r.Fields, func(field string) bool { return field != "" }) && !yield(r) {
				return
			}
		}
	}
}

// endOfFields returns where a row's attributes or its remark start, or −1. Where a node
// must stand, a mark that no space follows is part of its name.
func (t *text) endOfFields(fields []string) int {
	for k, field := range fields {
		isMarked := strings.HasPrefix(field, "%") || sheet.IsComment(field)
		isName := len(field) > 1 && field[1] != ' ' && (k == 0 || k == 1 && t.Separated())
		if isDictionary(field) || isMarked && !isName {
			return k
		}
	}
	return -1
}

func isDictionary(field string) bool { return strings.HasPrefix(field, "{") }

// rows yields the rows from the top. An empty first field stays where other
// rows fill that column, as in the header that pandas writes.
func (t *text) rows() iter.Seq[row] {
	return func(yield func(row) bool) {
		for r := range t.indentedRows() {
			for len(r.Fields) > t.widest && r.Fields[0] == "" {
				r.Fields = r.Fields[1:]
			}
			if !yield(r) {
				return
			}
		}
	}
}

// quoteTuple keeps a match of [tuple] in one field.
func quoteTuple(match string) string {
	before, inside, _ := strings.Cut(match, "(")
	if strings.ContainsAny(before, `"{`) || !strings.Contains(inside, ",") {
		return match
	}
	return before + `"(` + inside + `"`
}

func countNumbers(fields []string) int {
	numbers := 0
	for _, field := range fields {
		if sheet.IsNumber(field) {
			numbers++
		}
	}
	return numbers
}
