// Package graphfile reads the graph that an experiment names.
package graphfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/theory/network"
)

// endNames are the usual headers of an edge list's two columns.
var endNames = [][2]string{{"source", "target"}, {"from", "to"}, {"u", "v"}, {"node1", "node2"}, {"src", "dst"}, {"i", "j"}, {"a", "b"}}

// edgeSheet reads an edge list, whose header is optional.
type edgeSheet struct {
	*sheet.Table
	file    *datafile.File
	header  sheet.Row // the last row before the first edge, if any
	columns [2]int
	width   int // of the first edge's row
	edges   [][2]int
	// counting says that the first column could be a row index, so far.
	counting bool
}

// Read returns a file's edges, whose nodes count from 1.
func Read(file *datafile.File) ([][2]int, error) {
	table := sheet.NewTable(file.Path, file.Text)
	s := &edgeSheet{Table: table, file: file}
	for row := range table.Rows() {
		// NetworkX writes an edge's attributes in braces.
		if at := slices.IndexFunc(row.Fields, func(f string) bool { return strings.HasPrefix(f, "{") || sheet.IsComment(f) }); at >= 0 {
			row.Fields = row.Fields[:at]
		}
		if s.edges == nil {
			if !s.startsEdges(row) {
				if s.header = row; len(row.Fields) == 2 && sheet.IsNumber(row.Fields[1]) {
					file.Warn(row.Line, "this line is taken for a title, not an edge")
				}
				continue
			}
			if err := s.chooseColumns(row); err != nil {
				return nil, err
			}
		}
		if err := s.readRow(row); err != nil {
			return nil, err
		}
	}
	if err := table.Ambiguity(); err != nil {
		return nil, err
	}
	return s.finish()
}

// startsEdges tells the first edge from a title or a header. A row that is
// nearly an edge counts as one, so that a typing error is reported, not skipped.
func (s *edgeSheet) startsEdges(row sheet.Row) bool {
	if slices.Equal(row.Fields, []string{"", "0", "1"}) {
		return false // the header of a pandas frame with no names
	}
	numbers := 0
	for _, field := range row.Fields {
		if sheet.IsNumber(field) {
			numbers++
		}
	}
	if _, named := s.namedEnds(); named && numbers > 0 || numbers == 1 && len(row.Fields) == 2 && sheet.IsNumber(row.Fields[0]) {
		return true
	}
	if numbers >= 2 && sheet.IsNumber(row.Fields[0]) && sheet.IsNumber(row.Fields[1]) {
		return true
	}
	return numbers > 0 && !slices.ContainsFunc(row.Fields, isWord)
}

// isWord accepts what a title is made of, but not a mistyped or missing number.
func isWord(field string) bool {
	return len(field) > 2 && field[0] != '#' && !strings.ContainsFunc(field, unicode.IsDigit) &&
		!slices.Contains([]string{"nan", "n/a", "inf", "none", "null"}, strings.ToLower(field))
}

func (s *edgeSheet) namedEnds() (columns [2]int, found bool) {
	for _, ends := range endNames {
		for k, end := range ends {
			columns[k] = slices.IndexFunc(s.header.Fields, func(f string) bool { return strings.EqualFold(f, end) })
		}
		if columns[0] >= 0 && columns[1] >= 0 {
			return columns, true
		}
	}
	return [2]int{0, 1}, false
}

func (s *edgeSheet) chooseColumns(first sheet.Row) error {
	if s.width = len(first.Fields); s.width == 2 && len(s.header.Fields) > 2 && !s.Separated() {
		s.header = sheet.Row{} // a title, whose words are not columns
	}
	var named bool
	s.columns, named = s.namedEnds()
	labels := s.header.Fields
	if first.Quoted && s.width == len(labels)+1 && len(labels) >= 2 { // R's write.table gives row names no header
		labels, s.columns, named = slices.Insert(labels, 0, ""), [2]int{s.columns[0] + 1, s.columns[1] + 1}, true
	}
	if !named && len(labels) == s.width && s.width > 2 {
		if s.width > 3 || !datafile.IsRowIndex(labels[0]) {
			return s.Errorf(s.header.Line, "it is not clear which two of the %d columns are the nodes; name them source and target", s.width)
		}
		s.columns, named = [2]int{1, 2}, true
	}
	if named {
		s.width = max(s.width, len(labels))
	} else {
		labels, s.counting = []string{"", "", "3"}, s.width > 2
	}
	for k, label := range labels[:min(len(labels), s.width)] {
		if !slices.Contains(s.columns[:], k) && !datafile.IsRowIndex(label) {
			s.file.IgnoreColumn(label)
		}
	}
	return nil
}

func (s *edgeSheet) readRow(row sheet.Row) error {
	if slices.EqualFunc(row.Fields, s.header.Fields, strings.EqualFold) {
		return nil // the header again, where two files were joined
	}
	if len(row.Fields) > s.width {
		return s.Errorf(row.Line, "the row has %d fields, but the first edge has %d; give one edge a line", len(row.Fields), s.width)
	}
	if len(s.edges) == network.MaxEdges {
		return s.Errorf(row.Line, "the file has more than the limit of %d edges", network.MaxEdges)
	}
	var edge [2]int
	for k, column := range s.columns {
		var err error
		if edge[k], err = s.Integer(row, column, "node", 0, limits.Sensors); err != nil {
			return err
		}
	}
	s.edges = append(s.edges, edge)
	s.counting = s.counting && s.edges[0][0] <= 1 && edge[0] == s.edges[0][0]+len(s.edges)-1 && !strings.ContainsAny(row.Field(2), ".,")
	if edge[0] == edge[1] {
		return s.Errorf(row.Line, "edge %d–%d is a self-loop; remove it%s", edge[0], edge[1], s.indexHint())
	}
	return nil
}

func (s *edgeSheet) indexHint() string {
	if !s.counting {
		return ""
	}
	return ", or if the first column is a row index, add a header that names the columns source and target"
}

// finish shifts nodes that count from 0, and checks the graph.
func (s *edgeSheet) finish() ([][2]int, error) {
	if len(s.edges) == 0 {
		return nil, s.Errorf(0, "the file has no edges; give two node numbers on each line, such as 1,2")
	}
	if s.counting {
		return nil, s.Errorf(0, "the file is ambiguous: its three columns may be an index and two nodes, or two nodes and a weight; "+
			"add a header that names the nodes' columns source and target")
	}
	if slices.ContainsFunc(s.edges, func(edge [2]int) bool { return edge[0] == 0 || edge[1] == 0 }) {
		for k, edge := range s.edges {
			s.edges[k] = [2]int{edge[0] + 1, edge[1] + 1}
		}
	}
	if _, err := Graph(s.edges); err != nil {
		return nil, s.Errorf(0, "%v", err)
	}
	return s.edges, nil
}

// Graph makes a graph from edges whose nodes count from 1.
func Graph(pairs [][2]int) (*network.Graph, error) {
	nodes, edges := 0, make([]network.Edge, len(pairs))
	for k, pair := range pairs {
		if min(pair[0], pair[1]) < 1 {
			return nil, errors.New("nodes count from 1; renumber them")
		}
		nodes, edges[k] = max(nodes, pair[0], pair[1]), network.Edge{pair[0] - 1, pair[1] - 1}
	}
	if nodes > limits.Sensors {
		return nil, fmt.Errorf("node %d is beyond the limit of %d sensors", nodes, limits.Sensors)
	}
	return network.New(nodes, edges)
}
