package graphfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/sheet"
)

// census is what the first two columns hold. It tells a header from an edge
// between names: in a connected graph, one end of each edge has another neighbour.
type census struct {
	shared       map[string]bool // the fields that stand beside two different ones
	besideNumber map[string]bool
	// mostlyNumbers says that from the first pair of numbers on, most rows are such pairs.
	mostlyNumbers bool
	// endsInNumbers says that the last row has two numbers, so a row with none is seldom an edge.
	endsInNumbers bool
	usualWidth    int
}

func takeCensus(t *text) census {
	c := census{shared: map[string]bool{}, besideNumber: map[string]bool{}}
	const mostFields = 1 << 18
	partners, widths := map[string]string{}, map[int]int{}
	pairs, others := 0, 0
	for r := range t.rows() {
		if widths[len(r.Fields)]++; widths[len(r.Fields)] >= widths[c.usualWidth] {
			c.usualWidth = len(r.Fields)
		}
		if sheet.IsNumber(r.Field(0)) && sheet.IsNumber(r.Field(1)) {
			pairs++
		} else if pairs > 0 {
			others++
		}
		c.endsInNumbers = countNumbers(r.Fields) >= 2
		for k := range 2 {
			if len(partners) > mostFields {
				break // the file will be refused, and must not fill the memory first
			}
			field, beside := r.Field(k), r.Field(1-k)
			if partner, seen := partners[field]; !seen {
				partners[field] = beside
			} else if field != "" && !strings.EqualFold(partner, beside) {
				c.shared[field] = true
			}
			if sheet.IsNumber(beside) && !sheet.IsNumber(field) {
				c.besideNumber[field] = true
			}
		}
	}
	c.mostlyNumbers = pairs > 0 && pairs >= others
	return c
}

// joins reports whether a field is a node that two edges meet. Among numbers,
// only a name counts, and only one that is linked to a number.
func (c census) joins(field string) bool {
	if c.endsInNumbers && sheet.IsNumber(field) {
		return false
	}
	return c.shared[field] && (!c.mostlyNumbers || c.besideNumber[field])
}

// startsEdges tells the first edge from a title or a header. A row that is
// nearly an edge counts as one, so that a typing error is reported, not skipped.
func (s *edgeSheet) startsEdges(r, next row) bool {
	numbers := countNumbers(r.Fields)
	_, afterHeader := namedEnds(s.header.Fields)
	underIndexHeader := len(r.Fields) > 2 && len(s.header.Fields) == len(r.Fields) && s.header.Fields[0] == ""
	couldBeEdge := numbers > 0 || !s.endsInNumbers
	switch {
	case r.attributes != "" && len(r.Fields) >= 2 && couldBeEdge:
		return true
	case certainEnds(r.Fields), s.isFrameHeader(r, next):
		return false
	case afterHeader:
		return couldBeEdge || len(r.Fields) >= 2 && slices.ContainsFunc(r.Fields, s.joins) // or else it gives units
	case underIndexHeader && sheet.IsNumber(r.Fields[0]):
		return true
	case numbers > 0 && !slices.ContainsFunc(r.Fields, isWord):
		return true
	case sheet.IsNumber(r.Field(0)) && (len(r.Fields) == 2 || sheet.IsNumber(r.Field(1))):
		return true
	case len(r.Fields) < 2:
		return false
	}
	joined := slices.ContainsFunc(r.Fields[:2], s.joins) && (couldBeEdge || s.mostlyNumbers)
	return next.Fields == nil || joined && (len(r.Fields) <= s.usualWidth || !s.endsInNumbers)
}

// isFrameHeader recognises the header of a pandas frame whose columns have no names.
func (s *edgeSheet) isFrameHeader(r, next row) bool {
	if r.Fields[0] == "" {
		return datafile.CountsColumns(r.Fields)
	}
	return len(r.Fields) >= 2 && slices.Equal(r.Fields, datafile.CountFrom(0, len(r.Fields))) &&
		!s.shared["0"] && !s.shared["1"] && len(next.Fields) >= 2 && countNumbers(next.Fields[:2]) == 0 &&
		!s.mostlyNumbers
}

// isWord accepts what a title is made of, but not a mistyped or missing number.
func isWord(field string) bool {
	return len(field) > 2 && field[0] != '#' && !strings.ContainsFunc(field, unicode.IsDigit) && !isNoNumber(field)
}

func isNoNumber(field string) bool {
	return slices.Contains([]string{"nan", "n/a", "inf", "none", "null"}, strings.ToLower(field))
}

