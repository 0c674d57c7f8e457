package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results/internal/store"
)

// FormatVersion numbers the layout of a run folder and the schema of its records.
const FormatVersion = 4

// The entries of a run folder. The package store adds receipts/, set-aside/ and .locks/.
const (
	manifestFile = "manifest.json"
	trialsDir    = "trials"
	errorsDir    = "errors"
	instancesDir = "instances"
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
	// LLRColumns is the M of the records' schema, in a study of named models.
	LLRColumns int `json:"llr_columns,omitempty"`
	// EstimateRules numbers the rules that say which error estimates the folder must hold to be complete. It is
	// 0 until a release after 0.2.0 runs an experiment with the section `errors` in it.
	EstimateRules int `json:"estimate_rules,omitempty"`
	// Updating is set from a change of the manifest until the folder's other files agree with it.
	Updating *Update `json:"updating,omitempty"`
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
			return nil, folderError(dir, "not a run folder, since it has no %s; "+
				"give the folder that `chernoff run` wrote", manifestFile)
		}
		return nil, err
	}
	if pointer := store.PointerIn(raw); pointer != nil {
		return nil, folderError(path, "%v", pointer)
	}
	// The version comes first: a later format may not fit the rest.
	var head struct {
		FormatVersion int `json:"format_version"`
	}
	manifest := new(Manifest)
	if err = json.Unmarshal(raw, &head); head.FormatVersion > FormatVersion {
		return nil, folderError(path, "the folder has format version %d, newer than the %d that this release reads; "+
			"upgrade chernoff", head.FormatVersion, FormatVersion)
	}
	if err == nil {
		err = json.Unmarshal(raw, manifest)
	}
	if err == nil && manifest.FormatVersion < 1 {
		err = errors.New("no format_version")
	}
	if err != nil {
		return nil, folderError(path, "the manifest is damaged (%v); restore it, "+
			"or run the experiment into a new folder and copy trials/ there", err)
	}
	return manifest, nil
}

func (m *Manifest) write(dir string) error {
	raw, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return store.Replace(filepath.Join(dir, manifestFile), store.Bytes(append(raw, '\n')))
}

func (m *Manifest) specs() []experiments.Spec {
	return append([]experiments.Spec{m.Experiment}, m.Earlier...)
}

func damagedManifest(dir string, cause error) error {
	return folderError(filepath.Join(dir, manifestFile), "the manifest is damaged (%v); restore it", cause)
}

func (m *Manifest) llrColumns() int {
	most := m.LLRColumns
	for _, spec := range m.specs() {
		most = max(most, spec.MostHypotheses())
	}
	return most
}

func (m *Manifest) addProducers(programs ...Program) {
	for _, program := range programs {
		if !slices.Contains(m.ProducedBy, program) {
			m.ProducedBy = append(m.ProducedBy, program)
		}
	}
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

// rivalManifests returns the other manifests of the same study that lie beside a
// folder's own. When two machines write one, a sync client keeps both, under a
// name such as "manifest (conflicted copy).json".
func rivalManifests(dir string, own *Manifest) []*Manifest {
	entries, _ := os.ReadDir(dir) // a folder that cannot be listed shows none
	var rivals []*Manifest
	for _, entry := range entries {
		name := entry.Name()
		looksLikeOne := strings.HasPrefix(name, "manifest") && strings.Contains(name, ".json")
		if !looksLikeOne || name == manifestFile || !entry.Type().IsRegular() {
			continue
		}
		rival := new(Manifest)
		raw, err := os.ReadFile(filepath.Join(dir, name))
		if err == nil && json.Unmarshal(raw, rival) == nil && own.canAdopt(rival) {
			rivals = append(rivals, rival)
		}
	}
	return rivals
}

func (m *Manifest) canAdopt(other *Manifest) bool {
	for _, spec := range other.specs() {
		differs := func(own experiments.Spec) bool {
			return difference(&own, &spec)+own.Declared.Conflict(&spec.Declared) != ""
		}
		if _, err := experiments.Compile(spec); err != nil || slices.ContainsFunc(m.specs(), differs) {
			return false
		}
	}
	return other.SamplerVersion == m.SamplerVersion && other.FormatVersion <= FormatVersion
}

// addRivals lists the experiments of a folder's other manifests as earlier ones.
func (m *Manifest) addRivals(dir string) {
	for _, rival := range rivalManifests(dir, m) {
		m.Earlier = append(m.Earlier, rival.specs()...)
	}
}
