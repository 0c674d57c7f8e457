package results

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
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

// knows reports whether a part may be of the folder's study. A part has the study of a lone [model], which may
// have got a name since, or the one that named models share.
func (n *studyNamer) knows(study string) bool {
	return study == digestOf(n.manifest.identityWith(&experiments.Model{})) ||
		slices.Contains(slices.Collect(maps.Values(n.models)), study)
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
