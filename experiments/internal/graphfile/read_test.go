package graphfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/theory/network"
)

// paw is a triangle with a tail.
const paw = "[[0 1] [0 2] [1 2] [2 3]]"

// sample is a file, the labels of its nodes, and a part of each warning.
type sample struct{ text, nodes, warnings string }

const (
	fromOne = "1 2 3 4"
	named   = "gate hall roof mast"
	unused  = "the weights are not used"
)

var edgeLists = []sample{
	{"gate hall {}\ngate roof {}\nhall roof {}\nroof mast {}\n", named, ""},
	{"gate hall\ngate roof\nhall roof\nroof mast\n", named, ""},
	{"gate hall 0,5\ngate roof 2\nhall roof 1,5\nroof mast 1\n", named, unused},
	{"a b\na c\nb c\nc d\n", "a b c d", ""},
	{"a,b\ngate,hall\ngate,roof\nhall,roof\nroof,mast\n", named, ""},
	{"Links on the farm\nstart,end\ngate,hall\ngate,roof\nhall,roof\nroof,mast\n", named, ":2: this line is taken for a header"},
	{"source,target\nsource,x\nsource,target 2\nx,target 2\ntarget 2,y\n", "source x target 2 y", ""},
	{",source,target,weight\n0,main gate,hall,0.5\n1,main gate,roof,\n2,hall,roof,1\n3,roof,mast,1\n", "main " + named, unused},
	{",0,1\n0,gate,hall\n1,gate,roof\n2,hall,roof\n3,roof,mast\n", named, ""},
	{",0,1,2\n0,1,2,5\n1,1,3,5\n2,2,3,5\n3,3,4,5\n", fromOne, unused},
	{"0,1\ngate,hall\ngate,roof\nhall,roof\nroof,mast\n", named, ""},
	{"\"\",\"V1\",\"V2\"\n\"1\",\"gate\",\"hall\"\n\"2\",\"gate\",\"roof\"\n\"3\",\"hall\",\"roof\"\n\"4\",\"roof\",\"mast\"\n", named, ""},
	{"(0, 0) (0, 1) {}\n(0, 0) (1, 0) {}\n(0, 1) (1, 0) {}\n(1, 0) (1, 1) {}\n", "(0, 0) (0, 1) (1, 0) (1, 1)", ""},
	{"sink 1\nsink 2\n1 2\n2 3\n", "sink 1 2 3", `the name "sink" stands among node numbers`},
	{"a A\na b\nA b\nb c\n", "a A b c", `"a" and "A" are taken for two nodes`},
	{"30 100000000000000000000\n20 30\n9 20\n9 30\n", "9 20 30 100000000000000000000", ""},
	{"\t1\t2\n\t1\t3\n2\t3\n\t\t3\t4\n", fromOne, ""},
	{"instance,topology,source,target\n,custom,1,2\n,custom,1,3\n,custom,2,3\n,custom,3,4\n", fromOne, `not used: "instance", "topology"`},
	{"% sym unweighted\n% 4 4 4\n1 2\n1 3 % a remark\n2 3\n3 4\n", fromOne, ""},
	{"% asym positive\n1 2\t1 10\n1 3 5\t20\n2 3 1 30\n3 4 1 40\n", fromOne, `not used: 4|` + unused + "|1 links to 2, but not back"},
	{"# Nodes: 4 Edges: 5\n# FromNodeId\tToNodeId\n0\t1\n0\t2\n1\t2\n2\t2\n2\t3\n", "0 1 2 3", ":6: a self-loop is no link"},
	{"source,target,weight\n1,2,1\n1,3,1\n1,4,0\n2,3,1\n2,4,0.0\n3,4,1\n", fromOne, ":4: a weight of 0 is no link, so this pair is dropped (2 in all)|" + unused},
	{" 1 1 0.0\n 1 2 0.7\n 1 3 0.7\n 1 4 0.0\n 2 3 0.7\n 3 2 0.0\n 3 4 0.7\n", fromOne, "(3 in all)|" + unused},
	{"0 1 {'weight': 0.3}\n0 2 {}\n1 2 {}\n0 3 {'k': 2, 'weight': np.float64(0.0)}\n2 3 {}\n", "0 1 2 3", `not used: "k"|:4: a weight of 0|` + unused},
	{"0,1,{'metres': 7}\n0,2,{}\n1,2,{}\n2,3,{}\n", "0 1 2 3", `not used: "metres"`},
	{"from,to,delay\n1,2,0\n1,3,0\n2,3,5\n3,4,1\n", fromOne, "pairs where it is 0 are links too (2 in all)"},
	{"0 1 {'prr': 0.3}\n0 2 {}\n1 2 {}\n0 3 {'prr': 0}\n2 3 {}\n", "0 1 2 3", ":4: a weight of 0|" + unused},
	{"1 2\n1 3\n#1 4\n# 2 4\n%2 4\n#by me\n2 3\n3 4\n", fromOne, "skipped lines 3, 5: taken for a comment"},
	{"source,target,weight\n(id),(id),(dB)\n1,2,3\n1,3,3\n2,3,3\n3,4,3\n", fromOne, unused},
	{"a,b\na,c\nb,c\nc,#4\n", "a b c #4", ""},
	{"\"#1\",b\n\"#1\",c\nb,c\nc,d\n", "#1 b c d", ""},
	{"line,bus_to,bus_from\nx,1,2\ny,1,3\nz,2,3\nw,3,4\n", fromOne, `not used: "line"`},
	{"X,Y,weight\n1,2,1\n1,3,1\n2,3,1\n3,4,1\n", fromOne, unused},
	{"X,x,y\n3,1,2\n1,1,3\n9,2,3\n4,3,4\n", fromOne, ""},
	{"id,start,end,weight\n7,1,2,1\n5,1,3,1\n6,2,3,1\n8,3,4,1\n", fromOne, unused},
	{",neighbour,weight\n1,2,1\n1,3,1\n2,3,1\n3,4,1\n", fromOne, unused},
	{"e 1 2\ne 1 3\ne 2 3\ne 3 4\n", fromOne, `"e" is taken for a keyword`},
	{"link gate hall\nlink gate roof\nlink hall roof\nlink roof mast\n", named, "a keyword"},
	{"noise\t0\t-105.0\t4.0\ngain\t0\t1\t-60\ngain\t0\t2\t-61.5\ngain\t1\t2\t-70\ngain\t2\t3\t-70\nnoise\t1\t-104\t4\n", "0 1 2 3",
		`"gain" is taken for a keyword|` + unused},
	{"1,2;\n1,3;\n2,3;\n3,4;\n", fromOne, ""},
	{"((0, 0), 1) (2, 2)\n((0, 0), 1) c {'at': (1, 2)}\n(2, 2) c\nc f(x)\n", "((0, 0), 1) (2, 2) c f(x)", `not used: "at"`},
	{"4 4\n1 2\n1 3\n2 3\n3 4\n", fromOne, "taken for the counts"},
	{"4\n1 2\n1 3\n2 3\n3 4\n", fromOne, "taken for the counts"},
	{"4 4\ngate hall 0.5\ngate roof 1\nhall roof 1\nroof mast 1\n", named, "taken for the counts|" + unused},
	{"#prog\n# GMT Sun Dec 20 05:05:36 2026\n# \ngate hall roof\nhall roof\nroof mast\nmast\n", named, ""},
}

