package results

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results/internal/columnar"
)

// A study may gain a column, name its model or discard a protocol. Parts are immutable and share one schema, so
// those that this concerns are rewritten. A kill at any step leaves a folder that reads as it will at the end:
//
//  1. The new manifest is written, with an [Update]. From then on, readers apply that to each part's index.
//  2. Each outdated part is written anew, with an index that names the old one, and then the old one is deleted.
//     Readers pass over a part that another one replaces.
//  3. The manifest is written without the Update.
//
// One shard does this, under the manifest's lock. The others wait before they read any part, and the first of them
// to find the Update still there takes over.

// Update is a change of a folder's manifest that its other files may not have followed yet.
type Update struct {
	// NewIDs has the present id of each cell that parts may hold under another. It is empty for a discarded cell.
	NewIDs map[string]string `json:"new_ids,omitempty"`
}

// Discard makes an experiment the present one of a folder, as [Begin] does, and deletes the trials, thresholds and
// error estimates of some protocols. They may then be declared differently, as with a new version. It returns
// what it has repaired on the way, as [Writer.Notes] has it.
func Discard(
	ctx context.Context, dir string, experiment *experiments.Experiment, protocols []string,
) (notes []string, err error) {
	w, err := begin(ctx, adoption{dir: dir, experiment: experiment, discarded: protocols}, Shard{})
	if err != nil {
		return nil, err
	}
	return w.Notes, w.Close()
}

