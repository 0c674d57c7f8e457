package results

import (
	"slices"
	"sort"

	"github.com/chernoff/chernoff/experiments"
)

// Cell is a cell with the trials that the folder has of it.
type Cell struct {
	*experiments.Cell
	// Experiment is the one to ask for the cell's model and bounds.
	Experiment *experiments.Experiment
	// Stored counts the trials in the folder. Wanted is the number that the
	// experiment asks for, as far as is known: [precision] may raise it. It is 0
	// for a cell of an earlier experiment.
	Stored, Wanted int64
	// Estimate is the result of the section `errors`, or nil if the folder has none.
	Estimate *ErrorEstimate
	// Thresholds is nil unless the cell has a target, and they have been searched for. The cell's axes
	// then have their cost and asymmetry.
	Thresholds *Thresholds
	// Disagreed counts the stored trials in which two nodes decided differently, of the
	// Compared ones for which that was measured: see [Batch].
	Disagreed, Compared int64

	study    string
	spans    []span // in order, and disjoint
	settled  bool   // the precision rule has had its last look
	attempts estimateAttempts
	truths   []*Cell // of its target
}

// span is consecutive trials of a cell, within one part.
type span struct {
	Range
	part  *part
	row   int
	entry *partSpan // of the part's index, which holds these trials
}

// Missing returns the trials within a range that the folder lacks.
func (c *Cell) Missing(within Range) []Range {
	var gaps []Range
	for _, s := range c.spans[c.firstSpanAfter(within.From):] {
		if s.From >= within.To {
			break
		}
		if s.From > within.From {
			gaps = append(gaps, Range{within.From, s.From})
		}
		within.From = s.To
	}
	if within.Len() > 0 {
		gaps = append(gaps, within)
	}
	return gaps
}

// add gives the cell trials that it lacks.
func (c *Cell) add(s span) {
	c.spans = slices.Insert(c.spans, c.firstSpanAfter(s.From), s)
	c.Stored += s.Len()
	if s.entry.Compared {
		c.Disagreed, c.Compared = c.Disagreed+s.entry.countDisagreed(s.Range), c.Compared+s.Len()
	}
}

// firstSpanAfter returns the index of the first span that holds the trial or a later one.
func (c *Cell) firstSpanAfter(trial int64) int {
	return sort.Search(len(c.spans), func(k int) bool { return c.spans[k].To > trial })
}

// Lacks returns how many of the wanted trials are missing.
func (c *Cell) Lacks() (trials int64) {
	for _, gap := range c.Missing(Range{1, c.Wanted + 1}) {
		trials += gap.Len()
	}
	return trials
}

// Nth returns the number of the cell's n-th stored trial, counted from 0.
func (c *Cell) Nth(n int64) int64 {
	for _, s := range c.spans {
		if n < s.Len() {
			return s.From + n
		}
		n -= s.Len()
	}
	return 0
}