var matrices = []sample{
	{"0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n", fromOne, ""},
	{"Our four nodes\n0 2.5e-01 1 0\n2.5e-01 0 1 0\n1 1 0 3\n0 0 3 0\n", fromOne, unused},
	{"1 1 1 0\n0 1 1 0\n0 0 1 1\n0 0 0 1\n", fromOne, "self-loop|but not back"},
	{",a,b,c,d\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n", "a b c d", ""},
	{"node;D;B;C;A\na;;1;1;\nb;;;1;1\nc;1;1;;1\nd;;;1;\n", "a b c d", ""},
	{",3,0,1,2\n3,0,0,0,1\n0,0,0,1,1\n1,0,1,0,1\n2,1,1,1,0\n", "0 1 2 3", ""},
	{"0,1,2,3\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n", "0 1 2 3", ""},
	{"gate,0,1,1,0\nhall,1,0,1,0\nroof,1,1,0,1\nmast,0,0,1,0\n", named, ""},
	{"\"V1\" \"V2\" \"V3\" \"V4\"\n\"1\" 0 1 1 0\n\"2\" 1 0 1 0\n\"3\" 1 1 0 1\n\"4\" 0 0 1 0\n", fromOne, ""},
	{"False,True,True,False\nTrue,False,True,False\nTrue,True,False,True\nFalse,False,True,False\n", fromOne, ""},
}