// adopt gives the folder its next manifest, repairs it, and makes its files agree with that manifest.
func (w *Writer) adopt(ctx context.Context, a adoption, shard Shard) error {
	lock, err := w.claim.Lock(ctx, manifestFile)
	if err != nil {
		return err
	}
	defer lock.Close()
	if w.Run, err = a.run(); err != nil {
		return err
	}
	if shard.Index == 1 {
		if err := w.repairInstances(ctx); err != nil {
			return err
		}
	}
	if w.Manifest.Updating == nil && shard.Count > 1 { // shards that find nothing to change read side by side
		return cmp.Or(lock.Close(), w.repair(ctx))
	}
	steps := []func(context.Context) error{w.repair, w.rewriteParts}
	if w.Manifest.Updating != nil {
		announce := func(context.Context) error { return w.Manifest.write(w.Dir) }
		conclude := func(context.Context) error {
			w.Manifest.Updating = nil
			return w.Manifest.write(w.Dir)
		}
		// The repair comes first, so that a folder whose data are elsewhere is refused before it is changed.
		steps = []func(context.Context) error{w.repair, announce, w.writeInstances, w.rewriteParts, conclude}
	}
	for _, step := range steps {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) repairInstances(ctx context.Context) error {
	problems, err := w.CheckInstances(ctx)
	if err != nil || len(problems) == 0 {
		return err
	}
	for _, problem := range problems {
		w.Notes = append(w.Notes, problem.String()+"; it was written again")
	}
	return w.writeInstances(ctx)
}

func (r *Run) updateWarnings() []string {
	if r.Manifest.Updating == nil {
		return nil
	}
	return []string{"a run has not finished changing this folder, so other programs may find parts with " +
		"different columns, or a trial twice; `chernoff run` completes it"}
}

// bringUpToDate applies the manifest's update to the index of a part that has the given columns.
func (r *Run) bringUpToDate(i *partIndex, columns []string) {
	if update := r.Manifest.Updating; update != nil {
		for k, entry := range i.Estimates {
			// Version 1 of the estimator keyed its random numbers by the cell's id. Version 2 takes the id that a
			// cell has without its model's name, so for a cell that gains one it gives these very numbers.
			if update.NewIDs[entry.Cell] != "" && !entry.estimate().Outdated() {
				i.Estimates[k].Version = max(entry.Version, 2)
			}
		}
		for _, id := range i.cellIDs() {
			for range 2 { // a cell may be renamed by a run that is killed, and then discarded
				if next, changed := update.NewIDs[*id]; changed {
					*id, i.outdated = next, true
				}
			}
		}
		i.Spans = slices.DeleteFunc(i.Spans, func(s partSpan) bool { return s.Cell == "" })
		i.Estimates = slices.DeleteFunc(i.Estimates, func(e indexedEstimate) bool { return e.Cell == "" })
		i.Thresholds = slices.DeleteFunc(i.Thresholds, func(t indexedThresholds) bool { return t.Cell == "" })
	}
	wanted := namesOf(thresholdsColumns())
	if len(i.Spans) > 0 {
		wanted = namesOf(r.trialColumns())
	} else if len(i.Estimates) > 0 {
		wanted = namesOf(r.estimateColumns())
	}
	i.outdated = i.outdated || !slices.Equal(columns, wanted) || !slices.Equal(i.Spellings, r.spellingsIn(i))
}

func namesOf[B columnar.Batch](columns []columnar.Column[B]) (names []string) {
	for _, column := range columns {
		names = append(names, column.Name)
	}
	return names
}

func (i *partIndex) cellIDs() (ids []*string) {
	for k := range i.Spans {
		ids = append(ids, &i.Spans[k].Cell)
	}
	for k := range i.Estimates {
		ids = append(ids, &i.Estimates[k].Cell)
	}
	for k := range i.Thresholds {
		ids = append(ids, &i.Thresholds[k].Cell)
	}
	return ids
}

func (r *Run) spellingsIn(i *partIndex) []string {
	names := map[string]bool{}
	for _, id := range i.cellIDs() {
		if cell := r.byID[*id]; cell != nil && cell.shownModel() != cell.Model {
			names[cell.shownModel()] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

var modelAxis, _ = experiments.AxisNamed("model")

// shownModel returns the name of the cell's model as tables have it.
func (c *Cell) shownModel() string { return modelAxis.Value(&c.Axes).Str }

// replaced returns the names of the parts that the store's others were rewritten from.
func (s partStore) replaced() map[string]bool {
	names := map[string]bool{}
	for _, p := range s.Sound() {
		names[p.Index.Replaces] = true
	}
	return names
}

// rewriteParts follows a repair, and leaves no part that is outdated or replaced.
func (w *Writer) rewriteParts(ctx context.Context) error {
	changed := false
	for _, s := range w.stores() {
		// What is replaced goes first, since only its replacement says so, and that may be outdated in turn.
		replaced := s.replaced()
		gone := slices.DeleteFunc(s.Sound(), func(p *part) bool { return !replaced[p.Name] })
		outdated := slices.DeleteFunc(s.Sound(), func(p *part) bool { return replaced[p.Name] || !p.Index.outdated })
		for _, p := range slices.Concat(gone, outdated) {
			err := ctx.Err()
			if err == nil && !replaced[p.Name] {
				err = w.rewrite(ctx, s, p)
			}
			if err == nil {
				err = s.Remove(p)
			}
			if err != nil {
				return err
			}
			changed = true
		}
	}
	if !changed {
		return nil
	}
	return w.refresh(ctx)
}

// rewrite writes a part again with the same index and today's columns, unless all of it is discarded.
func (w *Writer) rewrite(ctx context.Context, s partStore, p *part) error {
	index := p.Index
	index.Replaces = p.Name
	switch {
	case len(index.Spans) > 0:
		var selections []Selection
		for _, span := range index.Spans {
			selections = append(selections, Selection{w.byID[span.Cell], span.trials()})
		}
		var batches []Batch
		err := w.Read(ctx, selections, func(_ *Cell, batch *Batch) error {
			batches = append(batches, *batch)
			return nil
		})
		if err != nil {
			return err
		}
		return writePart(w, s.Store, index, w.trialColumns(), trialRowsOf(batches))
	case len(index.Estimates) > 0:
		var rows []estimateRow
		for _, entry := range index.Estimates {
			rows = append(rows, estimateRow{w.byID[entry.Cell], entry.estimate()})
		}
		return writePart(w, s.Store, index, w.estimateColumns(), rows)
	case len(index.Thresholds) > 0:
		var rows []thresholdsRow
		for _, entry := range index.Thresholds {
			rows = append(rows, thresholdsRow{w.byID[entry.Cell]})
		}
		return writePart(w, s.Store, index, thresholdsColumns(), rows)
	}
	return nil
}
