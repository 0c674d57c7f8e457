package results

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/gofrs/flock"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/theory/random"
)

// Writer is a run folder that is open for adding trials.
type Writer struct {
	*Run
	// Notes says what was repaired, whether the folder could not be locked, and
	// whether it holds cells that the experiment does not list.
	Notes []string

	lock  *flock.Flock
	owner string
}

// Begin creates a run folder, or takes an existing one to resume or extend. It
// refuses a folder of another study, and sets damaged parts aside. A read-only
// folder will do if it lacks nothing.
func Begin(ctx context.Context, dir string, experiment *experiments.Experiment, shard Shard) (*Writer, error) {
	w, err := begin(ctx, dir, experiment, shard.Whole(), nil)
	if isReadOnly(err) {
		w, err = beginReadOnly(ctx, dir, experiment, err)
	}
	if err != nil {
		return nil, err
	}
	w.noteUnlistedCells()
	return w, nil
}

// noteUnlistedCells matters because two files of one name share a default folder.
func (w *Writer) noteUnlistedCells() {
	unlisted := slices.DeleteFunc(slices.Clone(w.Cells), func(c *Cell) bool { return c.Wanted > 0 })
	if len(unlisted) > 0 {
		w.Notes = append(w.Notes, fmt.Sprintf("%s also holds %d cells that this experiment does not list, such as %s (%s); "+
			"summaries, figures and exports include them; to keep two experiments apart, give each its own --out",
			w.Dir, len(unlisted), unlisted[0].ID, unlisted[0].Describe()))
	}
}

// Preview returns the folder as [Begin] would find it, and changes nothing.
func Preview(ctx context.Context, dir string, experiment *experiments.Experiment) (*Run, error) {
	manifest, err := compatibleManifest(dir, &experiment.Spec)
	if err != nil {
		return nil, err
	}
	manifest.Experiment, manifest.Earlier = experiment.Spec, manifest.specs()
	manifest.addRivals(dir)
	run, err := newRun(dir, manifest, experiment)
	if err != nil {
		return nil, err
	}
	return run, run.refresh(ctx)
}

// begin also adopts the experiments of other folders.
func begin(ctx context.Context, dir string, experiment *experiments.Experiment, shard Shard, others []*Manifest) (*Writer, error) {
	if err := prepareFolder(dir, &experiment.Spec); err != nil {
		return nil, err
	}
	locks := &locker{dir: dir}
	split := fmt.Sprintf("%s-%d", digestOf(experiment.Spec), shard.Count)
	lock, owner, err := locks.claim(ctx, split, shard.Index)
	if err != nil {
		return nil, err
	}
	w := &Writer{lock: lock, owner: owner}
	if w.Run, err = adopt(ctx, locks, experiment, others); err == nil {
		err = w.repair(ctx, split)
	}
	if err != nil {
		return nil, errors.Join(err, w.Close())
	}
	if locks.unsupported {
		w.Notes = append(w.Notes, "this file system has no locks, so do not start the same shard twice; `chernoff verify` would find repeated trials")
	}
	return w, nil
}

// prepareFolder leaves a folder that it refuses untouched.
func prepareFolder(dir string, spec *experiments.Spec) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return folderError(dir, "is a file; give a folder")
	}
	// The parts are listed first, since another shard writes its manifest first.
	parts, _ := (&Run{Dir: dir}).visible(trialsDir)
	if _, err := compatibleManifest(dir, spec); err != nil {
		return err
	}
	if len(parts) > 0 && !IsRun(dir) {
		return folderError(dir, "has files in %s/ but no %s; restore the manifest, or choose another folder", trialsDir, manifestFile)
	}
	for _, sub := range []string{locksDir, trialsDir, receiptsDir, instancesDir} {
		if err := os.MkdirAll(filepath.Join(dir, sub), 0o777); err != nil {
			return describeWrite(dir, err)
		}
	}
	return nil
}

// compatibleManifest returns the folder's manifest, or a new one if it has none.
func compatibleManifest(dir string, spec *experiments.Spec) (*Manifest, error) {
	if !IsRun(dir) {
		return &Manifest{FormatVersion: FormatVersion, SamplerVersion: random.Version, Experiment: *spec}, nil
	}
	manifest, err := ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	if reason := manifest.difference(spec, random.Version); reason != "" {
		return nil, folderError(dir, "holds another study: %s; choose another folder", reason)
	}
	return manifest, nil
}

