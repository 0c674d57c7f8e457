package bench

import (
	"context"
	"fmt"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory/random"
)

// CanRecompute reports whether this release draws the same trials as the one
// that made a run.
func CanRecompute(run *results.Run) error {
	if version := run.Manifest.SamplerVersion; version != random.Version {
		return &experiments.Error{File: run.Dir, Problem: fmt.Sprintf(
			"the trials come from sampler version %d, and this release has %d; use the release in its manifest to recompute them", version, random.Version)}
	}
	checked := map[*experiments.Experiment]bool{}
	for _, cell := range run.Cells {
		if !checked[cell.Experiment] {
			if err := CanRun(cell.Experiment); err != nil {
				return fmt.Errorf("%s: %w", run.Dir, err)
			}
			checked[cell.Experiment] = true
		}
	}
	return nil
}

// Recompute plays about the given number of stored trials again, spread evenly
// over the cells. It returns how many it played, and describes those whose
// records differ.
func Recompute(ctx context.Context, run *results.Run, sample int) (played int, mismatches []string, err error) {
	if err := CanRecompute(run); err != nil {
		return 0, nil, err
	}
	cells := slices.DeleteFunc(slices.Clone(run.Cells), func(c *results.Cell) bool { return c.Stored == 0 })
	var chosen []results.Selection
	for k, cell := range cells {
		quota := min(int64((k+1)*sample/len(cells)-k*sample/len(cells)), cell.Stored)
		for n := range quota {
			// One trial from each of quota equal stretches, at a place that varies by cell.
			stretch := cell.Stored / quota
			number := cell.Nth(n*stretch + int64(k)*7919%stretch)
			chosen = append(chosen, results.Selection{Cell: cell, Trials: results.Range{From: number, To: number + 1}})
		}
	}
	var current *results.Cell
	var test *protocol.Test
	var simulator *protocol.Simulator
	err = run.Read(ctx, chosen, func(cell *results.Cell, stored *results.Batch) (err error) {
		if current == nil || !cell.Siblings(&current.Axes) {
			if test, err = prepare(ctx, cell); err != nil {
				return err
			}
		}
		if cell != current {
			current, simulator = cell, test.Simulator(cell.Truth-1)
		}
		result, err := simulator.Run(ctx, stored.First)
		if err != nil {
			return inCell(cell, err)
		}
		if played++; !agrees(stored, result) {
			mismatches = append(mismatches, mismatch(stored, result))
		}
		return nil
	})
	return played, mismatches, err
}

func agrees(stored *results.Batch, result *protocol.Result) bool {
	return stored.Trials[0] == recordOf(result) && slices.Equal(stored.LLR(0), result.LLR)
}

func mismatch(stored *results.Batch, result *protocol.Result) string {
	return fmt.Sprintf("trial %d of cell %s is stored as %+v with llr %v, but recomputes as %+v with llr %v",
		stored.First, stored.Cell.ID, stored.Trials[0], stored.LLR(0), recordOf(result), result.LLR)
}

// Replayed is a trial that was played again.
type Replayed struct {
	Record results.Trial
	// Stored says that the folder has the trial. Mismatch is empty unless its
	// record is different.
	Stored   bool
	Mismatch string
}

// Replay plays one trial of a cell, without those before it, and passes each
// event to the watcher.
func Replay(ctx context.Context, run *results.Run, cell *results.Cell, number int64, watcher func(protocol.Event)) (Replayed, error) {
	if err := CanRecompute(run); err != nil {
		return Replayed{}, err
	}
	test, err := prepare(ctx, cell)
	if err != nil {
		return Replayed{}, err
	}
	simulator := test.Simulator(cell.Truth - 1)
	simulator.Watch(watcher)
	result, err := simulator.Run(ctx, number)
	if err != nil {
		return Replayed{}, inCell(cell, err)
	}
	replayed := Replayed{Record: recordOf(result)}
	err = run.Read(ctx, []results.Selection{{Cell: cell, Trials: results.Range{From: number, To: number + 1}}}, func(_ *results.Cell, stored *results.Batch) error {
		if replayed.Stored = true; !agrees(stored, result) {
			replayed.Mismatch = mismatch(stored, result)
		}
		return nil
	})
	return replayed, err
}
