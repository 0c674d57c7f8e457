package results

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"reflect"
	"slices"
	"syscall"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results/internal/store"
)

// Shard is one of Count workers on a folder. Index counts from 1. The zero
// value does all the work.
type Shard struct{ Index, Count int }

// Whole returns the shard with the zero value spelt out as 1 of 1.
func (s Shard) Whole() Shard { return Shard{max(s.Index, 1), max(s.Count, 1)} }

// ErrBusy says that another process is writing trials that this one might.
var ErrBusy = store.ErrBusy

// Writer is a run folder that is open for adding trials.
type Writer struct {
	*Run
	// Notes says what was repaired, whether the folder could not be locked, and
	// whether it holds cells that the experiment does not list.
	Notes []string

	claim *store.Claim // nil if the folder is read-only
}

// Begin creates a run folder, or takes an existing one to resume or extend. It
// refuses a folder of another study, and sets damaged parts aside. A read-only
// folder will do if it lacks nothing. Begin returns soon after the context ends, and
// holds no lock once it has failed.
func Begin(ctx context.Context, dir string, experiment *experiments.Experiment, shard Shard) (*Writer, error) {
	w, err := begin(ctx, adoption{dir: dir, experiment: experiment}, shard)
	if isReadOnly(err) {
		w, err = beginReadOnly(ctx, dir, experiment, err)
	}
	if err != nil {
		return nil, err
	}
	w.noteUnlistedCells()
	w.Notes = append(w.Notes, w.failedRefinements()...)
	return w, nil
}

// noteUnlistedCells matters because two files of one name share a default folder.
func (w *Writer) noteUnlistedCells() {
	unlisted := slices.DeleteFunc(slices.Clone(w.Cells), func(c *Cell) bool { return c.Wanted > 0 })
	if len(unlisted) > 0 {
		w.Notes = append(w.Notes, fmt.Sprintf("%s also holds %d cells that this experiment does not list, "+
			"such as %s (%s); "+
			"summaries, figures and exports include them; to keep two experiments apart, give each its own --out",
			w.Dir, len(unlisted), unlisted[0].ID, unlisted[0].Describe()))
	}
}

// Preview returns the folder as [Begin] would find it, and changes nothing.
func Preview(ctx context.Context, dir string, experiment *experiments.Experiment) (*Run, error) {
	return adoption{dir: dir, experiment: experiment}.preview(ctx)
}

func begin(ctx context.Context, a adoption, shard Shard) (*Writer, error) {
	if err := a.prepareFolder(); err != nil {
		return nil, err
	}
	shard = shard.Whole()
	claim, err := store.NewClaim(ctx, a.dir, digestOf(a.experiment.Spec), shard.Index, shard.Count)
	if err != nil {
		return nil, err
	}
	w := &Writer{claim: claim}
	if err := w.adopt(ctx, a, shard); err != nil {
		return nil, errors.Join(err, w.Close())
	}
	if claim.Unenforced {
		w.Notes = append(w.Notes, "this file system has no locks, so do not start the same shard twice; "+
			"`chernoff verify` would find repeated trials")
	}
	return w, nil
}

// repair reads the folder, and leaves its stores with nothing but sound parts.
func (w *Writer) repair(ctx context.Context) error {
	if err := w.refresh(ctx); err != nil {
		return err
	}
	if err := w.requireFetched(); err != nil {
		return err
	}
	for _, s := range w.stores() {
		if err := s.Repair(w.claim); err != nil {
			return err
		}
		for _, problem := range w.Problems {
			if problem.dir != s.Name {
				continue
			}
			note := problem.String()
			if !problem.Missing {
				note += "; it was moved to " + store.SetAsideDir + "/"
			}
			w.Notes = append(w.Notes, note+"; any "+s.contents+" that this leaves missing are computed again")
		}
	}
	w.Problems = nil
	return nil
}

// Save writes batches as one part, or as several if they are many. It is safe
// for concurrent use, and does not change [Run.Cells].
func (w *Writer) Save(batches []Batch) error {
	slices.SortFunc(batches, func(a, b Batch) int {
		return cmp.Or(a.Cell.Compare(&b.Cell.Axes), cmp.Compare(a.First, b.First))
	})
	groups := regrouper{size: PartRows(w.Hypotheses()), emit: w.savePart}
	for k := range batches {
		if err := groups.add(&batches[k]); err != nil {
			return err
		}
	}
	return groups.flush()
}

// Refresh takes in the parts that were saved since the folder was opened.
func (w *Writer) Refresh(ctx context.Context) error { return w.refresh(ctx) }

// Close releases the folder. It fails if a part that the writer saved is no longer there.
func (w *Writer) Close() error {
	if w.claim == nil {
		return nil
	}
	return errors.Join(w.requireSaved(), w.claim.Release())
}

func (w *Writer) requireSaved() error {
	if w.Run == nil { // it failed to begin
		return nil
	}
	for _, s := range w.stores() {
		if path, found := s.Lost(); found {
			return fmt.Errorf("%s was saved, but something has removed it; run the same command again to replace it", path)
		}
	}
	return nil
}

func isReadOnly(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)
}

// beginReadOnly takes a folder that refused a write, provided that it needs none.
func beginReadOnly(
	ctx context.Context, dir string, experiment *experiments.Experiment, refusal error,
) (*Writer, error) {
	stored, err := ReadManifest(dir)
	if err != nil {
		return nil, refusal
	}
	run, err := adoption{dir: dir, experiment: experiment, idle: true}.preview(ctx)
	if err != nil {
		return nil, err
	}
	if err := run.requireFetched(); err != nil {
		return nil, err
	}
	const remedy = "`chernoff merge %[1]s --out NEW` makes a copy to go on with"
	if _, missing := run.Totals(); missing > 0 || len(run.Problems) > 0 {
		return nil, fmt.Errorf("%s is read-only (%w), but has %d missing trials and %d bad parts; "+remedy,
			dir, refusal, missing, len(run.Problems))
	}
	if _, missing := run.EstimateTotals(); missing > 0 {
		return nil, fmt.Errorf("%s is read-only (%w), but lacks %d error estimates; "+remedy, dir, refusal, missing)
	}
	w := &Writer{Run: run}
	if !reflect.DeepEqual(stored.Experiment, experiment.Spec) {
		w.Notes = append(w.Notes, dir+" is read-only, so its manifest keeps the experiment as it was, "+
			"with that title and error_cost")
	}
	return w, nil
}

// WriteFile writes a file so that it appears whole or not at all, even after a
// crash or on a full disk.
func WriteFile(path string, write func(io.Writer) error) error { return store.WriteFile(path, write) }