// adopt makes the experiment the folder's current one. Shards of one experiment
// find nothing to change, and write nothing.
func adopt(ctx context.Context, locks *locker, experiment *experiments.Experiment, others []*Manifest) (*Run, error) {
	lock, err := locks.take(ctx, manifestFile, false)
	if err != nil {
		return nil, err
	}
	defer lock.Close()
	before, err := compatibleManifest(locks.dir, &experiment.Spec)
	if err != nil {
		return nil, err
	}
	after := &Manifest{FormatVersion: FormatVersion, SamplerVersion: random.Version, Experiment: experiment.Spec}
	if len(experiment.Spec.Models) > 0 {
		after.LLRColumns = before.llrColumns()
		for k := 0; k < len(others) && !IsRun(locks.dir); k++ {
			after.LLRColumns = max(after.LLRColumns, others[k].llrColumns())
		}
	}
	known := map[string]bool{}
	for _, source := range slices.Concat([]*Manifest{before}, others, rivalManifests(locks.dir, before)) {
		after.addProducers(source.ProducedBy...)
		for _, spec := range source.specs() {
			if reason := after.difference(&spec, source.SamplerVersion); reason != "" {
				return nil, folderError(locks.dir, "the folders hold different studies: %s", reason)
			}
			if err := after.keepIfNeeded(spec, experiment, known); err != nil {
				return nil, folderError(locks.dir, "the manifest is damaged (%v); restore it", err)
			}
		}
	}
	after.addProducers(ThisProgram())
	run, err := newRun(locks.dir, after, experiment)
	if err != nil {
		return nil, err
	}
	if IsRun(locks.dir) && reflect.DeepEqual(before, after) && run.hasInstances() {
		return run, nil
	}
	if err := run.writeInstances(ctx); err != nil {
		return nil, err
	}
	return run, after.write(locks.dir)
}

func (m *Manifest) addProducers(programs ...Program) {
	for _, program := range programs {
		if !slices.Contains(m.ProducedBy, program) {
			m.ProducedBy = append(m.ProducedBy, program)
		}
	}
}

// keepIfNeeded adds a spec to Earlier if it has a cell that is not yet known.
func (m *Manifest) keepIfNeeded(spec experiments.Spec, current *experiments.Experiment, known map[string]bool) error {
	if reflect.DeepEqual(spec, current.Spec) {
		return nil
	}
	earlier, err := experiments.Compile(spec)
	if err != nil {
		return err
	}
	if len(known) == 0 {
		for k := range current.Cells {
			known[current.Cells[k].ID] = true
		}
	}
	count := len(known)
	for k := range earlier.Cells {
		known[earlier.Cells[k].ID] = true
	}
	if len(known) > count {
		m.Earlier = append(m.Earlier, spec)
	}
	return nil
}

// Save writes batches as one part, or as several if they are many. It is safe
// for concurrent use, and does not change [Run.Cells].
func (w *Writer) Save(batches []Batch) error {
	slices.SortFunc(batches, func(a, b Batch) int { return cmp.Or(a.Cell.Compare(&b.Cell.Axes), cmp.Compare(a.First, b.First)) })
	groups := regrouper{size: PartRows(w.Hypotheses()), emit: w.savePart}
	for k := range batches {
		if err := groups.add(&batches[k]); err != nil {
			return err
		}
	}
	return groups.flush()
}

func (w *Writer) savePart(batches []Batch) error {
	buffer := buffers.Get().(*bytes.Buffer)
	defer buffers.Put(buffer)
	buffer.Reset()
	if err := w.encodePart(buffer, batches); err != nil {
		return err
	}
	return w.writePart(trialsDir, buffer.Bytes())
}

func (w *Writer) writePart(dir string, raw []byte) error {
	name := partName(raw)
	if err := writeAtomically(filepath.Join(w.Dir, dir, name), w.owner, writeBytes(raw)); err != nil {
		return err
	}
	return w.writeReceipt(dir, name)
}

// receiptPrefixes tell apart the receipts of the sub-folders that hold parts.
var receiptPrefixes = map[string]string{trialsDir: "", errorsDir: "errors-"}

func (r *Run) receiptPath(dir, part string) string {
	return filepath.Join(r.Dir, receiptsDir, receiptPrefixes[dir]+strings.TrimSuffix(part, ".parquet"))
}

// writeReceipt leaves an empty file by which a lost part can be named.
func (w *Writer) writeReceipt(dir, part string) error {
	return describeWrite(w.receiptPath(dir, part), os.WriteFile(w.receiptPath(dir, part), nil, 0o666))
}

// Refresh takes in the parts that were saved since the folder was opened.
func (w *Writer) Refresh(ctx context.Context) error { return w.refresh(ctx) }

// Close releases the folder.
func (w *Writer) Close() error {
	if w.lock == nil { // the folder is read-only
		return nil
	}
	return describeLock(w.lock, w.lock.Unlock())
}

func ignoreMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
