package particles

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/portable"
)

// A direction is the parameter of an exponential tilt towards a wrong decision j: a
// λ ≥ 0 over the rivals k. It gives some scores the importance
//
//	Σₖ λₖ·(S(j) − S(k) − γₖ),
//
// whose exponential is roughly their chance of reaching the decision. At the start
// that is exp(−exponent), with the exponent Σₖ λₖγₖ.
//
// The dominant direction, which the likeliest paths to j follow, has the largest
// exponent for which the cumulant generating function of one step, while j leads, is
//
//	Λ(λ) = log E exp(Σₖ λₖ·(gain of j − gain of k)) ≤ level.
//
// The level is 0 unless other sensors cannot wait: see [raiseTilts]. At level 0, and
// with the truth as j's closest rival, λ is 1 for the truth and 0 for the rest.
type direction struct {
	decision int
	lambda   []float64
	exponent float64
}

func directionAgainst(rival, decision int, thresholds []float64) direction {
	d := direction{decision, make([]float64, len(thresholds)), thresholds[rival]}
	d.lambda[rival] = 1
	return d
}

// increment returns what some gains add to the importance.
func (d *direction) increment(gains []float64) float64 {
	own, total := gains[d.decision], 0.0
	for k, lambda := range d.lambda {
		total += float64(lambda * (own - gains[k]))
	}
	return total
}

func (d *direction) importance(scores []float64) float64 { return d.increment(scores) - d.exponent }

func (d direction) scaled(factor float64) direction {
	d.lambda, d.exponent = slices.Clone(d.lambda), float64(d.exponent*factor)
	for k := range d.lambda {
		d.lambda[k] *= factor
	}
	return d
}

// stepLaw holds, for each sensor of a pool, its outcomes while the decision leads.
type stepLaw [][]outcome

// dominant searches for the dominant direction, from one whose Λ is at the level. At
// the optimum, the tilted walk clears all rivals that have λₖ > 0 at the same time, and no
// other later. So each attempt moves a share of the exponent to the rival that is cleared
// last, and halves that share if this does not help.
func (law stepLaw) dominant(best direction, thresholds []float64, level float64) direction {
	const (
		// The proposals mix many tilts around the result, so a rough optimum will do.
		attempts = 16
		// A rival that is cleared at this share of the mean speed does not count as late.
		closeEnough = 0.97
	)
	share := 0.5
	for range attempts {
		_, slope, drifts := law.cumulant(&best)
		slowest, leastSpeed := none, closeEnough*slope/best.exponent
		for k, drift := range drifts {
			if speed := drift / thresholds[k]; k != best.decision && speed < leastSpeed {
				slowest, leastSpeed = k, speed
			}
		}
		if slowest == none {
			break
		}
		next := best.scaled(1 - share)
		next.lambda[slowest] += share * best.exponent / thresholds[slowest]
		next.exponent = best.exponent
		if next, found := law.scaleToLevel(next, level); found && next.exponent > best.exponent {
			best = next
		} else {
			share /= 2
		}
	}
	return best
}

// scaleToLevel scales λ until Λ(λ) is the level, by Newton's method. Λ is convex and 0 at
// 0, and the root that is wanted lies beyond its minimum.
func (law stepLaw) scaleToLevel(d direction, level float64) (_ direction, found bool) {
	// An iteration at most doubles λ, so this reaches factors of some millions.
	const iterations, tolerance = 24, 1e-3
	for range iterations {
		value, slope, _ := law.cumulant(&d)
		step := (value - level) / slope // as a share of λ
		switch {
		case !(slope > 0): // still short of the minimum
			d = d.scaled(2)
		case math.Abs(step) < tolerance:
			return d, true
		case step < 1:
			d = d.scaled(min(1-step, 2))
		default: // λ would turn negative
			return d, false
		}
	}
	return d, false
}

// cumulant returns Λ, its slope along λ, and its gradient, which is the drift of
// each S(j) − S(k) under the tilt.
func (law stepLaw) cumulant(d *direction) (value, slope float64, drifts []float64) {
	drifts = make([]float64, len(d.lambda))
	for _, outcomes := range law {
		chances, logSum := tilt(outcomes, d, 1)
		value += logSum
		for at, chance := range chances {
			for k, gain := range outcomes[at].gains {
				drifts[k] += float64(chance * (outcomes[at].gains[d.decision] - gain))
			}
		}
	}
	for k, lambda := range d.lambda {
		slope += float64(lambda * drifts[k])
	}
	return value, slope, drifts
}

// tilt returns the law that is proportional to chance·exp(multiple·increment), and the
// logarithm of its normalising constant, which is one sensor's part of Λ(multiple·λ).
func tilt(outcomes []outcome, d *direction, multiple float64) (chances []float64, logSum float64) {
	chances = make([]float64, len(outcomes))
	for k, o := range outcomes {
		chances[k] = o.logAction + o.logChance + float64(multiple*d.increment(o.gains))
	}
	top, sum := slices.Max(chances), 0.0
	for k := range chances {
		chances[k] = rare.Exp(chances[k] - top)
		sum += chances[k]
	}
	for k := range chances {
		chances[k] /= sum
	}
	return chances, top + portable.Log(sum)
}
