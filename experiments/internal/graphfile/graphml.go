package graphfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/sheet"
)

// graphML reads a GraphML document as a stream, so that one beyond a limit is refused
// before it fills the memory. Edges may come before their nodes, so it makes two passes.
type graphML struct {
	*links
	decoder  *xml.Decoder
	space    string // the namespace of the root
	keys     []key
	declared []element // the nodes
}

// key declares an attribute. NetworkX declares one for each type of value.
type key struct{ id, domain, name, fallback string }

// element is a node or an edge.
type element struct {
	line  int
	start xml.StartElement
	data  map[string]string // by the id of their key
	drawn string            // the text that yEd shows on it
}

func (l *links) readGraphML() error {
	g := &graphML{links: l}
	l.format, l.dropsLoops = "GraphML", true
	if err := g.pass(g.readDeclaration); err != nil {
		return err
	}
	labels, err := g.nameNodes()
	if err != nil {
		return err
	}
	directed := false
	return g.pass(func(start xml.StartElement) error {
		switch start.Name.Local {
		case "graph":
			directed = g.attr(start, "edgedefault") == "directed"
			return nil
		case "edge":
			return g.readEdge(start, labels, directed)
		}
		return g.decoder.Skip()
	})
}

// pass gives visit each of GraphML's own elements. To leave out its children, visit reads past them.
func (g *graphML) pass(visit func(xml.StartElement) error) error {
	g.decoder = xml.NewDecoder(strings.NewReader(g.file.Text))
	g.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	inRoot, graphs := false, 0
	for {
		token, err := g.decoder.Token()
		switch token := token.(type) {
		case xml.StartElement:
			switch {
			case !inRoot:
				inRoot, g.space = true, token.Name.Space
			case !g.owns(token.Name):
				err = g.decoder.Skip()
			default:
				if token.Name.Local == "graph" {
					graphs++
				}
				err = visit(token)
			}
		case xml.EndElement:
			if token.Name.Local == "graphml" && graphs != 1 {
				return g.errorf(0, "the GraphML file holds %d graphs; save one in it", graphs)
			} else if token.Name.Local == "graphml" {
				return nil
			}
		}
		if _, located := errors.AsType[*sheet.Error](err); located {
			return err
		} else if err != nil {
			line, _ := g.decoder.InputPos()
			return g.errorf(line, "not valid GraphML: %.200v; save the file again", err)
		}
	}
}

// owns reports whether a name is GraphML's, and not that of some extension with the same spelling.
func (g *graphML) owns(name xml.Name) bool {
	return name.Space == "" || name.Space == g.space || strings.HasSuffix(name.Space, "graphml.graphdrawing.org/xmlns")
}

func (g *graphML) attr(start xml.StartElement, name string) string {
	at := slices.IndexFunc(start.Attr, func(a xml.Attr) bool { return a.Name.Local == name && g.owns(a.Name) })
	if at < 0 {
		return ""
	}
	return start.Attr[at].Value
}

const notFlat = "the GraphML file has hyperedges or graphs within nodes; save a flat graph, whose edges have two ends"

// readDeclaration collects the keys and the nodes.
func (g *graphML) readDeclaration(start xml.StartElement) error {
	const mostKeys = 1 << 12
	line, _ := g.decoder.InputPos()
	switch kind := start.Name.Local; {
	case kind == "graph":
		return nil
	case kind == "hyperedge":
		return g.errorf(line, notFlat)
	case kind == "key" && len(g.keys) == mostKeys:
		return g.errorf(line, "the GraphML file declares more than the limit of %d attributes; save it with fewer",
			mostKeys)
	case kind == "key":
		var content struct {
			Default string `xml:"default"`
		}
		err := g.decoder.DecodeElement(&content, &start)
		id := g.attr(start, "id")
		name := cmp.Or(g.attr(start, "attr.name"), id)
		g.keys = append(g.keys, key{id, g.attr(start, "for"), name, strings.TrimSpace(content.Default)})
		return err
	case kind == "node" && len(g.declared) == limits.Sensors:
		return g.tooManyNodes(line)
	case kind == "node":
		node, err := g.readElement(start)
		g.declared = append(g.declared, node)
		return err
	}
	return g.decoder.Skip()
}

// readElement reads on to the end of a node or an edge.
func (g *graphML) readElement(start xml.StartElement) (element, error) {
	e := element{start: start.Copy(), data: map[string]string{}}
	e.line, _ = g.decoder.InputPos()
	var open []xml.Name // the elements within it
	var key string      // of the last data
	for {
		token, err := g.decoder.Token()
		if err != nil {
			return e, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			isChild := len(open) == 0 && g.owns(token.Name)
			switch open = append(open, token.Name); {
			case isChild && token.Name.Local == "graph":
				return e, g.errorf(e.line, notFlat)
			case isChild && token.Name.Local == "data" && len(e.data) <= len(g.keys):
				key = g.attr(token, "key")
				e.data[key] = ""
			case token.Name.Local == "Label": // yEd Live's
				e.drawn = cmp.Or(e.drawn, g.attr(token, "Text"))
			}
		case xml.CharData:
			switch last := len(open) - 1; {
			case last < 0:
			case last == 0 && open[0].Local == "data" && g.owns(open[0]):
				e.data[key] += string(token)
			case open[last].Local == "NodeLabel" || open[last].Local == "Label.Text":
				e.drawn = cmp.Or(e.drawn, strings.TrimSpace(string(token)))
			}
		case xml.EndElement:
			if len(open) == 0 {
				return e, nil
			}
			open = open[:len(open)-1]
		}
	}
}

// attributesOf returns the attributes of a node or an edge that have a value, given or by default.
func (g *graphML) attributesOf(e element) (attributes []attribute) {
	var defaults []attribute
	for _, key := range g.keys {
		value, given := e.data[key.id]
		switch value = strings.TrimSpace(value); {
		case key.domain != e.start.Name.Local && key.domain != "all" && key.domain != "":
		case value != "":
			attributes = append(attributes, attribute{key.name, value})
		case !given && key.fallback != "":
			defaults = append(defaults, attribute{key.name, key.fallback})
		}
	}
	var names datafile.Index // several keys may have one name
	return slices.DeleteFunc(append(attributes, defaults...), func(a attribute) bool { return !names.AddNew(a.name) })
}

func (g *graphML) readEdge(start xml.StartElement, labels map[string]string, directed bool) error {
	edge, err := g.readElement(start)
	if err != nil {
		return err
	}
	var ends [2]string
	for k, end := range []string{"source", "target"} {
		id := g.attr(start, end)
		if ends[k] = labels[id]; ends[k] == "" {
			return g.errorf(edge.line, "the edge ends at %.40q, which is no node's id; "+
				"add that node, or correct the edge", id)
		}
	}
	if g.directed = directed; g.attr(start, "directed") != "" {
		g.directed = !isZero(g.attr(start, "directed"))
	}
	return g.add(edge.line, ends[0], ends[1], g.weigh(edge.line, g.attributesOf(edge)))
}
