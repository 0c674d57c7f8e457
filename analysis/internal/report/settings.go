package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/chernoff/chernoff/experiments"
)

// mostNumbers is the size from which a table or a list of edges is not shown.
const mostNumbers = 1000

// settingsOf writes each key, model and block of a spec on a line, with its value as JSON.
func settingsOf(spec experiments.Spec) string {
	shortened := len(spec.Edges) > mostNumbers
	if shortened {
		spec.Edges = nil
	}
	shorten := func(m experiments.Model) *experiments.Model {
		large := len(m.Table)*m.Hypotheses*m.Actions*max(len(spec.Models), 1) > mostNumbers
		if large {
			m.Table, shortened = nil, true
		}
		if m.Actual != nil && (large || m.Actual.Rows != nil) {
			m.Actual, shortened = new(experiments.Actual), true
		}
		return &m
	}
	models := map[string]*experiments.Model{}
	for name, m := range spec.Models {
		models[name] = shorten(*m)
	}
	spec.Model, spec.Models, spec.Name, spec.Title = *shorten(spec.Model), models, "", ""

	var lines []string
	for _, entry := range entriesOf(spec) {
		switch entry.key {
		case "name":
		case "grid", "models":
			lines = append(lines, entry.key+":")
			for _, inner := range entriesOf(entry.value) {
				lines = append(lines, "  "+inner.String())
			}
		default:
			lines = append(lines, entry.String())
		}
	}
	if shortened {
		lines = append(lines, "(Long tables, measurements and edges are in manifest.json.)")
	}
	return strings.Join(lines, "\n")
}

// entry is a member of a JSON object, or with no key an element of an array.
type entry struct {
	key   string
	value json.RawMessage
}

func entriesOf[T experiments.Spec | json.RawMessage](whole T) (entries []entry) {
	text, _ := json.Marshal(whole) // plain data, so neither this nor the decoding fails
	decoder := json.NewDecoder(bytes.NewReader(text))
	opening, _ := decoder.Token()
	for decoder.More() {
		var e entry
		if opening == json.Delim('{') {
			key, _ := decoder.Token()
			e.key = fmt.Sprint(key)
		}
		_ = decoder.Decode(&e.value)
		entries = append(entries, e)
	}
	return entries
}

func (e entry) String() string {
	text := strings.NewReplacer(",", ", ", `":`, `": `).Replace(string(e.value))
	if e.key == "" {
		return text
	}
	return e.key + ": " + text
}
