package results

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/chernoff/chernoff/experiments"
)

// FormatVersion numbers the layout of a run folder and the schema of its records.
const FormatVersion = 1

// The entries of a run folder.
const (
	manifestFile = "manifest.json"
	trialsDir    = "trials"
	receiptsDir  = "receipts"
	instancesDir = "instances"
	setAsideDir  = "set-aside"
	locksDir     = ".locks"
)

// Manifest says what a run folder holds, and how it was made.
type Manifest struct {
	FormatVersion  int `json:"format_version"`
	SamplerVersion int `json:"sampler_version"`
	// ProducedBy lists each build that has written to the folder, in order.
	ProducedBy []Program        `json:"produced_by"`
	Experiment experiments.Spec `json:"experiment"`
	// Earlier holds past experiments with cells that the present one lacks.
	// Their trials are kept.
	Earlier []experiments.Spec `json:"earlier_experiments,omitempty"`
}

// IsRun reports whether a folder has a manifest.
func IsRun(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, manifestFile))
	return err == nil
}

func folderError(path, format string, args ...any) error {
	return &experiments.Error{File: path, Problem: fmt.Sprintf(format, args...)}
}

// ReadManifest returns a folder's manifest, without looking at its trials.
func ReadManifest(dir string) (*Manifest, error) {
	path := filepath.Join(dir, manifestFile)
	raw, err := os.ReadFile(path)
	if err != nil {
		if info, statErr := os.Stat(dir); errors.Is(err, fs.ErrNotExist) || statErr == nil && !info.IsDir() {
			return nil, folderError(dir, "not a run folder, since it has no %s; give the folder that `chernoff run` wrote", manifestFile)
		}
		return nil, err
	}
	if pointer := pointerIn(raw); pointer != nil {
		return nil, folderError(path, "%v", pointer)
	}
	// The version comes first: a later format may not fit the rest.
	var head struct {
		FormatVersion int `json:"format_version"`
	}
	manifest := new(Manifest)
	if err = json.Unmarshal(raw, &head); head.FormatVersion > FormatVersion {
		return nil, folderError(path, "the folder has format version %d, newer than the %d that this release reads; upgrade chernoff",
			head.FormatVersion, FormatVersion)
	}
	if err == nil {
		err = json.Unmarshal(raw, manifest)
	}
	if err == nil && manifest.FormatVersion < 1 {
		err = errors.New("no format_version")
	}
	if err != nil {
		return nil, folderError(path, "the manifest is damaged (%v); restore it, or run the experiment into a new folder and copy trials/ there", err)
	}
	return manifest, nil
}

func (m *Manifest) write(dir string) error {
	raw, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return writeAtomically(filepath.Join(dir, manifestFile), "", writeBytes(append(raw, '\n')))
}

// identity is what, with a cell and a trial's number, determines the record.
type identity struct {
	SamplerVersion int               `json:"sampler_version"`
	Seed           int64             `json:"seed"`
	MaxSteps       int64             `json:"max_steps"`
	Model          experiments.Model `json:"model"`
}

func (m *Manifest) identity() identity {
	return identity{m.SamplerVersion, m.Experiment.Seed, m.Experiment.MaxSteps, m.Experiment.Model}
}

// digestOf hashes plain data that holds no NaN, which JSON always encodes.
func digestOf[T identity | experiments.Spec](data T) string {
	raw, _ := json.Marshal(data)
	digest := sha256.Sum256(raw)
	return fmt.Sprintf("%x", digest[:12])
}

func (m *Manifest) specs() []experiments.Spec {
	return append([]experiments.Spec{m.Experiment}, m.Earlier...)
}

// edges returns the custom graph of any of the folder's experiments.
func (m *Manifest) edges() [][2]int {
	for _, spec := range m.specs() {
		if len(spec.Edges) > 0 {
			return spec.Edges
		}
	}
	return nil
}

func differs[T comparable](name string, stored, given T) string {
	if stored == given {
		return ""
	}
	return fmt.Sprintf("%s is %v there and %v here", name, stored, given)
}

// difference names the first reason why a spec's trials cannot join the folder's.
func (m *Manifest) difference(spec *experiments.Spec, sampler int) string {
	stored, given := &m.Experiment.Model, &spec.Model
	reason := cmp.Or(
		differs("the sampler's version", m.SamplerVersion, sampler), differs("seed", m.Experiment.Seed, spec.Seed),
		differs("max_steps", m.Experiment.MaxSteps, spec.MaxSteps), differs("model.family", stored.Family, given.Family),
		differs("model.hypotheses", stored.Hypotheses, given.Hypotheses), differs("model.actions", stored.Actions, given.Actions),
		differs("the number of sensors in the model's table", len(stored.Table), len(given.Table)),
		differs("model.contrast", stored.Contrast, given.Contrast))
	if reason != "" {
		return reason
	}
	for l := range stored.Table {
		for i := range stored.Table[l] {
			for u, values := range stored.Table[l][i] {
				if other := given.Table[l][i][u]; !slices.Equal(values, other) {
					return fmt.Sprintf("the model's sensor %d, hypothesis %d, action %d has %v there and %v here", l+1, i+1, u+1, values, other)
				}
			}
		}
	}
	if edges := m.edges(); len(edges) > 0 && len(spec.Edges) > 0 && !reflect.DeepEqual(edges, spec.Edges) {
		return "network.edges differs"
	}
	return ""
}
