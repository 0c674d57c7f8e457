// Package analysis turns stored records into summaries, checks, figures and
// reports. It runs no trials.
//
// [Read] makes one pass over a run folder, and returns a [Study] on which
// everything else is built.
package analysis

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
)

// Estimate is a value with its standard error, and the degrees of freedom of that.
type Estimate = stats.Estimate

// Study is what a run's trials add up to, cell by cell.
type Study struct {
	Run     *results.Run
	cells   cells
	ladders []*ladder
}

// Read passes over a run's trials. Its memory does not grow with their number.
func Read(ctx context.Context, run *results.Run) (*Study, error) {
	s := &Study{Run: run}
	for _, stored := range run.Cells {
		c := &cell{Cell: stored}
		if last := len(s.ladders) - 1; last < 0 || !s.ladders[last].takes(c) {
			s.ladders = append(s.ladders, new(ladder))
		}
		current := s.ladders[len(s.ladders)-1]
		s.cells, current.cells = append(s.cells, c), append(current.cells, c)
	}
	// Cells come in order, so each ladder is finished, and its samples are let
	// go, before the next is begun.
	next, finished := 0, 0
	advance := func(until *results.Cell) error {
		for ; next < len(s.cells) && s.cells[next].Cell != until; next++ {
			s.cells[next].close()
			if l := s.ladders[finished]; l.cells[len(l.cells)-1] == s.cells[next] {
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
		s.cells[next].add(batch)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return s, advance(nil)
}

// loadBounds gives every cell its bounds, once.
func (s *Study) loadBounds(ctx context.Context) (err error) {
	for _, c := range s.cells {
		if c.bounds == nil {
			if c.bounds, err = c.Experiment.Bounds(&c.Axes); err != nil || ctx.Err() != nil {
				return cmp.Or(err, ctx.Err())
			}
		}
	}
	return nil
}

// bound returns a cell's bound, which has a NaN value if there is none.
func (c *cell) bound(name string, form theory.Form) *theory.Bound {
	at := slices.IndexFunc(c.bounds, func(b theory.Bound) bool { return b.Name == name && b.Form == form })
	if at < 0 {
		return &theory.Bound{Value: math.NaN()}
	}
	return &c.bounds[at]
}