const banner = "%%MatrixMarket matrix "

var markets = []sample{
	{banner + "coordinate pattern symmetric\n%\n4 4 4\n2 1\n3 1\n3 2\n4 3\n", fromOne, ""},
	{banner + "coordinate real symmetric\n4 4 6\n1 1 2\n2 1 5E-1\n3 1 1\n3 2 1\n4 1 0\n4 3 1\n", fromOne, ":7: a weight of 0|:3: a self-loop|" + unused},
	{banner + "array integer symmetric\n4 4\n0\n1\n1\n0\n0\n1\n0\n0\n1\n0\n", fromOne, ""},
	{banner + "array real skew-symmetric\n4 4\n1\n1\n0\n1\n0\n1\n", fromOne, ""},
	{banner + "array real general\n4 4\n0\n1\n1\n0\n1\n0\n1\n0\n1\n1\n0\n1\n0\n0\n1\n0\n", fromOne, ""},
}

func graphMLOf(keys, body string) string {
	return "<?xml version='1.0' encoding='utf-16'?>\n<graphml xmlns='http://graphml.graphdrawing.org/xmlns'>" + keys + "<graph edgedefault='undirected'>\n" + body + "</graph></graphml>"
}

const (
	pawNodes = "<node id='n0'/><node id='n1'/><node id='n2'/><node id='n3'/>\n"
	pawEdges = "<edge source='n2' target='n3'/><edge source='n0' target='n1'/><edge source='n0' target='n2'/><edge source='n1' target='n2'/>\n"
)

var graphMLs = []sample{
	{graphMLOf("", pawNodes+pawEdges+"<x:node xmlns:x='x' id='far'/><edge xmlns:x='x' x:source='far' source='n0' target='n1'/>"),
		"n0 n1 n2 n3", ""},
	{graphMLOf("", pawNodes+strings.Replace(pawEdges, "/>", " directed='true'/>", 1)), "n0 n1 n2 n3", `"n2" links to "n3", but not`},
	{strings.Replace(graphMLOf("", pawNodes+strings.ReplaceAll(pawEdges, "/>", " directed='false'/>")), "'undirected", "'directed", 1),
		"n0 n1 n2 n3", ""},
	{graphMLOf("<key id='q' for='edge' attr.name='quality'><default>0</default></key>",
		pawNodes+strings.ReplaceAll(pawEdges, "/>", "><data key='q'>1</data></edge>")+"<edge source='n0' target='n3'/>"),
		"n0 n1 n2 n3", ":5: a weight of 0|" + unused},
	{graphMLOf("", pawEdges+pawNodes), "n0 n1 n2 n3", ""},
	{graphMLOf("<key id='d0' for='edge' attr.name='weight'/>", pawNodes+pawEdges+"<edge source='n0' target='n3'><data key='d0'>0.0</data></edge>"),
		"n0 n1 n2 n3", ":5: a weight of 0|" + unused},
	{graphMLOf("<key id='v' for='node' attr.name='name'/>", "<node id='n0'><data key='v'>gate</data></node><node id='n1'><data key='v'>hall</data></node>"+
		"<node id='n2'><data key='v'>roof</data></node><node id='n3'><data key='v'>mast</data></node>"+pawEdges), named, ""},
}

