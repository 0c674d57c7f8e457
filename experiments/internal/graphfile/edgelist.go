package graphfile

import (
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/theory/network"
)

// edgeSheet reads an edge list, whose header is optional.
type edgeSheet struct {
	*text
	census
	links    *links
	header   sheet.Row // the last row before the first edge, if any
	doubtful []row     // rows above the edges that could be one between names
	named    bool      // the header says which columns are the nodes
	keyword  string    // starts each edge's line, if any does
	ends     []int
	width    int      // of the first edge's row
	columns  []column // those beside the nodes and a row index
	offset   int      // of the second column's numbers, in a bipartite graph
}

type column struct {
	at   int
	name string
}

func (l *links) readEdgeList(t *text) error {
	s := &edgeSheet{text: t, census: takeCensus(t), links: l}
	l.format, l.dropsLoops, l.directed = "an edge list", t.snap || t.konect != "", t.konect == "asym"
	const spareLines = 1000 // that titles and a header may take
	var top []row
	for r := range t.rows() {
		if top = append(top, r); len(top) > spareLines {
			break
		}
	}
	for top = append(top, row{}); len(top) > 1 && !s.startsEdges(top[0], top[1]); top = top[1:] {
		s.skip(top[0])
	}
	titlesEnd := top[0].Line
	if len(top) > 2 && s.takesCounts(top[0], top[1]) {
		top = top[1:]
	}
	if len(top) == 1 {
		return nil
	}
	s.warnOfFrameHeader(top[0])
	if err := s.chooseColumns(top[:len(top)-1]); err != nil {
		return err
	}
	s.shiftBipartite()
	for r := range s.edgeRows(top[0].Line) {
		if err := s.readRow(r); err != nil {
			return err
		}
	}
	switch {
	case l.nodes.Seen().Whole():
	case len(s.doubtful) == 1:
		l.file.Warn(s.doubtful[0].Line, "this line is taken for a header, since no edge meets its names; "+
			"call the columns source and target to settle it")
	case len(s.doubtful) > 1: // they cannot all be the header, so they are parts of a disconnected graph
		for _, r := range s.doubtful {
			if err := s.readRow(r); err != nil {
				return err
			}
		}
		return s.Ambiguity()
	}
	l.warnOfUnusedLines(t, s.width, func(line sheet.Line) bool {
		if slices.EqualFunc(line.Fields, s.header.Fields, strings.EqualFold) {
			return !certainEnds(line.Fields)
		}
		return line.Comment || line.Line < titlesEnd
	})
	return s.Ambiguity()
}

// edgeRows yields the rows from a line on, but for the header, which comes again
// where two files were joined, and the lines of other keywords.
func (s *edgeSheet) edgeRows(line int) iter.Seq[row] {
	return func(yield func(row) bool) {
		for r := range s.rows() {
			isEdge := r.Line >= line && (s.keyword == "" || r.Fields[0] == s.keyword)
			if isEdge && !slices.EqualFunc(r.Fields, s.header.Fields, strings.EqualFold) && !yield(r) {
				return
			}
		}
	}
}

// shiftBipartite numbers KONECT's second set of nodes, which counts from 1 too, after the first.
func (s *edgeSheet) shiftBipartite() {
	if s.konect != "bip" {
		return
	}
	for r := range s.rows() {
		node, _ := strconv.Atoi(r.Field(0))
		s.offset = max(s.offset, node)
	}
	s.links.file.Warn(0, "the graph is bipartite, so the second column's nodes are numbered after the first's: "+
		"its 1 is node %d", s.offset+1)
}

func (s *edgeSheet) readRow(r row) error {
	if len(r.Fields) > s.width {
		return s.Errorf(r.Line, "the row has %d fields, but the first edge has %d; give one edge a line, and %s",
			len(r.Fields), s.width, spacesAdvice)
	}
	var ends [2]string
	for k, column := range s.ends {
		var err error
		if ends[k], err = s.readNode(r, column); err != nil {
			return err
		}
	}
	if node, err := strconv.Atoi(ends[1]); err == nil && s.offset > 0 {
		ends[1] = strconv.Itoa(node + s.offset)
	}
	if s.unclear(r) {
		return s.Errorf(r.Line, "it is not clear which two of the row's %d fields are the nodes; "+
			"add a header that names them source and target, and %s",
			len(r.Fields), spacesAdvice)
	}
	attributes := parseDictionary(r.attributes)
	for _, column := range s.columns {
		attributes = append(attributes, attribute{column.name, r.Field(column.at)})
	}
	return s.links.add(r.Line, ends[0], ends[1], s.links.weigh(r.Line, attributes))
}

