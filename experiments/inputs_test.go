package experiments

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
)

func readInput(t *testing.T, name string) string {
	t.Helper()
	raw, err := os.ReadFile(filepath.Join("testdata", "inputs", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(raw)
}

func TestGraphsAsPeopleBringThem(t *testing.T) {
	const paw = "[[1 2] [1 3] [2 3] [3 4]]" // a triangle with a tail
	for name, want := range map[string]struct{ edges, warning string }{
		"matrix.csv": {paw, "[]"}, "matrix-labelled.csv": {paw, "[]"}, "matrix-market.mtx": {paw, "[]"},
		"graph.graphml": {paw, "[]"}, "percent-comments.txt": {paw, "[]"}, "indented.txt": {paw, "[]"},
		"names.txt": {paw, "[]"}, "tuples.txt": {paw, "[]"}, "hash-in-names.csv": {paw, "[]"},
		"x-and-y.csv":            {paw, "the weights are not used"},
		"keyword.txt":            {paw, `"link" is taken for a keyword`},
		"gaps.txt":               {paw, "numbered 1 to 4"},
		"zero-weights.csv":       {paw, "a weight of 0"},
		"delivery-rates.txt":     {paw, "a weight of 0"},
		"delivery-rates.graphml": {paw, "a weight of 0"},
		"unused-weights.txt":     {paw, "the weights are not used"},
		"node-labels.graphml":    {paw, `known by their attribute "label"`},
		"branches.txt":           {paw, `"r" is not used, so pairs where it is 0 are links`},
		"branches.csv":           {paw, `"R" is not used, so pairs where it is 0 are links`},
		"count-line.txt":         {"[[1 2] [1 3] [1 4] [2 3] [2 4] [3 4]]", "taken for the counts"},
		"count-line-or-edge.txt": {"[[1 2] [1 7] [2 3] [3 4] [4 5] [5 6] [6 7]]", "could be the counts"},
	} {
		e := mustLoad(t, withEdges, readInput(t, name))
		if fmt.Sprint(e.Spec.Edges) != want.edges || !strings.Contains(fmt.Sprint(e.Warnings, e.Notes), want.warning) {
			t.Errorf("%s gave the edges %v and the warnings %q; want %+v", name, e.Spec.Edges, e.Warnings, want)
		}
	}
	for name, want := range map[string]string{"other-format.gml": "the GML format", "four-parts.csv": "4 parts, of sizes 4, 2, 2, 2"} {
		if _, err := loadFiles(t, withEdges, readInput(t, name)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gave the error %v; want %s", name, err, want)
		}
	}
}

func TestSensorsAsPeopleBringThem(t *testing.T) {
	const want = "[[[[0.3]] [[0.7]]] [[[0.2]] [[0.4]]]]"
	for _, name := range []string{"sensors-from-zero.csv", "sensors-named.csv", "sensors-one-action.csv"} {
		if got := fmt.Sprint(mustLoad(t, withSensors, readInput(t, name)).Spec.Model.Table); got != want {
			t.Errorf("%s gave the table %s, want %s", name, got, want)
		}
	}
}

// starOf returns GraphML in which the first node is linked to the other two. Each
// node's data are written by a format, which is given its name.
func starOf(key, format string, ids, names [3]string) string {
	text := `<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">` +
		key + `<graph edgedefault="undirected">`
	for k, id := range ids {
		text += fmt.Sprintf(`<node id="%s"><data key="k">`+format+`</data></node>`, id, names[k])
	}
	return text + fmt.Sprintf(`<edge source="%s" target="%s"/><edge source="%[1]s" target="%[3]s"/></graph></graphml>`,
		ids[0], ids[1], ids[2])
}

const labelKey = `<key id="k" for="node" attr.name="label"/>`

func TestGraphMLNodesAreMatchedByWhatNamesTheSensors(t *testing.T) {
	const (
		nameKey       = `<key id="k" for="node" attr.name="name"/>`
		ownKey        = `<key id="k" for="node" attr.name="mote" attr.type="string"/>`
		drawingKey    = `<key id="k" for="node" yfiles.type="nodegraphics"/>`
		drawing       = `<y:ShapeNode><y:Fill/><y:NodeLabel>%s<y:LabelModel/></y:NodeLabel></y:ShapeNode>`
		eastInMiddle  = "[[1 3] [2 3]]"
		northInMiddle = "[[1 2] [1 3]]"
	)
	numbers, generated := [3]string{"0", "1", "2"}, [3]string{"n0", "n1", "n2"}
	names, descriptions := [3]string{"East", "north", "west"}, [3]string{"a roof", "a wall", "a pole"}
	for writer, c := range map[string]struct{ graph, edges, said string }{
		"Gephi":            {starOf(labelKey, "%s", numbers, names), eastInMiddle, `by their attribute "label"`},
		"Gephi, named ids": {starOf(labelKey, "%s", descriptions, names), eastInMiddle, `by their attribute "label"`},
		"igraph":           {starOf(nameKey, "%s", generated, names), eastInMiddle, `by their attribute "name"`},
		"yEd":              {starOf(drawingKey, drawing, generated, names), eastInMiddle, "by the labels that yEd shows"},
		"NetworkX":         {starOf(labelKey, "%s", names, descriptions), eastInMiddle, "by their ids"},
		"no shared name":   {starOf(labelKey, "%s", numbers, descriptions), northInMiddle, "taken in this order"},
		"own attribute":    {starOf(ownKey, "%s", numbers, names), eastInMiddle, `by their attribute "mote"`},
		"own, in part":     {starOf(ownKey, "%s", numbers, [3]string{"east", "south", "west"}), northInMiddle, "by their ids"},
		"classes":          {starOf(labelKey, "%s", names, [3]string{"x", "x", "y"}), eastInMiddle, "by their ids"},
		"a repeated name":  {starOf(labelKey, "%s", numbers, [3]string{"east", "east", "west"}), "", `two are called "east"`},
		"a misspelt name":  {starOf(labelKey, "%s", numbers, [3]string{"east", "nroth", "west"}), "", `"nroth" is no sensor`},
	} {
		e, err := loadNamed(t, modelAndGraph, compass, c.graph)
		edges, said := "", fmt.Sprint(err)
		if err == nil {
			edges, said = fmt.Sprint(e.Spec.Edges), fmt.Sprint(e.Warnings, e.Notes)
		}
		if edges != c.edges || !strings.Contains(said, c.said) {
			t.Errorf("%s: got the edges %s and the message %s; want %s and %s", writer, edges, said, c.edges, c.said)
		}
	}
}

func TestGraphMLIsReadInTheEncodingThatItDeclares(t *testing.T) {
	for _, c := range []struct {
		declared string
		code     encoding.Encoding
		name     string
	}{
		{"windows-1251", charmap.Windows1251, "Север"}, {"koi8_r", charmap.KOI8R, "Север"},
		{"ISO-8859-2", charmap.ISO8859_2, "Łódź"}, {"Shift_JIS", japanese.ShiftJIS, "北門"},
		{"latin-1", charmap.ISO8859_1, "café"}, {"ISO-8859-1", encoding.Nop, "café"},
	} {
		graph := starOf(labelKey, "%s", [3]string{"0", "1", "2"}, [3]string{c.name, "b", "c"})
		saved, _ := c.code.NewEncoder().String(`<?xml version="1.0" encoding="` + c.declared + `"?>` + graph)
		if got := mustLoad(t, withEdges, saved).Spec.Names[0].Labels[0]; got != c.name {
			t.Errorf("in %s the first node is called %q, want %q", c.declared, got, c.name)
		}
	}
}

func TestRecordedRowsAreReadAsFitReadsThem(t *testing.T) {
	const header, rows = "east,hypothesis,north,west\n", "1,on,0,0\n0,off,0,1\n1,on,1,0\n"
	for text, warning := range map[string]string{
		"Model,DL\nGain,1,2,3\n" + header + "V,,V,V\n" + rows:                           "[]",
		header + "1,on,0,0\n0,off,0,1\nwest,north,hypothesis,east\n0,1,on,1\n":          "[]",
		header + "\"1\",1,on,0,0\n\"2\",0,off,0,1\n\"3\",TRUE,on,1,FALSE\n":             "[]",
		"# " + strings.ReplaceAll(header+rows, ",", " "):                                "[]",
		"east,hypothesis,north,west,note\n1,on,0,0,\"wet\nday\"\n0,off,0,1\n1,on,1,0\n": `"note" is not used`,
		header + rows + "#1,off,1,1\n":                                                  "skipped line 5: a comment, though",
		header + rows + "1,,1,1\n":                                                      "skipped line 5: a missing label",
		"@relation r\n@attribute east real\n@attribute 'hypothesis' {on,off}\n" +
			"@attribute north real\n@attribute west real\n@data\n" + strings.ReplaceAll(rows, "on", "'on'"): "[]",
	} {
		e, err := loadNamed(t, withRows, compass, text)
		if err != nil {
			t.Errorf("%q was refused: %v", text, err)
			continue
		}
		const want = "[[0 1 0] [0 0 1 1 0 1]]"
		if got := fmt.Sprint(e.Spec.Model.Actual.Rows); got != want || !strings.Contains(fmt.Sprint(e.Warnings), warning) {
			t.Errorf("%q gave the rows %s and the warnings %q; want %s and %s", text, got, e.Warnings, want, warning)
		}
	}
}