func check(t *testing.T, s sample, want string) {
	t.Helper()
	file := &datafile.File{Path: "g", Text: s.text}
	got, err := Read(file)
	if err != nil {
		t.Errorf("%.300q was refused: %v", s.text, err)
		return
	}
	graph, err := Graph(got.Edges)
	if err != nil || fmt.Sprint(graph.Edges()) != want || strings.Join(got.Namings[0].Nodes, " ") != s.nodes {
		t.Errorf("%.300q gave %v, %v; want the edges %s between %s", s.text, got, err, want, s.nodes)
	}
	if !slices.EqualFunc(file.Warnings, strings.FieldsFunc(s.warnings, func(c rune) bool { return c == '|' }), strings.Contains) {
		t.Errorf("%q warned %q, want %q", s.text, file.Warnings, s.warnings)
	}
}

func TestEveryFormatGivesTheSameGraph(t *testing.T) {
	for _, s := range slices.Concat(edgeLists, matrices, markets, graphMLs) {
		check(t, s, paw)
	}
}

func TestFilesThatCouldBeReadTwoWays(t *testing.T) {
	const path, triangle = "[[0 1] [1 2] [2 3]]", "[[0 1] [0 2] [1 2]]"
	for s, want := range map[sample]string{
		{"4 6\n1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n", fromOne, "taken for the counts"}:                                 "[[0 1] [0 2] [0 3] [1 2] [1 3] [2 3]]",
		{"4 3\n4 1\n1 2\n2 3\n", fromOne, `"4 3", is read as the edge 4–3, but it could be the counts of the 4`}: "[[0 1] [0 3] [1 2] [2 3]]",
		{"source target\n4 3\n4 1\n1 2\n2 3\n", fromOne, ""}:                                                     "[[0 1] [0 3] [1 2] [2 3]]",
		{"0,1\n1,2\n2,3\n", "0 1 2 3", "could be the header that pandas"}:                                        path,
		{"Sensor network\nSensor links\nleft,right\n1,2 # first\n2,3\n3,4\n", fromOne, ""}:                       path,
		{";V1;V2\n0;1;2\n1;1;3\n2;3;4\n", fromOne, ""}:                                                           "[[0 1] [0 2] [2 3]]",
		{"Network 1\nu type v\n1 lora 2\n2 wifi 3\n3 wifi 4\n", fromOne, `taken for a title|not used: "type"`}:   path,
		{"2,1\n2,0\n1,0\n", "0 1 2", ""}:                                                                         triangle,
		{"Network 1\n1 2\n2 3\n3 4\n", fromOne, "taken for a title"}:                                             path,
		{"0 1 1\n1 2 1\n2 3 2\n3 2 2\n", "0 1 2 3", unused}:                                                      path,
		{"1 2 1\n1 3 1\n2 3 1\n", "1 2 3", unused}:                                                               triangle,
		{"0 1 2\n1 0 3\n2 3 0\n", "1 2 3", unused}:                                                               triangle,
		{",0,1\n0,0,1\n1,1,2\n", "0 1 2", ""}:                                                                    "[[0 1] [1 2]]",
		{"% bip unweighted\n1 1\n2 1\n2 2\n", fromOne, "its 1 is node 3"}:                                        "[[0 2] [1 2] [1 3]]",
	} {
		check(t, s, want)
	}
}

