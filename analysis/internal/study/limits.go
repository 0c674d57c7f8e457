package study

import (
	"fmt"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
)

// What a series of costs needs before a limit is fitted to it. Below these,
// time can be linear in x with a slope that is not the limit's.
const (
	leastFittedX         = 100
	leastFittedThreshold = 5  // nats, for the sensor with the smallest share of x
	leastFittedSteps     = 10 // x/I
	leastPoints          = 3
	leastSpan            = 10  // between the top rung and the lowest,
	widestSpan           = 100 // and lower ones are left out
	LeastTrials          = 30
	// MostFittedTrials is the most trials of a cell that a fit uses.
	MostFittedTrials = 100_000
)

// CostSeries is the cells that differ only in cost and truth.
type CostSeries struct {
	Cells  Cells
	Limits []*Limits // one for each truth
}

// Limits is what one truth's cells say about c → 0.
type Limits struct {
	cells  Cells // by increasing x
	Fitted Cells
	// Shortfall says why there is no fit. It is empty if there is one.
	Shortfall string
	Trials    int
	Powers    [3]stats.Slope
	AfterInit stats.Slope
}

func (l *CostSeries) takes(c *Cell) bool {
	other := c.Axes
	other.Cost, other.LogInvCost = l.Cells[0].Cost, l.Cells[0].LogInvCost
	return l.Cells[0].Siblings(&other)
}

// close does what needs the cells' samples, and lets those go. It keeps
// only some cells; the rest were read for their weights.
func (l *CostSeries) close(keep func(*Cell) bool) error {
	for _, c := range l.Cells {
		c.reweight()
	}
	all := l.Cells
	l.Cells = all.Where(keep)
	for _, truth := range l.Cells.ByTruth() {
		fitted := &Limits{cells: truth.Cells}
		if err := fitted.fit(); err != nil {
			return err
		}
		l.Limits = append(l.Limits, fitted)
	}
	for _, c := range all {
		c.tally = tally{}
	}
	return nil
}

// Top returns the cell with the largest |log c|.
func (l *Limits) Top() *Cell { return l.cells[len(l.cells)-1] }

// lowestFitted returns the least x at which the cells' time is near its limit.
func (l *Limits) lowestFitted() (float64, error) {
	c := l.Top()
	strategy, err := c.Experiment.Strategy(&c.Axes)
	if err != nil {
		return 0, err
	}
	total, share := strategy.Total[c.Truth-1], 1.0
	if !c.Scheme().Pooled { // the sensors share the threshold
		for _, capability := range strategy.Capability {
			share = min(share, capability[c.Truth-1]/total)
		}
	}
	return max(leastFittedX, leastFittedThreshold/share, leastFittedSteps*total), nil
}

func (l *Limits) fit() error {
	if len(l.cells) < leastPoints || l.Top().LogInvCost < leastFittedX*leastSpan {
		l.Shortfall = "a limit needs a ladder of |log c|; add for instance log_inv_cost = [1e3, 1e4, 1e5]"
		return nil
	}
	lowest, err := l.lowestFitted()
	if err != nil {
		return err
	}
	l.Fitted = l.cells.Where(func(c *Cell) bool { return c.LogInvCost >= lowest })
	l.Fitted = slices.CompactFunc(l.Fitted, func(a, b *Cell) bool { return a.LogInvCost == b.LogInvCost })
	top := l.Top().LogInvCost
	for len(l.Fitted) > leastPoints && l.Fitted[0].LogInvCost*widestSpan < top && l.Fitted[1].LogInvCost*leastSpan <= top {
		l.Fitted = l.Fitted[1:]
	}
	if len(l.Fitted) < leastPoints || l.Fitted[0].LogInvCost*leastSpan > top {
		l.Shortfall = fmt.Sprintf("these sensors need a ladder of %d values of |log c| from %.0f up, spanning a factor of %d",
			leastPoints, lowest+0.5, leastSpan)
		return nil
	}
	l.Trials = MostFittedTrials
	for _, c := range l.Fitted {
		l.Trials = min(l.Trials, len(c.sample[0]))
	}
	if l.Trials < LeastTrials {
		l.Shortfall = fmt.Sprintf("every rung of the ladder needs its first %d trials", LeastTrials)
		return nil
	}
	var xs []float64
	var steps, afterInit [][]float64
	for _, c := range l.Fitted {
		xs = append(xs, c.LogInvCost)
		steps = append(steps, c.sample[0][:l.Trials])
		afterInit = append(afterInit, c.sample[1][:l.Trials])
	}
	for r := range l.Powers {
		l.Powers[r] = stats.FitSlope(xs, steps, r+1)
	}
	l.AfterInit = stats.FitSlope(xs, afterInit, 1)
	return nil
}
