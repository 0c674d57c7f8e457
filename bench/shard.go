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
//
// A target's trials and estimates need its thresholds, which no shard can wait for. So the targets are dealt out
// in turn, and each is done by a team that has searched for itself. Usually a team is one shard. Where there are
// more shards than targets it has several, which all find the same thresholds, and share the rest.
type split struct {
	shards    int64
	wholeCell bool
	even      int64 // trials of each cell that every shard takes
	spare     int64 // and that go on the line
	// Where each cell starts on the line, and the length of one of its trials.
	start, cost []float64
	length      float64
	// targets counts them, and targetOf gives the number of each cell's, by id and from 0.
	targets  int
	targetOf map[string]int
}

func newSplit(experiment *experiments.Experiment, shards int) (*split, error) {
	trials := experiment.Spec.Trials
	s := &split{
		shards: int64(shards), wholeCell: experiment.Spec.Precision != nil,
		even: trials / int64(shards), spare: trials % int64(shards), targetOf: map[string]int{},
	}
	if s.wholeCell {
		s.even, s.spare = 0, 1
	}
	for k := range experiment.Cells {
		if cell := &experiment.Cells[k]; cell.HasTarget() {
			if cell.Truth == 1 {
				s.targets++
			}
			s.targetOf[cell.ID] = s.targets - 1
		}
	}
	for k := 0; k < len(experiment.Cells) && shards > 1 && s.spare > 0; k++ {
		if experiment.Cells[k].HasTarget() {
			s.start, s.cost = append(s.start, s.length), append(s.cost, 0)
			continue
		}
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

// team returns the size of the team of a cell's target, and a shard's place in it, from 0. The place of any
// other shard is negative.
func (s *split) team(cell *results.Cell, index int) (size, place int) {
	teams := min(s.targets, int(s.shards))
	own := s.targetOf[cell.ID] % teams
	size = (int(s.shards) - own + teams - 1) / teams
	if (index-1)%teams != own {
		return size, -1
	}
	return size, (index - 1) / teams
}

// takesWhole reports whether a shard does the work on a target's cell that cannot be shared.
func (s *split) takesWhole(cell *results.Cell, index int) bool {
	size, place := s.team(cell, index)
	return place == (cell.Truth-1)%size
}

// shareOfTarget is [split.share] for the cell of a target.
func (s *split) shareOfTarget(cell *results.Cell, index int) results.Range {
	size, place := s.team(cell, index)
	if s.wholeCell && s.takesWhole(cell, index) {
		size, place = 1, 0
	} else if s.wholeCell || place < 0 {
		return results.Range{From: 1, To: 1}
	}
	cut := func(n int) int64 { return 1 + cell.Wanted*int64(n)/int64(size) }
	return results.Range{From: cut(place), To: cut(place + 1)}
}

// share returns the trials of the experiment's k-th cell that a shard computes.
func (s *split) share(k int, cell *results.Cell, index int) results.Range {
	if cell.HasTarget() {
		return s.shareOfTarget(cell, index)
	}
	n, wanted := int64(index), cell.Wanted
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
		for _, gap := range cell.Missing(s.share(k, cell, index)) {
			gaps = append(gaps, results.Selection{Cell: cell, Trials: gap})
		}
		k++
	}
	return gaps
}

// missingThresholds returns the first cell of each target that a shard has yet to search for.
func (s *split) missingThresholds(run *results.Run, index int) (cells []*results.Cell) {
	for _, cell := range run.Cells {
		if cell.Wanted == 0 || cell.Truth > 1 || !cell.LacksThresholds() {
			continue
		}
		if _, place := s.team(cell, index); place >= 0 {
			cells = append(cells, cell)
		}
	}
	return cells
}

// missingEstimates returns those of the wanted estimates that a shard has yet to compute. The shards take those of
// costs in turn, and since the longest come first, the work of any two differs by at most one estimate.
func (s *split) missingEstimates(wanted []*estimateTask, index int) (tasks []*estimateTask) {
	turn := 0
	for _, t := range wanted {
		var own bool
		if t.cell.HasTarget() {
			own = s.takesWhole(t.cell, index)
		} else {
			own, turn = turn == index-1, (turn+1)%int(s.shards)
		}
		if own && t.cell.LacksEstimate() {
			tasks = append(tasks, t)
		}
	}
	return tasks
}

// UnfinishedShards returns the shards, counted from 1, that have trials or error
// estimates left to compute if the run is split into the given number.
func UnfinishedShards(run *results.Run, shards int) ([]int, error) {
	shares, err := newSplit(run.Experiment, shards)
	if err != nil {
		return nil, err
	}
	estimates, err := wantedEstimates(run)
	if err != nil {
		return nil, err
	}
	var unfinished []int
	for index := 1; index <= shards; index++ {
		if len(shares.missing(run, index)) > 0 || len(shares.missingEstimates(estimates, index)) > 0 {
			unfinished = append(unfinished, index)
		}
	}
	return unfinished, nil
}
