package results

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/chernoff/chernoff/experiments"
)

// Merge copies into dir every trial, error estimate and threshold of the sources that it lacks, in full parts, and
// returns the folder and how many trials it copied. The sources must be of one study, and are not changed. A new dir
// takes the first source's experiment as its own, and keeps the others' cells as those of earlier experiments.
// But a folder that names its models comes before one with a lone [model], which may be one of them.
func Merge(ctx context.Context, dir string, sources []*Run) (merged *Run, copied int64, err error) {
	if len(sources) == 0 {
		return nil, 0, errors.New("there is nothing to merge")
	}
	folders := slices.Clone(sources)
	if IsRun(dir) {
		existing, err := Open(ctx, dir)
		if err != nil {
			return nil, 0, err
		}
		folders = slices.Insert(folders, 0, existing)
	}
	isNamed := func(r *Run) bool { return len(r.Manifest.Experiment.Models) > 0 }
	first := folders[max(slices.IndexFunc(folders, isNamed), 0)]
	experiment, err := experiments.Compile(first.Manifest.Experiment)
	if err != nil {
		return nil, 0, err
	}
	for k, folder := range folders {
		if isNamed(first) && !isNamed(folder) { // it is read as it will be with that name
			folders[k], err = adoption{dir: folder.Dir, experiment: experiment, idle: true}.preview(ctx)
			if err != nil {
				return nil, 0, err
			}
		}
	}
	sources = folders[len(folders)-len(sources):]
	joint := adoption{dir: dir, experiment: experiment, merged: sources, idle: true}
	_, refusal := joint.manifest() // another study has other thresholds too, so this comes first
	if err := cmp.Or(refusal, requireSameThresholds(folders)); err != nil {
		return nil, 0, err
	}
	w, err := begin(ctx, joint, Shard{})
	if err != nil {
		return nil, 0, err
	}
	defer func() { err = errors.Join(err, w.Close()) }()
	for _, source := range sources {
		n, err := w.copyFrom(ctx, source)
		if copied += n; err != nil {
			return nil, copied, err
		}
	}
	return w.Run, copied, nil
}

func (w *Writer) copyFrom(ctx context.Context, source *Run) (copied int64, err error) {
	if err := w.copyThresholds(source); err != nil {
		return 0, err
	}
	if err := w.copyEstimates(source); err != nil {
		return 0, err
	}
	source = source.everySoundTrial(w.all)
	var lacking []Selection
	for k, cell := range w.all {
		for _, gap := range cell.Missing(everyTrial) {
			lacking = append(lacking, Selection{source.all[k], gap})
		}
	}
	groups := regrouper{size: PartRows(w.Hypotheses()), emit: w.savePart}
	err = source.Read(ctx, lacking, func(_ *Cell, batch *Batch) error {
		copied += int64(len(batch.Trials))
		return groups.add(batch)
	})
	if err == nil {
		err = groups.flush()
	}
	if err != nil {
		return copied, err
	}
	return copied, w.refresh(ctx)
}

// everySoundTrial returns a view of the run with the given cells in place of its
// own. It also has what is new in parts that repeat trials, or that hold cells
// of another manifest, as when a sync client has joined two folders.
func (r *Run) everySoundTrial(cells []*Cell) *Run {
	view := *r
	view.all = make([]*Cell, len(cells))
	byID := make(map[string]*Cell, len(cells))
	for k, cell := range cells {
		view.all[k] = &Cell{Cell: cell.Cell, Experiment: cell.Experiment, study: cell.study, Thresholds: cell.Thresholds}
		byID[cell.ID] = view.all[k]
	}
	for _, p := range r.trials.Sound() {
		if p.Index.contradicts(byID) {
			continue
		}
		for k, s := range p.Index.Spans {
			if cell := byID[s.Cell]; cell != nil && p.Index.isOf(s, cell) && !cell.LacksThresholds() {
				for _, gap := range cell.Missing(s.trials()) {
					cell.add(span{gap, p, s.row + int(gap.From-s.First), &p.Index.Spans[k]})
				}
			}
		}
	}
	return &view
}
