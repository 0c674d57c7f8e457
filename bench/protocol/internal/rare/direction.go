package rare

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/theory/portable"
)

// A direction is the likeliest way for scores to reach a wrong decision j under
// the truth. It is the λ ≥ 0 that maximises the rarity Σₖ λₖγₖ subject to
//
//	Λ(λ) = log E exp(Σₖ λₖ·(gain of j − gain of k)) ≤ 0,
//
// for one step while j leads. The progress of some scores is
// Σₖ λₖ(S(j) − S(k) − γₖ), and their chance of reaching the decision is about
// its exponential. Where the truth is j's closest rival, λ is 1 for the truth and
// 0 for the rest.
//
// It only steers the particles: a poor λ costs precision, and adds no bias.
type direction struct {
	decision int
	lambda   []float64
	rarity   float64
}

// advance returns what some gains add to the progress.
func (d *direction) advance(gains []float64) float64 {
	own, total := gains[d.decision], 0.0
	for k, lambda := range d.lambda {
		total += float64(lambda * (own - gains[k]))
	}
	return total
}

func directionAgainst(truth, decision int, thresholds []float64) direction {
	d := direction{decision, make([]float64, len(thresholds)), thresholds[truth]}
	d.lambda[truth] = 1
	return d
}

// findDirection takes each sensor's outcomes while the decision leads. From a
// first direction, it moves weight to the rival that is cleared last, while that helps.
func findDirection(outcomes [][]outcome, thresholds []float64, best direction, truth int) direction {
	const attempts, closeEnough = 16, 0.97
	decision := best.decision
	_, drifts := cumulant(outcomes, &best)
	for attempt, share := 0, 0.5; attempt < attempts; attempt++ {
		slowest, pace := truth, 0.0
		for k, lambda := range best.lambda {
			if pace += float64(lambda*drifts[k]) / best.rarity; k != decision && drifts[k]/thresholds[k] < drifts[slowest]/thresholds[slowest] {
				slowest = k
			}
		}
		if drifts[slowest]/thresholds[slowest] >= closeEnough*pace {
			break
		}
		next := direction{decision, slices.Clone(best.lambda), best.rarity}
		next.scale(1 - share)
		next.lambda[slowest], next.rarity = next.lambda[slowest]+share*best.rarity/thresholds[slowest], best.rarity
		if nextDrifts := next.stretch(outcomes); next.rarity > best.rarity {
			best, drifts = next, nextDrifts
		} else {
			share /= 2
		}
	}
	return best
}

func (d *direction) scale(factor float64) {
	for k := range d.lambda {
		d.lambda[k] *= factor
	}
	d.rarity *= factor
}

// stretch scales λ until Λ is 0, by Newton's method from above, and returns the
// drifts there. It sets the rarity to 0 if it finds no root.
func (d *direction) stretch(outcomes [][]outcome) []float64 {
	for range 24 {
		value, drifts := cumulant(outcomes, d)
		slope := 0.0
		for k, lambda := range d.lambda {
			slope += float64(lambda * drifts[k])
		}
		switch step := value / slope; {
		case slope > 0 && math.Abs(step) < 1e-3:
			return drifts
		case slope > 0:
			d.scale(min(1-step, 2))
		default:
			d.scale(2)
		}
	}
	d.rarity = 0
	return nil
}

// cumulant returns Λ, and its gradient: the drift of S(j) − S(k) under the tilt.
func cumulant(outcomes [][]outcome, d *direction) (value float64, drifts []float64) {
	drifts = make([]float64, len(d.lambda))
	for _, own := range outcomes {
		chances, logSum := tilt(own, d, 1)
		value += logSum
		for at, chance := range chances {
			for k, gain := range own[at].gains {
				drifts[k] += float64(chance * (own[at].gains[d.decision] - gain))
			}
		}
	}
	return value, drifts
}

// tilt returns chances in proportion to chance·exp(slope·advance), and the
// logarithm of their sum before scaling.
func tilt(outcomes []outcome, d *direction, slope float64) (chances []float64, logSum float64) {
	chances = make([]float64, len(outcomes))
	for k, o := range outcomes {
		chances[k] = o.logAction + o.logChance + float64(slope*d.advance(o.gains))
	}
	top, sum := slices.Max(chances), 0.0
	for k := range chances {
		chances[k] = exp(chances[k] - top)
		sum += chances[k]
	}
	for k := range chances {
		chances[k] /= sum
	}
	return chances, top + portable.Log(sum)
}
