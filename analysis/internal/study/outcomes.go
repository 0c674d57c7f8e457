package study

import (
	"context"
	"maps"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// Survival is the probability that a trial lasts at least some steps, with its 95% interval.
type Survival struct {
	Steps            int64
	Share, Low, High float64
}

// survivalStep is the factor by which P(N ≥ n) must fall to get a new point. It
// keeps a curve to some dozens of points, however many values N takes.
const survivalStep = 0.85

// Survival returns the distribution of the stopping time, as P(N ≥ n) at values
// that N took, from the shortest trial to the longest.
// Cells are weighted as in a mean, and the interval is that of [Cells.ErrorInterval].
func (cs Cells) Survival() (curve []Survival) {
	cs = cs.counting()
	shares, weight, weights := map[int64]float64{}, cs.weigher(), 0.0
	for _, c := range cs {
		weights += weight(c)
		for _, b := range c.histogram {
			shares[b.steps] += weight(c) * float64(b.count) / float64(c.Stored)
		}
	}
	all, left := slices.Sorted(maps.Keys(shares)), 1.0
	for k, steps := range all {
		if k > 0 {
			left -= shares[all[k-1]] / weights
		}
		if k > 0 && k < len(all)-1 && left > survivalStep*curve[len(curve)-1].Share {
			continue
		}
		share := cs.Mean(func(c *Cell) Estimate { return c.lasting(steps) })
		low, high := cs.shareInterval(share)
		curve = append(curve, Survival{steps, share.Value, low, high})
	}
	return curve
}

func (c *Cell) lasting(steps int64) Estimate {
	var count int64
	for _, b := range slices.Backward(c.histogram) {
		if b.steps < steps {
			break
		}
		count += b.count
	}
	var share stats.Moments
	share.Add(1, float64(count))
	share.Add(0, float64(c.Stored-count))
	return share.Mean()
}

// Decisions counts how each of some cells' trials ended. Place 0 counts the
// truncated trials, and place j those that decided for hypothesis j. It reads the
// trials again, so that the commands that need no such table keep none.
func (s *Totals) Decisions(ctx context.Context, cs Cells) (map[*results.Cell][]int64, error) {
	counts, wanted := map[*results.Cell][]int64{}, map[*experiments.Cell]bool{}
	for _, c := range cs {
		counts[c.Cell], wanted[c.Cell.Cell] = make([]int64, 1+c.Hypotheses()), true
	}
	run := s.Run.Where(func(c *experiments.Cell) bool { return wanted[c] })
	noLLRs := func(*results.Cell, int) bool { return false }
	return counts, run.ReadColumns(ctx, noLLRs, func(c *results.Cell, trials *results.Columns) error {
		row := counts[c]
		for _, decision := range trials.Decision {
			row[decision]++
		}
		return nil
	})
}
