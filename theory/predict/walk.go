package predict

import "math"

// overshoot is −ζ(½)/√(2π). A walk in whole steps crosses a level about when a
// Brownian motion crosses one that is this many deviations higher.
const overshoot = 0.5826

// walk is the evidence against one rival, taken as a Brownian motion.
type walk struct {
	rival   int
	hardest bool // of its sensors' rivals
	// The mean δ and deviation σ of a step while the truth leads, and the threshold γ.
	drift, deviation, threshold float64
	// opposite is the threshold by which the rival must be ahead of the truth.
	opposite float64
	// lost is the evidence, in nats, that the search under wrong leaders costs. It
	// stretches time by its ratio to the evidence that the walk must gain.
	lost float64
	// weight is how much of an independent walk it is: 0 if it copies a harder one.
	weight float64
}

// time is about how long the walk is below its threshold.
func (w *walk) time() float64 { return (w.threshold + 1 + w.lost) / w.drift }

// above returns the chance that the walk is above a level after n steps.
func (w *walk) above(level, n float64) float64 {
	n /= 1 + w.lost/(math.Abs(level)+1) // with the nat that it regains
	return normal((n*w.drift - level) / (w.deviation * math.Sqrt(n)))
}

// crossed returns the chance that the walk has passed its threshold by step n.
func (w *walk) crossed(n float64) float64 {
	now := w.above(w.threshold, n)
	if now == 1 {
		return 1
	}
	return max(now, w.reached(w.threshold+overshoot*w.deviation, n))
}

// reached returns the chance that the Brownian motion has touched a level by time n.
func (w *walk) reached(level, n float64) float64 {
	// On its way it regains 1 − e^(−level) nats; this is Padé's form of that.
	n /= 1 + w.lost*(1+level/2)/(1+level+level*level/2)
	spread := w.deviation * math.Sqrt(n)
	return inverseGaussian((level-n*w.drift)/spread, (level+n*w.drift)/spread)
}

// all returns the chance that something holds of every walk. A walk's weight
// multiplies the odds against it.
func all(walks []walk, chance func(*walk) float64) float64 {
	product := 1.0
	for k := range walks {
		if p := chance(&walks[k]); p < 1 && walks[k].weight > 0 {
			if product *= p / (p + walks[k].weight*(1-p)); product < 1e-5 {
				return 0
			}
		}
	}
	return product
}

// meanTime returns the sum over n ≥ 0 of 1 − done(n), where done rises from
// done(0) = 0 to 1. It looks at a few dozen n, however long the time.
func meanTime(done func(n float64) float64) float64 {
	const tolerance = 2e-3
	total, left := 1.0, 1-done(1)
	for n := 1.0; n*left > tolerance*total && n < 1e300; n *= 2 {
		next := 1 - done(2*n)
		total += sumBetween(done, n, 2*n, left, next, tolerance*total)
		left = next
	}
	return total
}

// sumBetween sums 1 − done(n) over from ≤ n < to, given it at both ends.
func sumBetween(done func(float64) float64, from, to, first, last, tolerance float64) float64 {
	width := to - from
	straight := width*(first+last)/2 + (first-last)/2
	if width == 1 || !(math.Abs(first-last)*width > tolerance) {
		return straight
	}
	middle := 1 - done(from+width/2)
	// Simpson's rule for whole numbers, if the parabola is nearly straight.
	if bulge := (middle - (first+last)/2) * (width - 1/width) * 2 / 3; !(math.Abs(bulge) > 4*tolerance) {
		return straight + bulge
	}
	return sumBetween(done, from, from+width/2, first, middle, tolerance) +
		sumBetween(done, from+width/2, to, middle, last, tolerance)
}
