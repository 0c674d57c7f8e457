package results

import (
	"cmp"
	"context"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results/internal/store"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/random"
)

// This file works out a folder's manifest once it has taken in an experiment, or says why it cannot.

// adoption is what a writer brings to a folder.
type adoption struct {
	dir string
	// experiment becomes the folder's present one.
	experiment *experiments.Experiment
	// merged are other folders, whose experiments become earlier ones.
	merged []*Run
	// discarded are protocols of which the folder is to forget everything.
	discarded []string
	// idle says that nothing will be computed, so the folder must not come to lack estimates that are new in this release.
	idle bool
}

// prepareFolder leaves a folder that it refuses untouched.
func (a adoption) prepareFolder() error {
	if info, err := os.Stat(a.dir); err == nil && !info.IsDir() {
		return folderError(a.dir, "is a file; give a folder")
	}
	// The parts are listed first, since another shard writes its manifest first.
	parts, _ := store.Visible(filepath.Join(a.dir, trialsDir))
	if _, err := a.manifest(); err != nil {
		return err
	}
	if len(parts) > 0 && !IsRun(a.dir) {
		return folderError(a.dir, "has files in %s/ but no %s; restore the manifest, or choose another folder",
			trialsDir, manifestFile)
	}
	return cmp.Or(store.MakeDir(filepath.Join(a.dir, trialsDir)), store.MakeDir(filepath.Join(a.dir, instancesDir)))
}

// run returns the folder under its next manifest, with no part read yet.
func (a adoption) run() (*Run, error) {
	manifest, err := a.manifest()
	if err != nil {
		return nil, err
	}
	return newRun(a.dir, manifest, a.experiment)
}

func (a adoption) preview(ctx context.Context) (*Run, error) {
	run, err := a.run()
	if err != nil {
		return nil, err
	}
	return run, run.refresh(ctx)
}

// manifest returns the folder's next manifest. It has an [Update] unless it is the stored one.
func (a adoption) manifest() (next *Manifest, err error) {
	next = &Manifest{FormatVersion: FormatVersion, SamplerVersion: random.Version, Experiment: a.experiment.Spec}
	j := joining{adoption: a, next: next, newIDs: map[string]string{}}
	var folders []*Run
	if IsRun(a.dir) {
		if j.stored, err = ReadManifest(a.dir); err != nil {
			return nil, err
		}
		maps.Copy(j.newIDs, cmp.Or(j.stored.Updating, &Update{}).NewIDs)
		for _, own := range append([]*Manifest{j.stored}, rivalManifests(a.dir, j.stored)...) {
			folders = append(folders, &Run{Dir: a.dir, Manifest: own})
		}
	}
	for _, folder := range append(folders, a.merged...) {
		if err := j.add(folder.Dir, folder.Manifest); err != nil {
			return nil, err
		}
	}
	if !a.idle && next.Experiment.Errors != nil {
		next.EstimateRules = max(next.EstimateRules, estimateRules)
	}
	if len(a.experiment.Spec.Models) > 0 {
		next.LLRColumns = next.llrColumns()
	}
	next.addProducers(ThisProgram())
	if len(j.newIDs) > 0 || !reflect.DeepEqual(j.stored, next) {
		next.Updating = &Update{j.newIDs}
	}
	return next, nil
}

// joining is a manifest in the making.
type joining struct {
	adoption
	stored, next *Manifest
	// seen has the specs so far, even those that add no cell. Each is held against all, so that the verdict
	// on a merge does not depend on its order.
	seen   []experiments.Spec
	listed map[string]bool // the ids of the cells of next
	newIDs map[string]string
}

// add takes in a manifest of the given folder.
func (j *joining) add(dir string, m *Manifest) error {
	if reason := differs("the sampler's version", m.SamplerVersion, random.Version); reason != "" {
		return j.refusal(dir, reason, "")
	}
	j.next.addProducers(m.ProducedBy...)
	j.next.EstimateRules = max(j.next.EstimateRules, m.EstimateRules)
	for _, spec := range m.specs() {
		known := func(other experiments.Spec) bool { return reflect.DeepEqual(other, spec) }
		if len(j.discarded) == 0 && known(j.experiment.Spec) || slices.ContainsFunc(j.seen, known) {
			continue
		}
		if err := j.addEarlier(dir, spec); err != nil {
			return err
		}
	}
	return nil
}

