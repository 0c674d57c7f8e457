package bench

import (
	"math"

	"github.com/chernoff/chernoff/bench/internal/forecast"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// split divides an experiment among shards. It depends on the experiment and
// their number alone, so shards need never talk, and may start at any time.
//
// Each shard takes an equal run of every cell's trials, which balances the work
// whatever the cells cost. The trials left over are laid end to end by expected
// cost, and that line is cut into equal lengths. With the section `precision` a cell's
// trials must be judged together, so whole cells are laid on the line.
type split struct {
	shards    int64
	wholeCell bool
	even      int64 // trials of each cell that every shard takes
	spare     int64 // and that go on the line
	// Where each cell starts on the line, and the length of one of its trials.
	start, cost []float64
	length      float64
}

func newSplit(experiment *experiments.Experiment, shards int) (*split, error) {
	trials := experiment.Spec.Trials
	s := &split{
		shards: int64(shards), wholeCell: experiment.Spec.Precision != nil,
		even: trials / int64(shards), spare: trials % int64(shards),
	}
	if s.wholeCell {
		s.even, s.spare = 0, 1
	}
	for k := 0; k < len(experiment.Cells) && shards > 1 && s.spare > 0; k++ {
		guess, err := forecast.Of(experiment, &experiment.Cells[k].Axes)
		if err != nil {
			return nil, err
		}
		cost := forecast.Coarsely(guess.TrialNS)
		s.start, s.cost = append(s.start, s.length), append(s.cost, cost)
		s.length += float64(cost * float64(s.spare))
	}
	return s, nil
}

// before returns how many of a cell's spare trials have their middles in the
// first n shards' part of the line.
func (s *split) before(cell int, n int64) int64 {
	if n == 0 || s.spare == 0 {
		return 0
	}
	if n == s.shards {
		return s.spare
	}
	cut := s.length * float64(n) / float64(s.shards)
	return int64(min(max(math.Round((cut-s.start[cell])/s.cost[cell]), 0), float64(s.spare)))
}

// share returns the trials of the experiment's k-th cell that a shard computes.
func (s *split) share(k, index int, wanted int64) results.Range {
	n := int64(index)
	from, to := s.before(k, n-1), s.before(k, n)
	if s.wholeCell {
		return results.Range{From: 1, To: 1 + (to-from)*wanted}
	}
	return results.Range{From: 1 + (n-1)*s.even + from, To: 1 + n*s.even + to}
}

// missing returns what a shard still has to compute, in the order of the cells.
func (s *split) missing(run *results.Run, index int) []results.Selection {
	var gaps []results.Selection
	k := 0
	for _, cell := range run.Cells {
		if cell.Wanted == 0 { // of an earlier experiment
			continue
		}
		for _, gap := range cell.Missing(s.share(k, index, cell.Wanted)) {
			gaps = append(gaps, results.Selection{Cell: cell, Trials: gap})
		}
		k++
	}
	return gaps
}

// UnfinishedShards returns the shards, counted from 1, that have trials or error
// estimates left to compute if the run is split into the given number.
func UnfinishedShards(run *results.Run, shards int) ([]int, error) {
	shares, err := newSplit(run.Experiment, shards)
	if err != nil {
		return nil, err
	}
	estimates, err := newWantedEstimates(run)
	if err != nil {
		return nil, err
	}
	var unfinished []int
	for index := 1; index <= shards; index++ {
		shard := results.Shard{Index: index, Count: shards}
		if len(shares.missing(run, index)) > 0 || len(estimates.missing(shard)) > 0 {
			unfinished = append(unfinished, index)
		}
	}
	return unfinished, nil
}
