package results

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/chernoff/chernoff/experiments"
)

// identity is what, with a cell and a trial's number, determines the record.
type identity struct {
	SamplerVersion int   `json:"sampler_version"`
	Seed           int64 `json:"seed"`
	MaxSteps       int64 `json:"max_steps"`
	// Model is left out of the identity that the named models of a folder share.
	Model experiments.Model `json:"model,omitzero"`
}

func (m *Manifest) identity() identity { return m.identityWith(&m.Experiment.Model) }

func (m *Manifest) identityWith(model *experiments.Model) identity {
	return identity{m.SamplerVersion, m.Experiment.Seed, m.Experiment.MaxSteps, *model}
}

// digestOf hashes plain data that holds no NaN, which JSON always encodes.
func digestOf[T identity | experiments.Spec | cellIdentity](data T) string {
	raw, _ := json.Marshal(data)
	digest := sha256.Sum256(raw)
	return fmt.Sprintf("%x", digest[:12])
}

// cellIdentity adds what the folder as a whole leaves open.
type cellIdentity struct{ Identity, ProtocolVersion, PolicyVersion string }

// studyNamer gives cells their studies, and hashes each model only once.
type studyNamer struct {
	manifest *Manifest
	models   map[string]string
	studies  map[[3]string]string
}

func studyKey(cell *experiments.Cell) [3]string {
	return [3]string{cell.Model, cell.Protocol, cell.Policy}
}

func (n *studyNamer) studyOf(cell *Cell) string {
	key := studyKey(cell.Cell)
	if study, known := n.studies[key]; known {
		return study
	}
	if n.models[cell.Model] == "" {
		n.models[cell.Model] = digestOf(n.manifest.identityWith(cell.Experiment.ModelOf(&cell.Axes)))
	}
	study := n.models[cell.Model]
	protocol, _ := cell.Experiment.Spec.Declared.Protocol(cell.Protocol)
	policy, _ := cell.Experiment.Spec.Declared.Policy(cell.Policy)
	if protocol.Version != "" || policy.Version != "" {
		study = digestOf(cellIdentity{study, protocol.Version, policy.Version})
	}
	n.studies[key] = study
	return study
}

// Study returns a digest that is equal only for cells of the same seed, model,
// max_steps and sampler, and the same version of any user's protocol or policy.
// It starts with a letter, so that no spreadsheet takes it for a number.
func (c *Cell) Study() string { return "s" + c.study }

func differs[T comparable](name string, stored, given T) string {
	if stored == given {
		return ""
	}
	return fmt.Sprintf("%s is %v there and %v here", name, stored, given)
}

// difference names the first reason why a spec's trials cannot join the folder's.
func (m *Manifest) difference(spec *experiments.Spec, sampler int) string {
	reason := cmp.Or(
		differs("the sampler's version", m.SamplerVersion, sampler), differs("seed", m.Experiment.Seed, spec.Seed),
		differs("max_steps", m.Experiment.MaxSteps, spec.MaxSteps), m.schemaDifference(spec))
	for _, stored := range m.specs() {
		reason = cmp.Or(reason, modelDifference("model", &stored.Model, &spec.Model), stored.Declared.Conflict(&spec.Declared))
		for _, name := range slices.Sorted(maps.Keys(spec.Models)) {
			if model := stored.Models[name]; model != nil {
				reason = cmp.Or(reason, modelDifference("models."+name, model, spec.Models[name]))
			}
		}
	}
	if edges := m.edges(); reason == "" && len(edges) > 0 && len(spec.Edges) > 0 && !reflect.DeepEqual(edges, spec.Edges) {
		return "network.edges differs"
	}
	return reason
}

// schemaDifference keeps to the rule that all parts of a folder have the same columns.
func (m *Manifest) schemaDifference(spec *experiments.Spec) string {
	named, sweptThere, sweptHere := len(spec.Models) > 0, m.Experiment.UsesTrailingAxes(), spec.UsesTrailingAxes()
	switch {
	case named != (len(m.Experiment.Models) > 0):
		return "one has a lone [model], and the other has named models"
	case sweptThere && !sweptHere:
		return "its records have a column for the contrast, which this grid lacks; add contrast = 1"
	case !sweptThere && sweptHere:
		return "its records have no column for the contrast, and all parts of a folder share one schema"
	case named && spec.MostHypotheses() > m.llrColumns():
		return fmt.Sprintf("a model here has %d hypotheses, but the records there have llr columns for only %d, and all parts of a folder share one schema",
			spec.MostHypotheses(), m.llrColumns())
	}
	return ""
}

func (m *Manifest) llrColumns() int { return max(m.LLRColumns, m.Experiment.MostHypotheses()) }

func modelDifference(key string, stored, given *experiments.Model) string {
	reason := cmp.Or(
		differs(key+".family", stored.Family, given.Family),
		differs(key+".hypotheses", stored.Hypotheses, given.Hypotheses), differs(key+".actions", stored.Actions, given.Actions),
		differs("the number of sensors in the table of "+key, len(stored.Table), len(given.Table)),
		differs(key+".contrast", stored.Contrast, given.Contrast))
	if reason != "" {
		return reason
	}
	for l := range stored.Table {
		for i := range stored.Table[l] {
			for u, values := range stored.Table[l][i] {
				if other := given.Table[l][i][u]; !slices.Equal(values, other) {
					return fmt.Sprintf("%s's sensor %d, hypothesis %d, action %d has %v there and %v here", key, l+1, i+1, u+1, values, other)
				}
			}
		}
	}
	if !reflect.DeepEqual(stored.Actual, given.Actual) {
		return key + ".actual differs"
	}
	return ""
}
