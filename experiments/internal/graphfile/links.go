package graphfile

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/theory/network"
)

// links collects what any format gives, so that all are numbered, checked and
// warned about alike.
type links struct {
	file    *datafile.File
	format  string // and what was found where, for the summary
	nodes   datafile.Index
	namings []Naming              // in the order of nodes; nil if the format has only one
	edges   []network.Edge        // of places in nodes, each once and as it was first given
	given   map[network.Edge]bool // in each direction that it has

	dropsLoops   bool // the format allows self-loops, so one is no typing error
	directed     bool // the next edge goes one way
	weighted     bool // there are weights, which go unused
	attributes   []*attributeUse
	uses         map[string]*attributeUse
	zeros, loops datafile.Lines
}

func newLinks(file *datafile.File) *links {
	return &links{file: file, given: map[network.Edge]bool{}, uses: map[string]*attributeUse{}}
}

func (l *links) tooManyNodes(line int) error {
	return l.errorf(line, "the graph has more nodes than the limit of %d sensors; make it smaller", limits.Sensors)
}

func (l *links) node(line int, label string) (int, error) {
	place := l.nodes.Add(label)
	if place == limits.Sensors {
		return 0, l.tooManyNodes(line)
	}
	if err := datafile.CheckLength("node", label); err != nil {
		return 0, l.errorf(line, "%v", err)
	}
	return place, nil
}

// add notes two nodes and, unless its weight is 0, the edge between them.
func (l *links) add(line int, from, to string, weight float64) error {
	var edge network.Edge
	for k, label := range [2]string{from, to} {
		var err error
		if edge[k], err = l.node(line, label); err != nil {
			return err
		}
	}
	switch {
	case weight == 0:
		l.zeros.Add(line, line)
	case from == to && l.dropsLoops:
		l.loops.Add(line, line)
	case from == to:
		return l.errorf(line, "edge %s–%[1]s is a self-loop; remove it", datafile.Quote(from))
	default:
		l.weighted = l.weighted || weight != 1
		return l.link(line, edge)
	}
	return nil
}

// link counts an edge once towards the limit, however often the file gives it.
func (l *links) link(line int, edge network.Edge) error {
	back := network.Edge{edge[1], edge[0]}
	if !l.given[edge] && !l.given[back] {
		if len(l.edges) == network.MaxEdges {
			return l.errorf(line, "the graph has more than the limit of %d edges; make it sparser", network.MaxEdges)
		}
		l.edges = append(l.edges, edge)
	}
	l.given[edge], l.given[back] = true, l.given[back] || !l.directed
	return nil
}

// network numbers the nodes, and checks the graph.
func (l *links) network() (*Network, error) {
	labels, plural := l.nodes.Numbered(), datafile.Count
	found := fmt.Sprintf("read %s and %s from %s", plural(len(labels), "node"), plural(len(l.edges), "edge"), l.format)
	if l.file.Summary = found; l.zeros.Count > 0 {
		found += fmt.Sprintf("; rows of weight 0 are no links, as on %v", l.zeros)
	}
	if len(l.edges) == 0 {
		return nil, l.errorf(0, "the file has no edges; give two nodes on each line, by number or by name, "+
			"such as 1,2 (%s)", found)
	}
	if err := requireConnected(l.nodes.Seen(), l.edges); err != nil {
		return nil, l.errorf(0, "%v; add an edge, or put # before a line that is none (%s)", err, found)
	}
	l.warn()
	places, numbers := l.nodes.Seen().Places(labels), labels.Places(l.nodes.Seen())
	graph := &Network{Namings: l.namings}
	for _, edge := range l.edges {
		graph.Edges = append(graph.Edges, [2]int{numbers[edge[0]] + 1, numbers[edge[1]] + 1})
	}
	for n, naming := range l.namings {
		graph.Namings[n].Nodes = datafile.Pick(naming.Nodes, places)
	}
	if l.namings == nil {
		graph.Namings = []Naming{{Nodes: labels}}
	}
	return graph, nil
}

// requireConnected gives the parts of a graph that has several.
func requireConnected(nodes datafile.Labels, edges []network.Edge) error {
	parts, sizes := make([]int, len(nodes)), map[int]int{} // a part is known by its first node
	for k := range parts {
		parts[k], sizes[k] = k, 1
	}
	for _, edge := range edges {
		kept, joined := min(parts[edge[0]], parts[edge[1]]), max(parts[edge[0]], parts[edge[1]])
		for k := joined; kept != joined && k < len(parts); k++ {
			if parts[k] == joined {
				parts[k], sizes[kept] = kept, sizes[kept]+1
				delete(sizes, joined)
			}
		}
	}
	if len(sizes) <= 1 {
		return nil
	}
	var listed datafile.Labels
	for _, size := range slices.Backward(slices.Sorted(maps.Values(sizes))) {
		listed = append(listed, strconv.Itoa(size))
	}
	return fmt.Errorf("the graph is disconnected: it has %d parts, of sizes %v, and no path joins node %s to node %s",
		len(sizes), listed, datafile.Quote(nodes[0]), datafile.Quote(nodes[slices.Max(parts)]))
}

func (l *links) warn() {
	labels := l.nodes.Seen()
	l.warnOfAttributes()
	if l.zeros.Count > 0 {
		l.file.Warn(l.zeros.First(), "a weight of 0 is no link, so this pair is dropped (%d in all)", l.zeros.Count)
	}
	if l.loops.Count > 0 {
		l.file.Warn(l.loops.First(), "a self-loop is no link, so this one is dropped (%d in all)", l.loops.Count)
	}
	if l.weighted {
		l.file.Warn(0, "the weights are not used: every link counts alike, and the axis weights sets how nodes average")
	}
	if at := slices.IndexFunc(l.edges, func(e network.Edge) bool { return !l.given[network.Edge{e[1], e[0]}] }); at >= 0 {
		l.file.Warn(0, "the graph is directed: %s links to %s, but not back; every link is used in both directions",
			datafile.Quote(labels[l.edges[at][0]]), datafile.Quote(labels[l.edges[at][1]]))
	}
	name := slices.IndexFunc(labels, func(label string) bool { return !datafile.IsWhole(label) })
	if name >= 0 && slices.ContainsFunc(labels, datafile.IsWhole) {
		l.file.Warn(0, "the name %s stands among node numbers, so all nodes are numbered by first appearance",
			datafile.Quote(labels[name]))
	}
	spelling := map[string]string{}
	for _, label := range labels {
		if other, twice := spelling[strings.ToLower(label)]; twice {
			l.file.Warn(0, "%q and %q are taken for two nodes; spell them alike if they are one", other, label)
		}
		spelling[strings.ToLower(label)] = label
	}
}
