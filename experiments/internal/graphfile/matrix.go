package graphfile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/sheet"
)

const mostTitleRows = 10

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
	if t.length > limits.Sensors+mostTitleRows || t.length > t.widest+mostTitleRows && t.widest < 5 || t.konect != "" {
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
			return nil, t.Errorf(rows[0].Line, "this looks like the header of an adjacency matrix, but the numbers below it make no square; "+
				"give each node one row and one column, with the labels first, and nothing else")
		}
		if _, named := namedEnds(first, endNames); named {
			break
		}
		if countNumbers(first) >= max(len(first)-1, 2) && first[0] != "" {
			return nil, refuseOblong(&matrix{text: t, body: rows})
		}
		if len(first) == t.widest && len(first) == len(rows[1].Fields) && countNumbers(rows[1].Fields) > 1 {
			break // the header of an edge list
		}
	}
	return nil, nil
}

// labelsColumns reports whether a header repeats the names that start the rows.
func labelsColumns(header []string, body []row) bool {
	repeated := map[string]bool{}
	for _, r := range body {
		if name := r.Fields[0]; name != "" && !sheet.IsNumber(name) && slices.Contains(header, name) && countNumbers(r.Fields[1:]) > 2 {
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
	if !m.cannotBeEdges() || width < 3 || width < 5 && !binary {
		return nil
	}
	for _, r := range m.body {
		if len(r.Fields) != width || countNumbers(r.Fields) != width {
			return m.Errorf(r.Line, "this looks like an adjacency matrix, but the row has %d numbers for %d columns; give one in each", countNumbers(r.Fields), width)
		}
	}
	return m.Errorf(0, "this looks like an adjacency matrix, but it has %d rows and %d columns; give one of each for every node", len(m.body), width)
}

// newMatrix returns nil unless the rows make a square. With labels on both
// sides, an empty entry is 0.
func newMatrix(t *text, header, body []row, indent int) *matrix {
	m, n := &matrix{text: t, body: body, indent: indent}, len(body)
	var top, side datafile.Index
	if len(header) > 0 {
		fields := header[0].Fields
		if len(fields) != n && len(fields) != n+indent {
			return nil
		}
		for _, field := range fields[len(fields)-n:] {
			top.Add(datafile.Label(field))
		}
		if m.top = top.Seen(); len(m.top) < n || top.Has("") {
			return nil
		}
	}
	sparse := indent == 1 && m.top != nil
	for _, r := range body {
		if r.attributes != "" || len(r.Fields) > n+indent || len(r.Fields) < n+indent && !sparse {
			return nil
		}
		if indent == 1 {
			side.Add(datafile.Label(r.Fields[0]))
		}
	}
	if m.side = side.Seen(); n < 2 || indent == 1 && (len(m.side) < n || side.Has("")) {
		return nil
	}
	m.sameLabels = sparse && m.side.Lacks(m.top) == nil
	if slices.ContainsFunc(slices.Concat(m.top, m.side), isFraction) ||
		sparse && !m.sameLabels && countNumbers(header[0].Fields) == len(header[0].Fields) {
		return nil
	}
	faults, labelled := 0, m.sameLabels && (len(header[0].Fields) > n || !m.top.Whole())
	for i := range n {
		for j := range n {
			if !sheet.IsNumber(m.entry(i, j)) || body[i].Field(indent+j) == "" && !labelled {
				faults++
			}
		}
	}
	if faults > 0 && (!labelled || faults >= n) { // where the labels leave no doubt, a stray entry is refused later
		return nil
	}
	return m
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
		if a, b := datafile.Label(m.entry(i, 0)), datafile.Label(m.entry(i, 1)); a == b || !datafile.IsWhole(a) || !datafile.IsWhole(b) {
			return true
		}
	}
	return false
}

// plausible tells a matrix from a short list of edges that happens to be square.
// The smaller it is, the more it must look like a matrix.
func (m *matrix) plausible() bool {
	n, hollow, symmetric := len(m.body), true, true
	if m.sameLabels && (!m.top.Whole() || n > 3) {
		return true
	}
	for i := range n {
		hollow = hollow && isZero(m.entry(i, i))
		for j := range i {
			a, b := m.entry(i, j), m.entry(j, i)
			symmetric = symmetric && (a == b || datafile.Label(a) == datafile.Label(b))
		}
	}
	_, named := namedEnds(m.top, endNames)
	named = named || m.indent == 0 && m.top != nil && datafile.IsRowIndex(m.top[0])
	switch {
	case n == 2 && m.top != nil && m.side != nil && !m.sameLabels:
		return false
	case n == 2 && isFraction(datafile.Label(m.entry(0, 1))):
		return symmetric && (hollow || m.indent == 0)
	case n == 2 && !m.sameLabels && len(m.top)+len(m.side) > 0 && slices.Concat(m.top, m.side).Whole():
		return false
	case n == 2 || named:
		return hollow && symmetric
	case n == 3:
		return hollow && symmetric || (hollow || symmetric) && m.cannotBeEdges()
	}
	return hollow || symmetric || m.cannotBeEdges() && n == m.length && m.side == nil
}

// automatic matches the names that R and pandas give to columns that had none, or a number.
var automatic = regexp.MustCompile(`^[VX]?\d+$`)

func (l *links) readMatrix(m *matrix) error {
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
			weight, err := m.Number(sheet.Row{Line: r.Line, Fields: []string{m.entry(i, j)}}, 0, "entry "+strconv.Itoa(j+1))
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
