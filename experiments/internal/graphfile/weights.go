package graphfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
)

// attribute is a column of an edge list, an entry of NetworkX's braces, or GraphML's data.
type attribute struct{ name, value string }

// weightName matches the names under which 0 means that there is no link.
var weightName = regexp.MustCompile(`(?i)^((edge|link)[ _.]?)?` +
	`(weights?|w|value|data|strength|capacity|quality|prr|pdr|delivery([ _.]?(rate|ratio))?|connected|adjacent|freq|v3|2)$`)

// attributeUse is what is known of the attributes with one name.
type attributeUse struct {
	name     string
	isWeight bool // by its name
	unused   bool // some edge did not take it for its weight
	zeros    datafile.Lines
}

func (l *links) useOf(name string) *attributeUse {
	const mostNames = 1 << 12
	use := l.uses[name]
	if use == nil {
		use = &attributeUse{name: strings.Clone(name), isWeight: weightName.MatchString(name)}
		if len(l.uses) < mostNames {
			l.uses[use.name], l.attributes = use, append(l.attributes, use)
		}
	}
	return use
}

// weigh returns 0 if an edge's attributes say that there is no link, and otherwise 1. Every
// format has the same rule: the weight is the attribute "weight", or the first of a like name.
func (l *links) weigh(line int, attributes []attribute) float64 {
	weight := slices.IndexFunc(attributes, func(a attribute) bool { return strings.EqualFold(a.name, "weight") })
	for k, a := range attributes {
		use := l.useOf(a.name)
		if weight < 0 && use.isWeight {
			weight = k
		}
		if k != weight {
			if use.unused = true; isZero(a.value) {
				use.zeros.Add(line, line)
			}
		}
	}
	if l.weighted = l.weighted || weight >= 0; weight >= 0 && isZero(attributes[weight].value) {
		return 0
	}
	return 1
}

func isZero(field string) bool {
	return datafile.Label(strings.TrimSuffix(field, "%")) == "0" || strings.EqualFold(field, "false")
}

// warnOfAttributes names the columns or attributes that were not used.
func (l *links) warnOfAttributes() {
	var others datafile.Labels
	for _, use := range l.attributes {
		switch {
		case use.unused && use.zeros.Count > 0 && !datafile.IsWhole(use.name):
			l.file.Warn(use.zeros.First(), "the edges' %.40q is not used, "+
				"so pairs where it is 0 are links too (%d in all); "+
				"call it weight to drop them", use.name, use.zeros.Count)
		case use.unused:
			others = append(others, use.name)
		}
	}
	if others != nil {
		l.file.Warn(0, "these columns or attributes of the edges are not used: %v", others)
	}
}

// dictionaryEntry matches a key and its value in the braces that NetworkX writes. NumPy may wrap the value in its type.
var dictionaryEntry = regexp.MustCompile(`[{,\s]['"]?([\w.]+|[^'"{}:,]+)['"]?\s*:\s*(?:np\.\w+\()?([^\s,)}]*)`)

func parseDictionary(text string) (attributes []attribute) {
	for _, entry := range dictionaryEntry.FindAllStringSubmatch(text, -1) {
		attributes = append(attributes, attribute{strings.TrimSpace(entry[1]), entry[2]})
	}
	return attributes
}