// unclear reports whether a row with no header goes on after two names with more
// than a weight. It may be "main gate hall", or "node 1 node 2".
func (s *edgeSheet) unclear(r row) bool {
	rest := s.ends[1] + 1
	if s.named || len(r.Fields) <= rest || countNumbers(r.Fields[rest-2:rest]) == 2 {
		return false
	}
	return r.attributes != "" || countNumbers(r.Fields[rest:]) < len(r.Fields)-rest
}

// readNode refuses what is more likely a slip than a name.
func (s *edgeSheet) readNode(r row, column int) (string, error) {
	label, err := datafile.ReadLabel(s.Table, r.Row, column, "node")
	if err != nil || datafile.IsWhole(label) {
		return label, err
	}
	words := strings.Fields(label)
	switch {
	case datafile.IsMissing(label):
		return "", s.Errorf(r.Line, "node = %q marks a missing value; give the node's number or name", label)
	case sheet.IsNumber(label):
		return "", s.Errorf(r.Line, "node = %.40s is not a whole number; give each node a whole number or a name",
			r.Field(column))
	case countNumbers(words) == len(words):
		return "", s.Errorf(r.Line, "node = %.40q holds several numbers; "+
			"use one kind of separator throughout, and none for thousands", label)
	case !strings.ContainsFunc(label, func(c rune) bool { return unicode.In(c, unicode.L, unicode.N, unicode.So) }):
		return "", s.Errorf(r.Line, "node = %.40q is neither a number nor a name; "+
			"give just the two nodes on each line", label)
	case s.mostlyNumbers && slices.Equal(s.ends, []int{0, 1}) && (!s.shared[r.Field(column)] || isNoNumber(label)):
		return "", s.Errorf(r.Line, "node = %.40q is not a whole number, as the other nodes are; "+
			"correct it, or give every node a name", label)
	}
	return label, nil
}

var (
	takenForTitle = datafile.Reason{CouldBeData: true,
		Text: "taken for a title or a header, though it could be an edge; " +
			`put "# " before a title, and call the columns source and target`}
	takenForComment = datafile.Reason{CouldBeData: true, Text: "taken for a comment, though it could be an edge; " +
		"put a space after the mark of a comment, and quotes around a name that starts with one"}
)

// warnOfUnusedLines goes through the lines that were left out. One could be data if it has
// as many fields as a row may, meets a node of the graph, and is not set off by "# ".
func (l *links) warnOfUnusedLines(t *text, width int, leftOut func(sheet.Line) bool) {
	var ledger datafile.Ledger
	isNode := func(field string) bool { return l.nodes.Has(datafile.Label(field)) }
	for line := range sheet.NewTable(t.path, t.plain).Lines() {
		fields, reason := line.Fields, takenForTitle
		if line.Comment {
			fields, reason = line.AfterMark, takenForComment
		}
		afterMark := strings.TrimLeft(strings.TrimSpace(line.Text), "#")
		if isSetOff := afterMark != strings.TrimSpace(afterMark); isSetOff || !leftOut(line) {
			continue
		}
		if at := t.endOfFields(fields); at >= 0 {
			fields = fields[:at]
		}
		if len(fields) >= 2 && len(fields) <= width && fields[0] != "" && slices.ContainsFunc(fields[:2], isNode) {
			ledger.Skip(line.Line, line.Last, reason)
		}
	}
	l.file.WarnOfSkipped(&ledger)
}

