package results

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results/internal/store"
	"github.com/chernoff/chernoff/theory/running"
)

// Run is a run folder as it was when opened. Every part has been checked.
type Run struct {
	Dir        string
	Manifest   *Manifest
	Experiment *experiments.Experiment
	// Cells are the experiment's, and any earlier ones that have trials, in the
	// fixed order.
	Cells []*Cell
	// Problems lists the parts that are missing, or are not read as data.
	Problems []Problem

	study       string
	partStudies map[string]bool // those that a part may have
	all         []*Cell         // with the earlier cells that have no trials
	byID        map[string]*Cell
	// The parts of thresholds/, trials/ and errors/.
	thresholds, trials, estimates *store.Store[partIndex]
}

// thresholdsDir is the entry of a run folder that only a study with targets has.
const thresholdsDir = "thresholds"

// partStore is a store with what it holds, in words, and the rule by which it admits a part.
type partStore struct {
	*store.Store[partIndex]
	contents string
	admit    func(p *part, byID map[string]*Cell) (refusal string)
}

func (r *Run) stores() []partStore {
	return []partStore{
		{r.thresholds, "thresholds", admitThresholds},
		{r.trials, "trials", admitTrials},
		{r.estimates, "estimates", admitEstimates},
	}
}

// Open reads a run folder. Damaged parts are no error: see [Run.Problems].
func Open(ctx context.Context, dir string) (*Run, error) {
	manifest, err := ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	manifest.addRivals(dir)
	run, err := newRun(dir, manifest, nil)
	if err != nil {
		return nil, err
	}
	return run, run.refresh(ctx)
}

// newRun lists a manifest's cells. The current experiment may be given, if it
// is already compiled.
func newRun(dir string, manifest *Manifest, current *experiments.Experiment) (*Run, error) {
	r := &Run{Dir: dir, Manifest: manifest, study: digestOf(manifest.identity())}
	r.trials = &store.Store[partIndex]{Root: dir, Name: trialsDir, ReadIndex: r.readIndex}
	r.estimates = &store.Store[partIndex]{Root: dir, Name: errorsDir, ReceiptPrefix: "errors-", ReadIndex: r.readIndex}
	r.thresholds = &store.Store[partIndex]{
		Root: dir, Name: thresholdsDir, ReceiptPrefix: "thresholds-", ReadIndex: r.readIndex,
	}
	all := []*experiments.Experiment{current}
	if current == nil || len(manifest.Earlier) > 0 {
		specs := manifest.specs()
		for k := range specs {
			specs[k].ErrorCost = errorCostFor(&specs[k], manifest.Experiment.ErrorCost)
		}
		var err error
		if all, err = experiments.CompileTogether(specs); err != nil {
			return nil, damagedManifest(dir, err)
		}
	}
	r.Experiment = all[0]
	for k, experiment := range all {
		cells := make([]Cell, len(experiment.Cells))
		for c := range cells {
			cells[c] = Cell{Cell: &experiment.Cells[c], Experiment: experiment}
			if r.all = append(r.all, &cells[c]); k == 0 {
				cells[c].Wanted = experiment.Spec.Trials
			}
		}
	}
	if len(manifest.Earlier) > 0 {
		slices.SortStableFunc(r.all, func(a, b *Cell) int { return a.Compare(&b.Axes) })
		r.all = slices.CompactFunc(r.all, func(a, b *Cell) bool { return a.ID == b.ID })
	}
	r.nameStudies()
	groupTruths(r.all)
	r.byID = make(map[string]*Cell, len(r.all))
	for _, cell := range r.all {
		r.byID[cell.ID] = cell
	}
	return r, nil
}

// refresh checks the parts that are new, and works out what each cell has.
func (r *Run) refresh(ctx context.Context) error {
	for _, cell := range r.all {
		cell.spans, cell.Stored, cell.Disagreed, cell.Compared = nil, 0, 0, 0
		cell.Estimate, cell.attempts = nil, estimateAttempts{rules: r.Manifest.EstimateRules}
		cell.setThresholds(nil)
	}
	r.Problems = nil
	for _, s := range r.stores() {
		replaced := sync.OnceValue(s.replaced) // the scan has read every index before it admits any part
		err := s.Scan(ctx, func(p *part) string {
			if replaced()[p.Name] {
				return ""
			}
			return s.take(p, r.byID)
		})
		if err != nil {
			return err
		}
		for _, p := range s.Problems() {
			r.Problems = append(r.Problems, Problem{p.Part, p.Missing, p.Reason, p.Unfetched, p.Store})
		}
	}
	r.Cells = slices.DeleteFunc(slices.Clone(r.all), func(c *Cell) bool { return c.Wanted == 0 && c.Stored == 0 })
	return r.applyPrecision(ctx)
}

