package analysis

import (
	"fmt"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
)

// What a ladder of |log c| needs before a limit is fitted to it. Below these,
// time can be linear in x with a slope that is not the limit's.
const (
	leastRungX         = 100
	leastRungThreshold = 5  // nats, for the sensor with the smallest share of x
	leastRungSteps     = 10 // x/I
	leastRungs         = 3
	leastSpan          = 10  // between the top rung and the lowest,
	widestSpan         = 100 // and lower ones are left out
	leastTrials        = 30
	// ladderTrials is the most trials of a cell that a fit uses.
	ladderTrials = 100_000
)

// ladder is the cells that differ only in cost and truth.
type ladder struct {
	cells  cells
	limits []*limits // one for each truth
}

// limits is what one truth's cells say about c → 0.
type limits struct {
	cells cells // by increasing x
	rungs cells
	// shortfall says why there is no fit. It is empty if there is one.
	shortfall string
	trials    int
	powers    [3]stats.Slope
	afterInit stats.Slope
}

func (l *ladder) takes(c *cell) bool {
	other := c.Axes
	other.Cost, other.LogInvCost = l.cells[0].Cost, l.cells[0].LogInvCost
	return l.cells[0].Siblings(&other)
}

// close does what needs the cells' samples, and lets those go.
func (l *ladder) close(hypotheses int) error {
	for start := 0; start < len(l.cells); {
		end := start + 1
		for end < len(l.cells) && l.cells[start].Siblings(&l.cells[end].Axes) {
			end++
		}
		for _, c := range l.cells[start:end] {
			c.siblings = l.cells[start:end]
			c.reweight(hypotheses)
		}
		start = end
	}
	for _, truth := range by(l.cells, func(c *cell) int { return c.Truth }) {
		fitted := &limits{cells: truth.cells}
		if err := fitted.fit(); err != nil {
			return err
		}
		l.limits = append(l.limits, fitted)
	}
	for _, c := range l.cells {
		c.weights, c.sample = nil, [2][]float64{}
	}
	return nil
}

func (l *limits) top() *cell { return l.cells[len(l.cells)-1] }

// lowestRung returns the least x at which the cells' time is near its limit.
func (l *limits) lowestRung() (float64, error) {
	c := l.top()
	strategy, err := c.Experiment.Strategy(&c.Axes)
	if err != nil {
		return 0, err
	}
	total, share := strategy.Total[c.Truth-1], 1.0
	if scheme := c.Scheme(); !scheme.Joint || scheme.NeedsDrift { // the sensors share the threshold
		for _, capability := range strategy.Capability {
			share = min(share, capability[c.Truth-1]/total)
		}
	}
	return max(leastRungX, leastRungThreshold/share, leastRungSteps*total), nil
}

func (l *limits) fit() error {
	if len(l.cells) < leastRungs || l.top().LogInvCost < leastRungX*leastSpan {
		l.shortfall = "a limit needs a ladder of |log c|; add for instance log_inv_cost = [1e3, 1e4, 1e5]"
		return nil
	}
	lowest, err := l.lowestRung()
	if err != nil {
		return err
	}
	l.rungs = l.cells.where(func(c *cell) bool { return c.LogInvCost >= lowest })
	l.rungs = slices.CompactFunc(l.rungs, func(a, b *cell) bool { return a.LogInvCost == b.LogInvCost })
	top := l.top().LogInvCost
	for len(l.rungs) > leastRungs && l.rungs[0].LogInvCost*widestSpan < top && l.rungs[1].LogInvCost*leastSpan <= top {
		l.rungs = l.rungs[1:]
	}
	if len(l.rungs) < leastRungs || l.rungs[0].LogInvCost*leastSpan > top {
		l.shortfall = fmt.Sprintf("these sensors need a ladder of %d values of |log c| from %.0f up, spanning a factor of %d", leastRungs, lowest+0.5, leastSpan)
		return nil
	}
	l.trials = ladderTrials
	for _, c := range l.rungs {
		l.trials = min(l.trials, len(c.sample[0]))
	}
	if l.trials < leastTrials {
		l.shortfall = fmt.Sprintf("every rung of the ladder needs its first %d trials", leastTrials)
		return nil
	}
	var xs []float64
	var steps, afterInit [][]float64
	for _, c := range l.rungs {
		xs, steps, afterInit = append(xs, c.LogInvCost), append(steps, c.sample[0][:l.trials]), append(afterInit, c.sample[1][:l.trials])
	}
	for r := range l.powers {
		l.powers[r] = stats.FitSlope(xs, steps, r+1)
	}
	l.afterInit = stats.FitSlope(xs, afterInit, 1)
	return nil
}