// skip takes a row above the edges for a title or the header.
func (s *edgeSheet) skip(r row) {
	_, named := namedEnds(r.Fields)
	_, afterHeader := namedEnds(s.header.Fields)
	if isUnits := afterHeader && !named && s.Separated() && len(r.Fields) <= len(s.header.Fields); !isUnits {
		s.header = r.Row
	}
	if !named && len(r.Fields) == s.usualWidth && r.Fields[0] != "" &&
		countNumbers(r.Fields[:min(2, len(r.Fields))]) == 0 {
		s.doubtful = append(s.doubtful, r)
	}
}

// chooseColumns finds the columns of the nodes and of the weight, given the first edges.
func (s *edgeSheet) chooseColumns(top []row) error {
	first := top[0]
	if s.width = len(first.Fields); s.width == 2 && len(s.header.Fields) > 2 && !s.Separated() {
		s.header = sheet.Row{} // a title, whose words are not columns
	}
	labels := s.header.Fields
	_, commentNamesEnds := namedEnds(first.comment)
	if commentNamesEnds && labels == nil && s.width > 3 && len(first.comment) == s.width {
		labels = first.comment // as MATPOWER names its columns
	}
	if first.Quoted && s.width == len(labels)+1 && len(labels) >= 2 { // R's write.table gives row names no header
		if _, named := namedEnds(labels); named || sheet.IsNumber(first.Fields[0]) {
			labels = slices.Insert(slices.Clone(labels), 0, "")
		}
	}
	s.ends, s.named = namedEnds(labels)
	isIndex := func(k int) bool { return datafile.IsRowIndex(labels, k, top, 0) }
	if !s.named && len(labels) == s.width && s.width > 2 {
		last := labels[s.width-1]
		weighted, indexed := weightName.MatchString(last), isIndex(0) && countNumbers(first.Fields[1:3]) != 1
		switch {
		case s.width == 3 && weighted && (!indexed || !automatic.MatchString(last)): // x,y,weight
		case indexed && (s.width == 3 || s.width == 4 && weighted || len(labels) > len(s.header.Fields)):
			s.ends = []int{1, 2}
		default:
			return s.Errorf(s.header.Line, "it is not clear which two of the %d columns are the nodes; "+
				"name them source and target", s.width)
		}
		s.named = true
	}
	if !s.named {
		if err := s.judgeFirstColumn(first.Line); err != nil {
			return err
		}
		labels = datafile.CountFrom(1, max(s.width, 2))
	}
	s.width = max(s.width, len(labels))
	ends := datafile.Pick(labels, s.ends)
	s.links.format = fmt.Sprintf("an edge list, with the nodes in columns %s and %s from line %d on",
		datafile.Quote(ends[0]), datafile.Quote(ends[1]), first.Line)
	for k, label := range labels {
		if !s.named && k == s.ends[1]+1 && sheet.IsNumber(first.Field(k)) {
			label = "weight"
		}
		if !slices.Contains(s.ends, k) && !isIndex(k) && (k > 0 || s.keyword == "") {
			s.columns = append(s.columns, column{k, label})
		}
	}
	return nil
}

// endNames are the usual headers of an edge list's two columns. Those after the
// first two could as well be the names of nodes.
var endNames = []datafile.Labels{
	{"source", "target"}, {"from", "to"}, {"u", "v"}, {"node1", "node2"}, {"src", "dst"}, {"i", "j"}, {"a", "b"},
	{"node_1", "node_2"}, {"id_1", "id_2"}, {"fromnodeid", "tonodeid"}, {"row", "col"}, {"fbus", "tbus"},
}

// certainEnds reports whether a row can only be a header.
func certainEnds(header []string) bool {
	return slices.ContainsFunc(endNames[:2], func(ends datafile.Labels) bool {
		return datafile.Labels(header).Lacks(ends) == nil
	})
}

var (
	fromWord = regexp.MustCompile(`^(from|source|src|f_)|(from|source|src)$`)
	toWords  = map[string]string{"from": "to", "source": "target", "src": "dst", "f_": "t_"}
)

// namedEnds finds a pair of [endNames] in a header, or else the one pair of names that
// differ only in such words as from and to: "From Bus", "To Bus".
func namedEnds(header datafile.Labels) (columns []int, found bool) {
	for _, ends := range endNames {
		if places := header.Places(ends); slices.Min(places) >= 0 {
			return places, true
		}
	}
	for from, name := range header {
		name = strings.ToLower(name)
		partner := fromWord.ReplaceAllStringFunc(name, func(word string) string { return toWords[word] })
		to := slices.IndexFunc(header, func(field string) bool { return partner != name && strings.EqualFold(field, partner) })
		if to >= 0 {
			columns = append(columns, min(from, to), max(from, to))
		}
	}
	if len(columns) != 2 {
		return []int{0, 1}, false
	}
	return columns, true
}
