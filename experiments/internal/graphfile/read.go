// Package graphfile reads the graph that an experiment names: an edge list, an
// adjacency list or matrix, MatrixMarket or GraphML. The text decides which,
// not the file's name.
package graphfile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/theory/network"
)

// Network is the graph that a file holds.
type Network struct {
	Edges   [][2]int // whose nodes count from 1
	Namings []Naming // of the nodes, the file's own choice first
}

var (
	matrixMarketStart  = regexp.MustCompile(`(?i)\A\s*"?%+\s*MatrixMarket\b`)
	graphMLStart       = regexp.MustCompile(`(?s)\A\s*(<.*)?<(\w+:)?graphml\b`)
	adjacencyListStart = regexp.MustCompile(`\A\s*#.*\n\s*# GMT \w{3} \w{3} .*\n\s*#`) // as NetworkX writes it
)

// otherFormats are recognised, but not read. Each has the call by which NetworkX reads it.
var otherFormats = []struct {
	name, call string
	start      *regexp.Regexp
}{
	{"GML", `nx.read_gml(path, label="id")`, regexp.MustCompile(`(?m)^\s*graph\s*\[`)},
	{"GEXF", "nx.read_gexf(path)", regexp.MustCompile(`<gexf\b`)},
	{"Pajek", "nx.read_pajek(path)", regexp.MustCompile(`(?im)^\s*\*vertices\s+\d`)},
	{"Graphviz DOT", "nx.nx_pydot.read_dot(path)",
		regexp.MustCompile(`(?im)^\s*(strict\s+)?(di)?graph(\s+("[^"\n]*"|\w+))?\s*\{\s*($|[^'}\s])`)},
	{"graph6", "nx.read_graph6(path)", regexp.MustCompile(`\A>>graph6<<`)},
	{"sparse6", "nx.read_sparse6(path)", regexp.MustCompile(`\A>>sparse6<<`)},
	{"LEDA", "nx.read_leda(path)", regexp.MustCompile(`(?m)^LEDA\.GRAPH`)},
	{"multiline adjacency list", "nx.read_multiline_adjlist(path)",
		regexp.MustCompile(adjacencyListStart.String() + `(?s:.*)\{`)},
	{"JSON", "nx.node_link_graph(json.load(open(path)))", regexp.MustCompile(`\A\s*(\{\s*"|\[\s*[\[{])`)},
	{"DIMACS", "", regexp.MustCompile(`(?m)^p +(edge|col|sp|max|tw) +\d+ +\d+`)},
	{"UCINET DL", "", regexp.MustCompile(`(?i)\A\s*dl[\s,]+n\s*=`)},
	{"XML", "", regexp.MustCompile(`\A\s*<[?!]`)},
}

// Read returns the graph in a file, and gives the file its summary.
func Read(file *datafile.File) (*Network, error) {
	found := newLinks(file)
	if err := found.read(); err != nil {
		return nil, err
	}
	return found.network()
}

func (l *links) read() error {
	start := l.file.Text[:min(len(l.file.Text), 8192)]
	if graphMLStart.MatchString(start) {
		return l.readGraphML()
	}
	for _, format := range otherFormats {
		if !format.start.MatchString(start) || matrixMarketStart.MatchString(start) {
			continue
		}
		advice := "save the graph as GraphML, or with two nodes on each line"
		if format.call != "" {
			advice = fmt.Sprintf(`convert it with NetworkX: nx.write_graphml(nx.Graph(%s.edges()), "network.graphml")`,
				format.call)
		}
		return l.errorf(0, "this is the %s format, which is not read; %s", format.name, advice)
	}
	const longestLine = 1 << 20
	number := 0
	for line := range strings.Lines(l.file.Text) {
		if number++; len(line) > longestLine {
			return l.errorf(number, "the line is longer than the limit of %d MiB; give one row on each line",
				longestLine>>20)
		}
	}
	if matrixMarketStart.MatchString(start) {
		return l.readMatrixMarket()
	}
	text := newText(l.file)
	if adjacencyListStart.MatchString(start) || strings.HasSuffix(strings.ToLower(l.file.Path), ".adjlist") {
		return l.readAdjacencyList(text)
	}
	matrix, err := findMatrix(text)
	if err != nil {
		return err
	}
	if matrix != nil {
		return l.readMatrix(matrix)
	}
	return l.readEdgeList(text)
}

// readAdjacencyList reads lines that give a node and then its neighbours.
func (l *links) readAdjacencyList(text *text) error {
	l.format, l.dropsLoops = "an adjacency list", true
	for row := range text.rows() {
		node := datafile.Label(row.Field(0))
		if l.nodes.Has(node) {
			return l.errorf(row.Line, "node %s starts two lines of this adjacency list; %s",
				datafile.Quote(node), spacesAdvice)
		}
		if _, err := l.node(row.Line, node); err != nil {
			return err
		}
	}
	for row := range text.rows() {
		for _, neighbour := range row.Fields[1:] {
			if neighbour = datafile.Label(neighbour); !l.nodes.Has(neighbour) {
				return l.errorf(row.Line, "node %s has no line of its own in this adjacency list; add one, or %s",
					datafile.Quote(neighbour), spacesAdvice)
			}
			if err := l.add(row.Line, datafile.Label(row.Field(0)), neighbour, 1); err != nil {
				return err
			}
		}
	}
	// NetworkX's first line is a comment with the words of the command that ran it.
	l.warnOfUnusedLines(text, limits.Sensors, func(line sheet.Line) bool { return line.Comment && line.Line > 1 })
	return nil
}

const spacesAdvice = "if names hold spaces, save the file with commas between fields"

func (l *links) errorf(line int, format string, args ...any) error {
	return sheet.Errorf(l.file.Path, line, format, args...)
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
	if err := requireConnected(datafile.CountFrom(1, nodes), edges); err != nil {
		return nil, fmt.Errorf("%w; add an edge", err)
	}
	return network.New(nodes, edges)
}
