package graphfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
)

// graphML is the part of a GraphML document that gives a graph.
type graphML struct {
	Keys []struct {
		ID      string `xml:"id,attr"`
		For     string `xml:"for,attr"`
		Name    string `xml:"attr.name,attr"`
		Default string `xml:"default"`
	} `xml:"key"`
	Graphs []struct {
		EdgeDefault string     `xml:"edgedefault,attr"`
		Nodes       []element  `xml:"node"`
		Edges       []element  `xml:"edge"`
		Hyperedges  []struct{} `xml:"hyperedge"`
	} `xml:"graph"`
}

// element is a node or an edge.
type element struct {
	line   int
	ID     string     `xml:"id,attr"`
	Source string     `xml:"source,attr"`
	Target string     `xml:"target,attr"`
	Nested []struct{} `xml:"graph"`
	Data   []struct {
		Key   string `xml:"key,attr"`
		Value string `xml:",chardata"`
	} `xml:"data"`
}

// UnmarshalXML notes the element's line.
func (e *element) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	type plain element
	e.line, _ = d.InputPos()
	return d.DecodeElement((*plain)(e), &start)
}

// attribute returns a function that gives an element's value of the attribute
// with a name. NetworkX declares one key for each type of value.
func (g *graphML) attribute(domain, name string) func(element) string {
	var fallback string
	keys := map[string]bool{}
	for _, key := range g.Keys {
		if strings.EqualFold(cmp.Or(key.Name, key.ID), name) && slices.Contains([]string{domain, "all", ""}, key.For) {
			keys[key.ID], fallback = true, cmp.Or(fallback, key.Default)
		}
	}
	return func(e element) string {
		for _, data := range e.Data {
			if keys[data.Key] {
				return strings.TrimSpace(data.Value)
			}
		}
		return strings.TrimSpace(fallback)
	}
}

func (l *links) readGraphML() error {
	var document graphML
	decoder := xml.NewDecoder(strings.NewReader(l.file.Text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	if err := decoder.Decode(&document); err != nil {
		line, _ := decoder.InputPos()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			err = errors.New(syntax.Msg)
		}
		return l.errorf(line, "not valid GraphML: %.200v; save the file again", err)
	}
	if len(document.Graphs) != 1 {
		return l.errorf(0, "the GraphML file holds %d graphs; save one in it", len(document.Graphs))
	}
	graph := document.Graphs[0]
	if len(graph.Hyperedges) > 0 || slices.ContainsFunc(graph.Nodes, func(node element) bool { return len(node.Nested) > 0 }) {
		return l.errorf(0, "the GraphML file has hyperedges or graphs within nodes; save a flat graph, whose edges have two ends")
	}
	l.dropsLoops, l.directed = true, graph.EdgeDefault == "directed"
	labels, err := l.declareNodes(graph.Nodes, document.attribute("node", "name"))
	if err != nil {
		return err
	}
	weightOf := document.attribute("edge", "weight")
	for _, edge := range graph.Edges {
		for _, end := range []string{edge.Source, edge.Target} {
			if labels[end] == "" {
				return l.errorf(edge.line, "the edge ends at %.40q, which is no node's id; add that node, or correct the edge", end)
			}
		}
		weight := 1.0
		if given := weightOf(edge); given != "" {
			if l.weighted = true; isZero(given) {
				weight = 0
			}
		} else if len(edge.Data) > 0 && !l.weighted {
			l.file.Warn(0, "%s", attributesUnused)
		}
		if err := l.add(edge.line, labels[edge.Source], labels[edge.Target], weight); err != nil {
			return err
		}
	}
	return nil
}

// generatedID matches the ids that igraph makes up. It keeps a node's name in an attribute.
var generatedID = regexp.MustCompile(`^n\d+$`)

// declareNodes adds the nodes in their order, and returns the label of each id.
func (l *links) declareNodes(nodes []element, nameOf func(element) string) (map[string]string, error) {
	byName := !slices.ContainsFunc(nodes, func(node element) bool { return !generatedID.MatchString(node.ID) || nameOf(node) == "" })
	labels := map[string]string{}
	for _, node := range nodes {
		label := node.ID
		if byName {
			label = nameOf(node)
		}
		label = datafile.Label(strings.TrimSpace(label))
		if label == "" || l.nodes.Has(label) || labels[node.ID] != "" {
			return nil, l.errorf(node.line, "the node %.40q is unnamed or given twice; give each node an id and a name of its own", label)
		}
		if _, err := l.node(node.line, label); err != nil {
			return nil, err
		}
		labels[node.ID] = label
	}
	return labels, nil
}
