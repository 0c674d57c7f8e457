package results

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"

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

// nameStudies gives each cell its study, and hashes each model only once. A part is written with the study of a
// lone [model], which may have got a name since, or else with the one that named models share.
func (r *Run) nameStudies() {
	r.partStudies = map[string]bool{digestOf(r.Manifest.identityWith(&experiments.Model{})): true}
	ofModel, known := map[string]string{}, map[[3]string]string{}
	for _, cell := range r.all {
		if ofModel[cell.Model] == "" {
			ofModel[cell.Model] = digestOf(r.Manifest.identityWith(cell.Experiment.ModelOf(&cell.Axes)))
			r.partStudies[ofModel[cell.Model]] = true
		}
		key := [3]string{cell.Model, cell.Protocol, cell.Policy}
		if known[key] == "" {
			known[key] = ofModel[cell.Model]
			protocol, _ := cell.Experiment.Spec.Declared.Protocol(cell.Protocol)
			policy, _ := cell.Experiment.Spec.Declared.Policy(cell.Policy)
			if protocol.Version != "" || policy.Version != "" {
				known[key] = digestOf(cellIdentity{known[key], protocol.Version, policy.Version})
			}
		}
		cell.study = known[key]
	}
}

// Study returns a digest that is equal only for cells of the same seed, model,
// max_steps and sampler, and the same version of any user's protocol or policy.
// It starts with a letter, so that no spreadsheet takes it for a number.
func (c *Cell) Study() string { return "s" + c.study }
