package graphfile

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/sheet"
)

// Naming is one way in which a file calls its nodes. GraphML gives each an id, and perhaps a
// name (igraph), a label (Gephi), a text in its drawing (yEd), and attributes of the user's own.
type Naming struct {
	// Source says where the names stand, for a message. It is empty if the format has only one naming.
	Source string
	// Nodes are in the order of the numbers that the edges use.
	Nodes datafile.Labels
	// incidental says that the attribute is not meant for names, so it counts only if it holds just the sensors'.
	incidental bool
}

// repeated returns a name that two nodes have, if there is one.
func (n Naming) repeated() string {
	var seen datafile.Index
	for _, name := range n.Nodes {
		if !seen.AddNew(name) {
			return name
		}
	}
	return ""
}

const idSource = "their ids"

// generatedID matches the ids that a program makes up.
var generatedID = regexp.MustCompile(`^n?\d+$`)

// nameNodes adds the nodes under the names that suit them best, and returns the name
// of each id. Ids that were made up give way to the first other naming that has no repeats.
func (g *graphML) nameNodes() (map[string]string, error) {
	var ids datafile.Index
	byID := map[string]element{}
	for _, node := range g.declared {
		id := datafile.Label(strings.TrimSpace(g.attr(node.start, "id")))
		if id == "" || !ids.AddNew(id) {
			return nil, g.errorf(node.line, "the node %.40q has no id, or is given twice; "+
				"give each node an id of its own", id)
		}
		byID[id] = node
	}
	for k, id := range ids.Numbered() {
		g.declared[k] = byID[id]
	}
	g.collectNamings(ids.Numbered())
	if !slices.ContainsFunc(ids.Seen(), func(id string) bool { return !generatedID.MatchString(id) }) {
		at := 1 + slices.IndexFunc(g.namings[1:], func(n Naming) bool { return !n.incidental && n.repeated() == "" })
		g.namings[0], g.namings[at] = g.namings[at], g.namings[0]
	}
	labels := map[string]string{}
	for k, node := range g.declared {
		labels[g.attr(node.start, "id")] = g.namings[0].Nodes[k]
		if _, err := g.node(node.line, g.namings[0].Nodes[k]); err != nil {
			return nil, err
		}
	}
	return labels, nil
}

// collectNamings lists the ids, the usual places for a name, and then the other attributes.
// A node that has no such name goes by its id, as in Gephi.
func (g *graphML) collectNamings(ids datafile.Labels) {
	const drawnSource, usual = "the labels that yEd shows", 3
	sourceOf := func(name string) string { return "their attribute " + datafile.Quote(strings.ToLower(name)) }
	sources, names := []string{sourceOf("name"), sourceOf("label"), drawnSource}, map[string]datafile.Labels{}
	for k, node := range g.declared {
		found := []attribute{{drawnSource, node.drawn}}
		for _, a := range g.attributesOf(node) {
			found = append(found, attribute{sourceOf(a.name), a.value})
		}
		for _, a := range slices.Backward(found) { // of name and Name, the first counts
			if names[a.name] == nil {
				names[a.name], sources = slices.Clone(ids), append(sources, a.name)
			}
			names[a.name][k] = cmp.Or(datafile.Label(a.value), ids[k])
		}
	}
	g.namings = []Naming{{Source: idSource, Nodes: ids}}
	isDescription := func(name string) bool { return datafile.CheckLength("", name) != nil }
	for k, source := range sources {
		isKnown := slices.ContainsFunc(g.namings, func(n Naming) bool { return slices.Equal(n.Nodes, names[source]) })
		if names[source] != nil && !isKnown && !slices.ContainsFunc(names[source], isDescription) {
			g.namings = append(g.namings, Naming{source, names[source], k >= usual})
		}
	}
}

// NamesFor returns the names by which the nodes are matched to some sensors, or with nil
// to none. It adds to the file's summary which naming it took.
func (n *Network) NamesFor(sensors datafile.Labels, file *datafile.File) (datafile.Labels, error) {
	chosen := n.namingFor(sensors)
	if twice := chosen.repeated(); twice != "" {
		return nil, sheet.Errorf(file.Path, 0, "the nodes have the sensors' names in %s, but two are called %s; "+
			"give each a name of its own", chosen.Source, datafile.Quote(twice))
	}
	if chosen.Source != "" {
		file.Summary += ", whose nodes are known by " + chosen.Source
	}
	return chosen.Nodes, nil
}

// namingFor returns the naming that has the most of the sensors' names, and of equals the first.
// Numbers coincide too easily, so they count only if every node has a sensor's.
func (n *Network) namingFor(sensors datafile.Labels) Naming {
	best, most := n.Namings[0], 0
	for _, naming := range n.Namings {
		known := len(sensors) - len(naming.Nodes.Lacks(sensors))
		isExact := known == len(naming.Nodes) && (!naming.incidental || !sensors.Counted())
		if known > most && (isExact || !sensors.Whole() && !naming.incidental) {
			best, most = naming, known
		}
	}
	ids := slices.IndexFunc(n.Namings, func(naming Naming) bool { return naming.Source == idSource })
	if most == 0 && !sensors.Whole() && !best.Nodes.Whole() { // the labels describe the nodes, but do not name the sensors
		return n.Namings[max(ids, 0)]
	}
	return best
}
