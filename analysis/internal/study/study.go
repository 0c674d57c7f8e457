// Package study adds up a run's trials cell by cell, and selects, pools and
// summarises the cells.
package study

import (
	"context"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// Estimate is a value with its standard error, and the degrees of freedom of that.
type Estimate = stats.Estimate

// Totals is what a run's trials add up to, cell by cell.
type Totals struct {
	// Run has only the cells that were asked for.
	Run    *results.Run
	Cells  Cells
	Series []*CostSeries
	// LeftOut has the ids of the folder's other cells.
	LeftOut map[string]bool
}

// Read passes over a run's trials. Its memory does not grow with their number.
func Read(ctx context.Context, run *results.Run) (*Totals, error) {
	return ReadWhere(ctx, run, func(*experiments.Cell) bool { return true })
}

// ReadWhere is [Read] for some cells. Each gets the figures that it has in the
// whole run, so the other truths' trials are still read for reweighting.
func ReadWhere(ctx context.Context, run *results.Run, keep func(*experiments.Cell) bool) (*Totals, error) {
	s := &Totals{Run: run.Where(keep), LeftOut: map[string]bool{}}
	withoutTruth := func(c *experiments.Cell) experiments.Axes {
		axes := c.Axes
		axes.Truth = 0
		return axes
	}
	needed := map[experiments.Axes]bool{}
	for _, c := range s.Run.Cells {
		needed[withoutTruth(c.Cell)] = true
	}
	for _, c := range run.Cells {
		if !keep(c.Cell) {
			s.LeftOut[c.ID] = true
		}
	}
	return s, s.read(ctx, run.Where(func(c *experiments.Cell) bool { return needed[withoutTruth(c)] }))
}

func (s *Totals) read(ctx context.Context, run *results.Run) error {
	var all Cells
	for _, stored := range run.Cells {
		c := &Cell{Cell: stored, Prior: 1}
		if last := len(s.Series) - 1; last < 0 || !s.Series[last].takes(c) {
			s.Series = append(s.Series, new(CostSeries))
		}
		current := s.Series[len(s.Series)-1]
		all, current.Cells = append(all, c), append(current.Cells, c)
	}
	byStored := map[*results.Cell]*Cell{}
	for start, end := 0, 0; start < len(all); start = end {
		for end < len(all) && all[start].Siblings(&all[end].Axes) {
			end++
		}
		for _, c := range all[start:end] {
			c.AllTruths, byStored[c.Cell] = all[start:end], c
		}
	}
	keep := func(c *Cell) bool { return !s.LeftOut[c.ID] }
	s.Cells = all.Where(keep)
	// Cells come in order, so each series is finished, and its samples are let
	// go, before the next is begun.
	next, finished := 0, 0
	advance := func(until *results.Cell) error {
		for ; next < len(all) && all[next].Cell != until; next++ {
			all[next].close()
			if l := s.Series[finished]; l.Cells[len(l.Cells)-1] == all[next] {
				if err := l.close(keep); err != nil {
					return err
				}
				finished++
			}
		}
		return nil
	}
	wantsLLR := func(stored *results.Cell, hypothesis int) bool { return byStored[stored].lendsWeights(hypothesis) }
	err := run.ReadColumns(ctx, wantsLLR, func(stored *results.Cell, trials *results.Columns) error {
		if err := advance(stored); err != nil {
			return err
		}
		all[next].add(trials)
		return nil
	})
	if err != nil {
		return err
	}
	return advance(nil)
}
