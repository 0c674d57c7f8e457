// Package study adds up a run's trials cell by cell, and selects, pools and
// summarises the cells.
package study

import (
	"context"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/results"
)

// Estimate is a value with its standard error, and the degrees of freedom of that.
type Estimate = stats.Estimate

// Study is what a run's trials add up to, cell by cell.
type Study struct {
	Run     *results.Run
	Cells   Cells
	Ladders []*Ladder
}

// Read passes over a run's trials. Its memory does not grow with their number.
func Read(ctx context.Context, run *results.Run) (*Study, error) {
	s := &Study{Run: run}
	for _, stored := range run.Cells {
		c := &Cell{Cell: stored}
		if last := len(s.Ladders) - 1; last < 0 || !s.Ladders[last].takes(c) {
			s.Ladders = append(s.Ladders, new(Ladder))
		}
		current := s.Ladders[len(s.Ladders)-1]
		s.Cells, current.Cells = append(s.Cells, c), append(current.Cells, c)
	}
	// Cells come in order, so each ladder is finished, and its samples are let
	// go, before the next is begun.
	next, finished := 0, 0
	advance := func(until *results.Cell) error {
		for ; next < len(s.Cells) && s.Cells[next].Cell != until; next++ {
			s.Cells[next].close()
			if l := s.Ladders[finished]; l.Cells[len(l.Cells)-1] == s.Cells[next] {
				if err := l.close(run.Hypotheses()); err != nil {
					return err
				}
				finished++
			}
		}
		return nil
	}
	err := run.ReadAll(ctx, func(stored *results.Cell, batch *results.Batch) error {
		if err := advance(stored); err != nil {
			return err
		}
		s.Cells[next].add(batch)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return s, advance(nil)
}