// errorCostFor gives an earlier experiment the present error costs, if its models can take them.
func errorCostFor(spec *experiments.Spec, present []float64) []float64 {
	if len(present) > 0 && slices.Min(present) == slices.Max(present) {
		return present[:1]
	}
	if spec.MostHypotheses() != len(present) {
		return spec.ErrorCost
	}
	for _, model := range spec.Models {
		if model == nil || model.Hypotheses != len(present) {
			return spec.ErrorCost
		}
	}
	return present
}

// Hypotheses returns M. With several models it is the number of llr columns,
// which no model's M exceeds.
func (r *Run) Hypotheses() int { return r.Manifest.llrColumns() }

// Owns reports whether writing to a path would change the run's manifest or any of its parts.
func (r *Run) Owns(path string) bool {
	same := func(a, b string) bool {
		first, firstErr := os.Stat(a)
		second, secondErr := os.Stat(b)
		return firstErr == nil && secondErr == nil && os.SameFile(first, second)
	}
	inStore := slices.ContainsFunc(r.stores(), func(s partStore) bool { return same(filepath.Dir(path), s.Dir()) })
	return inStore || same(path, filepath.Join(r.Dir, manifestFile))
}

// CellByID returns the cell whose id is the given one, or starts with it.
func (r *Run) CellByID(id string) (*Cell, error) {
	var found []*Cell
	for _, cell := range r.Cells {
		if len(id) <= len(cell.ID) && cell.ID[:len(id)] == id {
			found = append(found, cell)
		}
	}
	if len(found) != 1 {
		return nil, folderError(r.Dir, "%d cells have an id that starts with %q; `chernoff summarize` lists the ids",
			len(found), id)
	}
	return found[0], nil
}

// Totals returns the numbers of trials that are stored, and that are still missing.
func (r *Run) Totals() (stored, missing int64) {
	for _, cell := range r.Cells {
		stored, missing = stored+cell.Stored, missing+cell.Lacks()
	}
	return stored, missing
}

// Warnings says in words what keeps the run from being whole.
func (r *Run) Warnings() []string {
	var warnings []string
	for _, problem := range r.Problems {
		warnings = append(warnings, problem.String())
	}
	if stored, missing := r.Totals(); missing > 0 && r.requireFetched() != nil {
		warnings = append(warnings,
			fmt.Sprintf("only %d of %d trials can be read until those parts are fetched", stored, stored+missing))
	} else if missing > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"the run is unfinished: it has %d of %d trials; `chernoff run` completes it", stored, stored+missing))
	}
	return slices.Concat(warnings, r.updateWarnings(), r.estimateWarnings())
}

// applyPrecision raises each cell's Wanted as far as its stored trials decide.
func (r *Run) applyPrecision(ctx context.Context) error {
	rule := r.Experiment.Spec.Precision
	if rule == nil {
		return nil
	}
	var open []Selection
	for _, cell := range r.Cells {
		if cell.Wanted > 0 && !cell.settled {
			open = append(open, Selection{cell, everyTrial})
			cell.Wanted = r.Experiment.Spec.Trials
		}
	}
	var current *Cell
	var steps running.Moments
	return r.Read(ctx, open, func(cell *Cell, batch *Batch) error {
		if cell != current {
			current, steps = cell, running.Moments{}
		}
		if batch.First != steps.Count()+1 { // the rule must not look past a gap
			return nil
		}
		for k := 0; k < len(batch.Trials) && steps.Count() < cell.Wanted; k++ {
			steps.Add(float64(batch.Trials[k].Steps))
			if steps.Count() == cell.Wanted {
				cell.Wanted = rule.Next(steps.Count(), steps.Mean(), steps.Variance())
				cell.settled = cell.Wanted == steps.Count()
			}
		}
		return nil
	})
}