// takesCounts reports whether the first row gives the numbers of nodes and of
// edges below it, and cannot be an edge. One that could be either is an edge,
// with a warning.
func (s *edgeSheet) takesCounts(first, second row) bool {
	_, named := namedEnds(s.header.Fields)
	fewNumbers := len(first.Fields) <= 3 && countNumbers(first.Fields) == len(first.Fields) && first.attributes == ""
	if named || s.konect != "" || !fewNumbers {
		return false
	}
	var nodes datafile.Index
	rows, edges := 0, map[[2]int]bool{}
	pair := func(r row) [2]int {
		a, b := nodes.Add(datafile.Label(r.Field(0))), nodes.Add(datafile.Label(r.Field(1)))
		return [2]int{min(a, b), max(a, b)}
	}
	for r := range s.edgeRows(second.Line) {
		if rows, edges[pair(r)] = rows+1, true; len(edges) > network.MaxEdges || len(nodes.Seen()) > limits.Sensors {
			return false // the limit is reported later
		}
	}
	var counts []string
	for _, field := range first.Fields {
		counts = append(counts, datafile.Label(field))
	}
	n := strconv.Itoa(len(nodes.Seen()))
	var layouts [][]string // in which the counts are written
	for _, m := range []string{strconv.Itoa(rows), strconv.Itoa(len(edges))} {
		layouts = append(layouts, []string{n}, []string{n, m}, []string{m, n}, []string{n, n, m})
	}
	if !slices.ContainsFunc(layouts, func(layout []string) bool { return slices.Equal(layout, counts) }) {
		return false
	}
	line := strings.Join(first.Fields, " ")
	otherWidth := len(counts) == 1 || len(counts) != len(second.Fields)
	apart := len(edges) > 1 && !slices.ContainsFunc(counts, nodes.Has)
	hadNoGap := nodes.Numbered().Counted()
	repeated := edges[pair(first)] // this adds the line's own nodes
	makesGap := hadNoGap && !nodes.Numbered().Counted()
	switch {
	case otherWidth || counts[0] == counts[1] || apart || makesGap:
		s.links.file.Warn(first.Line, "the first line, %q, is taken for the counts of nodes and edges, "+
			`not for an edge; put "# " before it to settle that`, line)
		return true
	case !repeated:
		s.links.file.Warn(first.Line, "the first line, %q, is read as the edge %s–%s, "+
			"but it could be the counts of the %s nodes and %d edges below it; "+
			`if it is, put "# " before it, and if not, add the header source target above it`,
			line, counts[0], counts[1], n, rows)
	}
	return false
}

// warnOfFrameHeader doubts a first edge 0,1 that alone brings node 0 in: pandas
// heads two unnamed columns with the same.
func (s *edgeSheet) warnOfFrameHeader(first row) {
	isFirstLine := first.Line == 1 && slices.Equal(first.Fields, []string{"0", "1"}) && first.attributes == ""
	if isFirstLine && s.Separated() && !s.shared["0"] && s.length > 1 {
		s.links.file.Warn(first.Line, "the first line, 0,1, is read as an edge, "+
			"but it could be the header that pandas gives unnamed columns; "+
			"if it is, replace it with source,target, and if not, add that header above it")
	}
}

var usualKeyword = regexp.MustCompile(`(?i)^(e|edge|link|arc|gain):?$`)

// judgeFirstColumn doubts that the first of three or more unnamed columns holds nodes, if the next two could.
//
// Numbers that count the rows may be an index or the start of a path, so such a file is refused. One word before
// every pair is a keyword, as in TOSSIM's "gain 1 2 -60". But in "sink 1 7" it may be the hub of a weighted star,
// and is taken so unless some leaf comes twice, or the pairs make a whole graph of another shape.
func (s *edgeSheet) judgeFirstColumn(line int) error {
	if s.width < 3 || s.snap || s.konect != "" {
		return nil
	}
	var firsts, seconds, thirds datafile.Index // of the rows that have such a pair
	later, pairs, others, valid := newLinks(s.links.file), 0, 0, true
	for r := range s.edgeRows(line) {
		first, a, b := datafile.Label(r.Field(0)), datafile.Label(r.Field(1)), datafile.Label(r.Field(2))
		areNumbers := sheet.IsNumber(a) && datafile.IsWhole(b) && !strings.ContainsAny(r.Field(2), "-.,")
		areNames := b != "" && b != first && !sheet.IsNumber(a) && !sheet.IsNumber(b)
		if areNumbers || areNames {
			pairs, valid = pairs+1, valid && later.add(r.Line, a, b, 1) == nil
			firsts.Add(first)
			seconds.Add(a)
			thirds.Add(b)
		} else if others++; sheet.IsNumber(first) {
			return nil
		}
		if words := len(firsts.Seen()); words > 1 && words < pairs || len(seconds.Seen()) > limits.Sensors {
			return nil
		}
	}
	words, nodes := firsts.Seen(), later.nodes.Numbered()
	connected := valid && others == 0 && nodes.Whole() && requireConnected(nodes, later.edges) == nil
	if connected && len(words) == pairs && words.Counted() {
		return s.Errorf(0, "the file is ambiguous: its first three columns may be an index and two nodes, "+
			"or two nodes and a weight; add a header that names the nodes' columns source and target")
	}
	if len(words) != 1 || sheet.IsNumber(words[0]) || pairs < others {
		return nil
	}
	hasOwnShape := len(seconds.Seen()) < pairs || connected && nodes.Counted() && len(thirds.Seen()) > 1
	if s.width > 3 || hasOwnShape || usualKeyword.MatchString(words[0]) {
		s.keyword, s.ends = words[0], []int{1, 2}
		s.links.file.Warn(line, "%.40q is taken for a keyword, and only the lines that it starts for edges; "+
			"if it is a node, add a header that names the nodes' columns source and target", s.keyword)
	}
	return nil
}