func TestAPathIsNoStarAndAStarNoPath(t *testing.T) {
	const path, star, amongNumbers = "[[0 1] [1 2] [2 3]]", "[[0 1] [0 2] [0 3]]", unused + "|stands among node numbers"
	for s, want := range map[sample]string{
		{"x,y,weight\n1,2,1\n2,3,1\n3,4,1\n", fromOne, unused}:                               path,
		{"index,next,weight\n1,2,9\n2,3,9\n3,4,9\n", fromOne, unused}:                        path,
		{"link 1 2\nlink 2 3\nlink 3 4\n", fromOne, "a keyword"}:                             path,
		{"gain 2 1 -60\ngain 3 1 -60\ngain 4 1 -60\n", fromOne, "a keyword|" + unused}:       star,
		{"hears 1 2\nhears 2 3\nhears 3 4\n", fromOne, "a keyword"}:                          path,
		{"link 2 1\nlink 3 1\nlink 4 1\n", fromOne, "a keyword"}:                             star,
		{"sink 1 5\nsink 2 3\nsink 3 5\n", "sink 1 2 3", amongNumbers}:                       star,
		{"sink 1 10\nsink 2 10\nsink 3 10\n", "sink 1 2 3", amongNumbers}:                    star,
		{"sink 1 3\nsink 2 7\nsink 3 9\n", "sink 1 2 3", amongNumbers}:                       star,
		{"sink 1 2\nsink 2 3\nsink 3 0.5\n", "sink 1 2 3", amongNumbers}:                     star,
		{"sink 1 -60 5\nsink 2 -70 6\nsink 3 -60 7\n", "sink 1 2 3", "4|" + amongNumbers}:    star,
		{"gate hall 2\ngate roof 1\ngate mast 1\n", named, unused}:                           star,
		{"source target weight\nsink 1 2\nsink 2 3\nsink 3 4\n", "sink 1 2 3", amongNumbers}: star,
	} {
		check(t, s, want)
	}
}

