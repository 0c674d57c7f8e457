package results

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"

	"github.com/chernoff/chernoff/experiments"
)

// Merge copies into dir every trial, error estimate and threshold of the sources that it lacks, in full parts, and returns
// the folder and how many trials it copied. The sources must be of one study, and are not changed. A new dir
// takes the first source's experiment as its own, and keeps the others' cells as those of earlier experiments.
func Merge(ctx context.Context, dir string, sources []*Run) (merged *Run, copied int64, err error) {
	if len(sources) == 0 {
		return nil, 0, errors.New("there is nothing to merge")
	}
	first := &Run{Dir: sources[0].Dir, Manifest: sources[0].Manifest}
	if IsRun(dir) {
		first.Dir = dir
		if first.Manifest, err = ReadManifest(dir); err != nil {
			return nil, 0, err
		}
	}
	manifests := make([]*Manifest, len(sources))
	for k, source := range sources {
		manifests[k] = source.Manifest
	}
	if err := requireOneStudy(first, sources, IsRun(dir)); err != nil {
		return nil, 0, err
	}
	folders := slices.Clone(sources)
	if IsRun(dir) && slices.ContainsFunc(first.Manifest.specs(), func(s experiments.Spec) bool { return s.HasTargets() }) {
		existing, err := Open(ctx, dir)
		if err != nil {
			return nil, 0, err
		}
		folders = slices.Insert(folders, 0, existing)
	}
	if err := requireSameThresholds(folders); err != nil {
		return nil, 0, err
	}
	experiment, err := experiments.Compile(first.Manifest.Experiment)
	if err != nil {
		return nil, 0, err
	}
	w, err := begin(ctx, dir, experiment, Shard{}.Whole(), manifests)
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

// requireOneStudy holds every experiment of every source against all those before it, so that the verdict does
// not depend on their order. A new folder gets as many llr columns as any source needs, but the columns of
// one that exists are fixed.
func requireOneStudy(first *Run, sources []*Run, fixedColumns bool) error {
	joined := *first.Manifest
	joined.Earlier, joined.LLRColumns = slices.Clone(joined.Earlier), math.MaxInt
	most := 0
	for _, source := range sources {
		for _, spec := range source.Manifest.specs() {
			if reason := joined.difference(&spec, source.Manifest.SamplerVersion); reason != "" {
				return folderError(source.Dir, "holds another study than the other folders: %s", reason)
			}
			same := func(other experiments.Spec) bool { return reflect.DeepEqual(other, spec) }
			if !slices.ContainsFunc(joined.specs(), same) {
				joined.Earlier = append(joined.Earlier, spec)
			}
			most = max(most, spec.MostHypotheses())
		}
	}
	if columns := first.Hypotheses(); fixedColumns && most > columns {
		return folderError(first.Dir, "has llr columns for only %d hypotheses, and a model to merge has %d; "+
			"give this folder as a source too, and a new one as --out", columns, most)
	}
	return nil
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
		row := 0
		for k, s := range p.Index.Spans {
			if cell := byID[s.Cell]; cell != nil && p.Index.isOf(s, cell) && !cell.LacksThresholds() {
				for _, gap := range cell.Missing(s.trials()) {
					cell.add(span{gap, p, row + int(gap.From-s.First), &p.Index.Spans[k]})
				}
			}
			row += int(s.Trials)
		}
	}
	return &view
}
