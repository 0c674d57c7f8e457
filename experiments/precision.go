package experiments

import "math"

// Precision asks for more trials in a cell until its mean time is precise.
type Precision struct {
	// RelativeError is the wanted standard error of the mean, over the mean.
	RelativeError float64 `json:"relative_error"`
	MaxTrials     int64   `json:"max_trials"`
}

// leastForPrecision is the fewest trials whose spread is trusted.
const leastForPrecision = 30

// Next returns the number of trials at which a cell is looked at again, given
// the mean and variance of its first n. It returns n when the cell is done.
//
// Looks happen only at these numbers, and only at a cell's first trials in
// order, so the result does not depend on workers or interruptions.
func (p *Precision) Next(n int64, mean, variance float64) int64 {
	if p == nil || n >= p.MaxTrials {
		return n
	}
	if n < leastForPrecision {
		return min(leastForPrecision, p.MaxTrials)
	}
	allowed := p.RelativeError * mean
	needed := variance / (allowed * allowed)
	if !(needed > float64(n)) {
		return n
	}
	// Aim a little past the need, and do not trust a small sample too far.
	return min(int64(math.Ceil(min(1.05*needed, 16*float64(n)))), p.MaxTrials)
}
