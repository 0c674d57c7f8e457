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
			"the trials come from sampler version %d, and this release has %d; "+
				"use the release in its manifest to recompute them", version, random.Version)}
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
	var again recomputer
	err = run.Read(ctx, sampleOf(cells, sample), func(cell *results.Cell, stored *results.Batch) error {
		result, err := again.play(ctx, cell, stored.First)
		if err != nil {
			return err
		}
		played++
		if !agrees(stored, result) {
			mismatches = append(mismatches, mismatch(stored, result))
		}
		return nil
	})
	return played, mismatches, err
}

// sampleOf selects up to so many single trials, spread evenly over some cells and over each cell's stored trials.
func sampleOf(cells []*results.Cell, trials int) (chosen []results.Selection) {
	const scatter = 7919 // a prime, by which cells choose different trials, and so different random numbers
	for k, cell := range cells {
		share := (k+1)*trials/len(cells) - k*trials/len(cells)
		quota := min(int64(share), cell.Stored)
		for n := range quota {
			// One trial from each of quota equal stretches.
			stretch := cell.Stored / quota
			chosen = append(chosen, oneTrial(cell, cell.Nth(n*stretch+int64(k)*scatter%stretch)))
		}
	}
	return chosen
}

func oneTrial(cell *results.Cell, number int64) results.Selection {
	return results.Selection{Cell: cell, Trials: results.Range{From: number, To: number + 1}}
}

// recomputer plays single trials, and keeps the set-up from one to the next where it can.
type recomputer struct {
	cell      *results.Cell
	test      *protocol.Test
	simulator *protocol.Simulator
	warn      func(string) // may be nil
}

func (r *recomputer) play(ctx context.Context, cell *results.Cell, number int64) (*protocol.Result, error) {
	if r.cell == nil || !cell.Siblings(&r.cell.Axes) {
		test, err := prepare(ctx, cell)
		if err != nil {
			return nil, err
		}
		r.test = test
	}
	var result *protocol.Result
	trial := watch{cell, func() string { return fmt.Sprint("trial ", number) }, func() int64 { return 0 }, r.warn}
	err := trial.run(ctx, func() (err error) {
		if cell != r.cell {
			r.cell, r.simulator = cell, r.test.Simulator(cell.Truth-1)
		}
		result, err = r.simulator.Run(ctx, number)
		return inCell(cell, err)
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}

func agrees(stored *results.Batch, result *protocol.Result) bool {
	return stored.Trials[0] == recordOf(result) && slices.Equal(stored.LLR(0), result.LLR) &&
		(stored.Disagreed == nil || stored.Disagreed[0] == result.Disagreed)
}

func mismatch(stored *results.Batch, result *protocol.Result) string {
	if stored.Disagreed != nil && stored.Disagreed[0] != result.Disagreed {
		return fmt.Sprintf("whether the nodes disagree in trial %d of cell %s is stored as %v, but recomputes as %v",
			stored.First, stored.Cell.ID, stored.Disagreed[0], result.Disagreed)
	}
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
func Replay(
	ctx context.Context, run *results.Run, cell *results.Cell, number int64, watcher func(protocol.Event),
) (Replayed, error) {
	if err := CanRecompute(run); err != nil {
		return Replayed{}, err
	}
	if cell.LacksThresholds() {
		return Replayed{}, &experiments.Error{File: run.Dir, Problem: "cell " + cell.ID + ": " + cell.ThresholdsNote()}
	}
	test, err := prepare(ctx, cell)
	if err != nil {
		return Replayed{}, err
	}
	var result *protocol.Result
	err = <-start(func() (err error) { // it is not left behind, since it calls the watcher
		simulator := test.Simulator(cell.Truth - 1)
		simulator.Watch(watcher)
		result, err = simulator.Run(ctx, number)
		return err
	})
	if err != nil {
		return Replayed{}, inCell(cell, err)
	}
	replayed := Replayed{Record: recordOf(result)}
	trial := []results.Selection{oneTrial(cell, number)}
	err = run.Read(ctx, trial, func(_ *results.Cell, stored *results.Batch) error {
		replayed.Stored = true
		if !agrees(stored, result) {
			replayed.Mismatch = mismatch(stored, result)
		}
		return nil
	})
	return replayed, err
}
