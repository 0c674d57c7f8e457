package graphfile

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/sheet"
)

const (
	mostTitleRows = 10
	widestEdge    = 4 // two nodes, a weight and a time
)

// matrix is one way to take a file's rows for an adjacency matrix.
type matrix struct {
	*text
	body   []row
	indent int             // 1 if each row starts with its label
	top    datafile.Labels // the columns' labels, if any
	side   datafile.Labels // the rows' labels, if any
	// sameLabels says that both sides have labels, and the same in some order.
	sameLabels bool
}

// findMatrix returns nil for a text that is better read as an edge list.
func findMatrix(t *text) (*matrix, error) {
	tooLarge := t.length > limits.Sensors+mostTitleRows || t.length*t.widest > 2*limits.Sensors*limits.Sensors
	longAndNarrow := t.length > t.widest+mostTitleRows && t.widest <= widestEdge
	if tooLarge || longAndNarrow || t.konect != "" {
		return nil, nil
	}
	rows := slices.Collect(t.rows())
	for titles := 0; len(rows) >= 2 && titles < mostTitleRows; rows, titles = rows[1:], titles+1 {
		for _, shape := range [][2]int{{0, 0}, {1, 1}, {1, 0}, {0, 1}} { // rows and columns of labels
			if m := newMatrix(t, rows[:shape[0]], rows[shape[0]:], shape[1]); m != nil && m.plausible() {
				return m, nil
			}
		}
		first := rows[0].Fields
		if labelsColumns(first, rows[1:]) {
			return nil, t.Errorf(rows[0].Line, "this looks like the header of an adjacency matrix, "+
				"but the numbers below it make no square; give each node one row and one column, "+
				"with the labels first, and nothing else")
		}
		if _, named := namedEnds(first); named {
			break
		}
		if countNumbers(first) >= max(len(first)-1, 2) && first[0] != "" { // numbers, but for a label or a slip
			return nil, refuseOblong(&matrix{text: t, body: rows})
		}
		if next := rows[1].Fields; len(first) == t.widest && len(next) == t.widest && countNumbers(next) > 1 {
			break // the header of an edge list
		}
	}
	return nil, nil
}

// labelsColumns reports whether a header repeats the names that start the rows.
func labelsColumns(header []string, body []row) bool {
	repeated := map[string]bool{}
	for _, r := range body {
		name := r.Fields[0]
		isName := name != "" && !sheet.IsNumber(name)
		if isName && slices.Contains(header, name) && countNumbers(r.Fields[1:]) > 2 {
			repeated[name] = true
		}
	}
	return len(repeated) > 2 && slices.Contains(header, "")
}

// refuseOblong refuses numbers that are neither edges nor a square.
func refuseOblong(m *matrix) error {
	width := len(m.body[0].Fields)
	binary := !slices.ContainsFunc(m.body, func(r row) bool {
		return slices.ContainsFunc(r.Fields, func(field string) bool {
			return sheet.IsNumber(field) && !isZero(field) && datafile.Label(field) != "1"
		})
	})
	looksLikeMatrix := width > widestEdge || width >= 3 && binary
	if !looksLikeMatrix || !m.cannotBeEdges() {
		return nil
	}
	for _, r := range m.body {
		if len(r.Fields) != width || countNumbers(r.Fields) != width {
			return m.Errorf(r.Line, "this looks like an adjacency matrix, but the row has %d numbers for %d columns; "+
				"give one in each", countNumbers(r.Fields), width)
		}
	}
	return m.Errorf(0, "this looks like an adjacency matrix, but it has %d rows and %d columns; "+
		"give one of each for every node", len(m.body), width)
}

// automatic matches the names that R and pandas give to columns that had none, or a number.
var automatic = regexp.MustCompile(`^[VX]?\d+$`)