func TestEveryReaderSaysWhatItFound(t *testing.T) {
	for text, want := range map[string]string{
		"Farm\nweight,to,from\n1,1,2\n1,1,3\n1,2,3\n1,3,4\n": `an edge list, with the nodes in columns "from" and "to" from line 3 on`,
		"e 1 2\ne 1 3\ne 2 3\ne 3 4\n":                       "an edge list, with the nodes in columns 2 and 3 from line 1 on",
		edgeLists[len(edgeLists)-1].text:                     "an adjacency list",
		matrices[3].text:                                     "an adjacency matrix, whose entries start in column 2 of line 2",
		markets[0].text:                                      "a MatrixMarket coordinate pattern symmetric matrix",
		graphMLs[0].text:                                     "GraphML",
	} {
		file := &datafile.File{Path: "g", Text: text}
		if _, err := Read(file); err != nil || file.Summary != "read 4 nodes and 4 edges from "+want {
			t.Errorf("%q gave %v and the summary %q, want 4 nodes and 4 edges from %s", text, err, file.Summary, want)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                                                 "has no edges",
		"graph [\n node [\n id 0\n ]\n]\n":                 "the GML format, which is not read; convert it with NetworkX",
		"<?xml version='1.0'?>\n<gexf>":                    "GEXF",
		"*Vertices 2\n*Edges\n1 2\n":                       "Pajek",
		"graph G {\n1 -- 2;\n}\n":                          "DOT",
		"{\"nodes\": []}":                                  "JSON",
		"p edge 3 2\ne 1 2\ne 1 3\n":                       "DIMACS",
		"gate hall\nroof mast\nx y":                        "it has 3 parts, of sizes 2, 2, 2",
		"gate hall\nhall roof\nx y":                        `2 parts, of sizes 3, 2, and no path joins node "gate" to node "x"`,
		"gain 1 2 -60\ngain 3 4 -60\n":                     "it has 2 parts",
		"x,y,metres\n1,2,5\n2,3,5\n3,4,5\n":                "name them source and target",
		"1 2 1.5\n2 3 0\n":                                 "rows of weight 0 are no links",
		strings.Repeat("1 2 ", 1<<19):                      "g:1: the line is longer than the limit",
		"2\n0\n":                                           "the row has no node",
		"1 2\n2 3.5\n":                                     "g:2: node = 3.5 is not a whole number",
		"1 2\n2 3\n3 4x\n":                                 `g:3: node = "4x" is not a whole number, as the other nodes are`,
		"1 -> 2\n2 -> 3\n":                                 "neither a number nor a name",
		"a,b\nb,c\nc,NA\n":                                 "marks a missing value",
		"main gate hall {}\nhall roof {}\n":                "if names hold spaces",
		"node 1 node 2\nnode 2 node 3\n":                   "if names hold spaces",
		"0,gate,hall\n1,gate,roof\n":                       "source and target",
		"0,1,1,0\n1,0,1,0\n1,1,0,1\n":                      "it has 3 rows and 4 columns",
		"0,1,1,0\n1,0,1\n1,1,0,1\n0,0,1,0\n":               "g:2: this looks like an adjacency matrix, but the row has 3 numbers",
		",a,b,c\na,0,1,1\nb,1,0,x\nc,1,1,0\n":              `g:3: entry 3 = "x" is not a number`,
		"NaN,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n":           "g:1: this looks like an adjacency matrix, but the row has 3 numbers for 4 columns",
		",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\nTotal,2,2,2\n": "make no square",
		",a,b,c\na,0,1,1\nb,1,0,1\nz,1,1,0\n":              "label both alike",

		banner + "coordinate pattern general\n3 3 3\n1 2\n2 3\n":  "declares 3 entries, but has 2",
		banner + "coordinate pattern general\n3 3 1\n1 2\n":       "no path joins node 1 to node 3",
		banner + "coordinate pattern general\n2 3 1\n1 2\n":       "2 rows and 3 columns",
		banner + "coordinate pattern general\n2 2 1\nx 1\n":       "g:3: row = x must be a whole number from 1",
		banner + "coordinate complex general\n2 2 1\n1 2 1 0\n":   "this kind of MatrixMarket",
		graphMLOf("", pawNodes+"<edge source='n0' target='n9'/>"): `g:4: the edge ends at "n9"`,
		graphMLOf("", pawNodes+pawEdges+"<node id='far'/>"):       `to node "far"`,
		graphMLOf("", pawNodes+pawEdges+"<hyperedge/>"):           "hyperedges",
		strings.TrimSuffix(graphMLOf("", pawNodes), "</graphml>"): "not valid GraphML",
	} {
		if _, err := Read(&datafile.File{Path: "g", Text: text}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.200q gave %v, want %s", text, err, want)
		}
	}
}

func TestTheLimitCountsDifferentEdges(t *testing.T) {
	l := newLinks(&datafile.File{Path: "g"})
	var err error
	for a := 0; err == nil; a++ {
		for b := 0; b < a && err == nil; b++ {
			err = cmp.Or(l.link(1, [2]int{a, b}), l.link(1, [2]int{b, a}))
		}
	}
	if len(l.edges) != network.MaxEdges || !strings.Contains(err.Error(), "limit of 1000000 edges") {
		t.Errorf("edges given both ways were refused after %d, with %v; want %d", len(l.edges), err, network.MaxEdges)
	}
	long := sample{"1 2\n1 3\n2 3\n" + strings.Repeat("\n", network.MaxEdges+2000) + "3 4\n", fromOne, ""}
	check(t, long, paw)
}

// fuzz holds that any text is refused with its file's name, or gives a
// connected graph with one label for each node.
func fuzz(f *testing.F, seeds []sample) {
	for _, s := range seeds {
		f.Add(s.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := Read(&datafile.File{Path: "g", Text: text})
		if err != nil {
			if located, ok := errors.AsType[*sheet.Error](err); !ok || located.File != "g" {
				t.Fatalf("%T does not name the file: %v", err, err)
			}
			return
		}
		graph, err := Graph(got.Edges)
		if err != nil || graph.Nodes() != len(slices.Compact(slices.Sorted(slices.Values(got.Namings[0].Nodes)))) {
			t.Fatalf("%q gave %v, %v; want a connected graph with a label for each node", text, got, err)
		}
	})
}

func FuzzNamedEdges(f *testing.F)   { fuzz(f, edgeLists) }
func FuzzMatrix(f *testing.F)       { fuzz(f, matrices) }
func FuzzMatrixMarket(f *testing.F) { fuzz(f, markets) }
func FuzzGraphML(f *testing.F)      { fuzz(f, graphMLs) }