// addEarlier lists a spec as an earlier one, if any of its cells would otherwise go unlisted.
func (j *joining) addEarlier(dir string, spec experiments.Spec) error {
	earlier, err := experiments.Compile(spec)
	if err != nil {
		return damagedManifest(dir, err)
	}
	for _, cell := range earlier.Cells {
		if slices.Contains(j.discarded, cell.Protocol) {
			j.newIDs[cell.ID] = ""
		}
	}
	spec = earlier.Without(j.discarded...)
	for _, other := range append([]experiments.Spec{j.experiment.Spec}, j.seen...) {
		switch reason, conflict := difference(&spec, &other), spec.Declared.Conflict(&other.Declared); {
		case reason != "" && reason == modelsDifference(&spec, &other):
			return j.refusal(dir, reason, ", or add the changed model under a new name, as [models.NAME]")
		case reason != "":
			return j.refusal(dir, reason, "")
		case conflict != "":
			return j.refusal(dir, conflict, redoAdvice(earlier, &other.Declared))
		}
	}
	j.seen = append(j.seen, spec)
	cells := earlier.Cells
	if name := j.newNameOf(&spec.Model); name != "" && dir == j.dir {
		named, err := experiments.Compile(withName(earlier.Spec, name))
		if err != nil {
			return damagedManifest(dir, err)
		}
		spec, cells = withName(spec, name), named.Cells // which are in the same order
	}
	if j.listed == nil {
		j.listed = map[string]bool{}
		for _, cell := range j.experiment.Cells {
			j.listed[cell.ID] = true
		}
	}
	count := len(j.listed)
	for k, cell := range cells {
		if slices.Contains(j.discarded, cell.Protocol) {
			continue
		}
		j.listed[cell.ID] = true
		if old := earlier.Cells[k].ID; old != cell.ID {
			j.newIDs[old] = cell.ID
		}
	}
	if len(j.listed) > count {
		j.next.Earlier = append(j.next.Earlier, spec)
	}
	return nil
}

// newNameOf returns the name that the experiment gives to what the folder has as a lone [model], if that name
// is new there. A study must name its model before it can take a second one.
func (j *joining) newNameOf(lone *experiments.Model) string {
	models := j.experiment.Spec.Models
	for _, name := range slices.Sorted(maps.Keys(models)) {
		hasName := func(s experiments.Spec) bool { return s.Models[name] != nil }
		if j.stored != nil && reflect.DeepEqual(models[name], lone) && !slices.ContainsFunc(j.stored.specs(), hasName) {
			return name
		}
	}
	return ""
}

func withName(lone experiments.Spec, name string) experiments.Spec {
	named := lone
	named.Model, named.Models = experiments.Model{}, map[string]*experiments.Model{name: &lone.Model}
	named.Names = slices.Clone(lone.Names)
	for k := range named.Names {
		if named.Names[k].Kind != "node" {
			named.Names[k].Model = name
		}
	}
	return named
}

// refusal concerns the given folder. In a reason, "there" is that folder and "here" is what would join it.
func (j *joining) refusal(dir, reason, otherRemedy string) error {
	if len(j.merged) > 0 {
		return folderError(dir, "holds another study than the other folders: %s", reason)
	}
	return folderError(dir, "holds another study: %s; choose another folder%s", reason, otherRemedy)
}

// redoAdvice names the protocols whose cells are of other code than is now declared.
func redoAdvice(earlier *experiments.Experiment, now *theory.Declarations) string {
	changed := map[string]bool{}
	for _, cell := range earlier.Cells {
		var used theory.Declarations
		used.Adopt(&earlier.Spec.Declared, cell.Protocol, cell.Policy)
		if used.Conflict(now) != "" {
			changed[cell.Protocol] = true
		}
	}
	return ", or discard the old results with `run --redo " + strings.Join(slices.Sorted(maps.Keys(changed)), ",") + "`"
}