func (l *links) readMatrix(m *matrix) error {
	l.format = fmt.Sprintf("an adjacency matrix, whose entries start in column %d of line %d", m.indent+1, m.body[0].Line)
	l.dropsLoops, l.directed = true, true
	side, top := m.side, m.top
	switch {
	case side == nil && top == nil:
		side = datafile.CountFrom(1, len(m.body))
		top = side
	case side == nil:
		side = top
	case m.sameLabels:
		for k, place := range side.Places(top) {
			top[k] = side[place] // in the same letter case
		}
	case side.Counted() && top != nil && !automatic.MatchString(top[0]): // a row index
		side = top
	case top == nil || automatic.MatchString(top[0]):
		top = side
	default:
		return m.Errorf(0, "the matrix has the rows %v but the columns %v; label both alike", side, top)
	}
	for i, r := range m.body {
		if _, err := l.node(r.Line, side[i]); err != nil {
			return err
		}
	}
	for i, r := range m.body {
		for j := range m.body {
			entry := sheet.Row{Line: r.Line, Fields: []string{m.entry(i, j)}}
			weight, err := m.Number(entry, 0, "entry "+strconv.Itoa(j+1))
			if err == nil && weight != 0 {
				err = l.add(r.Line, side[i], top[j], weight)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// newMatrix returns nil unless the rows make a square of numbers. The header is one row or none.
func newMatrix(t *text, header, body []row, indent int) *matrix {
	m := &matrix{text: t, body: body, indent: indent}
	var headerFields []string
	if len(header) > 0 {
		if headerFields = header[0].Fields; !m.readTop(headerFields) {
			return nil
		}
	}
	if len(body) < 2 || !m.readSide() || slices.ContainsFunc(slices.Concat(m.top, m.side), isFraction) {
		return nil
	}
	bothSides := m.top != nil && m.side != nil
	m.sameLabels = bothSides && m.side.Lacks(m.top) == nil
	if bothSides && !m.sameLabels && countNumbers(headerFields) == len(headerFields) {
		return nil // the header is just another row of numbers
	}
	// Labels leave no doubt if they are names, or the header has a corner above those of the rows.
	// Then an empty entry is 0, and a few stray entries are refused later, with their line.
	hasCorner := len(headerFields) > len(body)
	certain := m.sameLabels && (hasCorner || !m.top.Whole())
	if strays := m.countStrays(certain); strays > 0 && (!certain || strays >= len(body)) {
		return nil
	}
	return m
}

// readTop reports whether a header has a different label for each column, perhaps after a corner.
func (m *matrix) readTop(header []string) bool {
	n := len(m.body)
	if len(header) != n && len(header) != n+m.indent {
		return false
	}
	var top datafile.Index
	for _, field := range header[len(header)-n:] {
		top.Add(datafile.Label(field))
	}
	m.top = top.Seen()
	return len(m.top) == n && !top.Has("")
}

// readSide reports whether the rows have the width of a square, and any labels of theirs are all different.
func (m *matrix) readSide() bool {
	width, mayBeShort := len(m.body)+m.indent, m.indent == 1 && m.top != nil
	var side datafile.Index
	for _, r := range m.body {
		if r.attributes != "" || len(r.Fields) > width || len(r.Fields) < width && !mayBeShort {
			return false
		}
		if m.indent == 1 {
			side.Add(datafile.Label(r.Fields[0]))
		}
	}
	m.side = side.Seen()
	return m.indent == 0 || len(m.side) == len(m.body) && !side.Has("")
}

// countStrays counts the entries that are not numbers.
func (m *matrix) countStrays(emptyIsZero bool) (strays int) {
	for i, r := range m.body {
		for j := range m.body {
			if isEmpty := r.Field(m.indent+j) == ""; isEmpty && !emptyIsZero || !sheet.IsNumber(m.entry(i, j)) {
				strays++
			}
		}
	}
	return strays
}

func isFraction(label string) bool { return sheet.IsNumber(label) && !datafile.IsWhole(label) }

// entry returns a field of the body, with 0 for nothing or false and 1 for true.
func (m *matrix) entry(i, j int) string {
	switch field := m.body[i].Field(m.indent + j); {
	case field == "" || strings.EqualFold(field, "false"):
		return "0"
	case strings.EqualFold(field, "true"):
		return "1"
	default:
		return field
	}
}

// cannotBeEdges reports whether the first two columns hold a fraction or a self-loop.
func (m *matrix) cannotBeEdges() bool {
	for i := range m.body {
		a, b := datafile.Label(m.entry(i, 0)), datafile.Label(m.entry(i, 1))
		if a == b || !datafile.IsWhole(a) || !datafile.IsWhole(b) {
			return true
		}
	}
	return false
}

// plausible tells a matrix from a short list of edges that happens to be square. The marks
// of a matrix are a diagonal of zeros and symmetry. The smaller it is, the more it needs both.
func (m *matrix) plausible() bool {
	n := len(m.body)
	if m.sameLabels && (!m.top.Whole() || n > 3) {
		return true
	}
	zeroDiagonal, symmetric := m.marks()
	_, namesEnds := namedEnds(m.top)
	namesIndex := m.indent == 0 && datafile.IsRowIndex(m.top, 0, m.body, 0)
	switch {
	case n == 2:
		return m.plausiblePair(zeroDiagonal, symmetric)
	case namesEnds || namesIndex: // the header is that of an edge list
		return zeroDiagonal && symmetric
	case n == 3:
		return zeroDiagonal && symmetric || (zeroDiagonal || symmetric) && m.cannotBeEdges()
	}
	isWholeFile := n == m.length && m.side == nil
	return zeroDiagonal || symmetric || isWholeFile && m.cannotBeEdges()
}

// plausiblePair is [matrix.plausible] for two nodes, where most squares are two or three edges.
func (m *matrix) plausiblePair(zeroDiagonal, symmetric bool) bool {
	labels := slices.Concat(m.top, m.side)
	switch {
	case m.top != nil && m.side != nil && !m.sameLabels:
		return false
	case isFraction(datafile.Label(m.entry(0, 1))): // no node is a fraction
		return symmetric && (zeroDiagonal || m.indent == 0)
	case len(labels) > 0 && labels.Whole() && !m.sameLabels: // numbers on one side are more likely nodes
		return false
	}
	return zeroDiagonal && symmetric
}

func (m *matrix) marks() (zeroDiagonal, symmetric bool) {
	zeroDiagonal, symmetric = true, true
	for i := range m.body {
		zeroDiagonal = zeroDiagonal && isZero(m.entry(i, i))
		for j := range i {
			a, b := m.entry(i, j), m.entry(j, i)
			symmetric = symmetric && (a == b || datafile.Label(a) == datafile.Label(b))
		}
	}
	return zeroDiagonal, symmetric
}
