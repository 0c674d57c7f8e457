package probe

import (
	"math"

	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// The families, as the passes of a step tell them apart. The vector kernels know
// them by number.
const (
	tabulated uint8 = iota
	gaussian
	exponential
	untuned // no kernel serves it, so [Bank.probeOne] works from the model
)

// The words of an action's laws are the location and scale of what is observed, and
// then for each hypothesis a location, a scale and the scale's logarithm.
//
// With z = (y − location)/scale, a log-likelihood is −z²/2 − log scale for a Gaussian
// and −z − log scale for an exponential. That logarithm, and the factor of z² or z,
// are counted in the sensor's units. Those are powers of two, so no bit changes.
const observedWords, lawWords = 2, 3

func lawOf(distribution sensor.Distribution) (location, scale float64, family uint8) {
	switch d := distribution.(type) {
	case sensor.Gaussian:
		return d.Mean, d.SD, gaussian
	case sensor.Exponential:
		return 0, d.Mean, exponential
	}
	return 0, 0, untuned
}

func (t *Tables) factorOf(l int) float64 {
	if t.family == gaussian {
		return -0.5 / t.unit[l]
	}
	return -1 / t.unit[l]
}

func (t *Tables) listLaws() {
	if !t.continuous {
		return
	}
	if _, _, t.family = lawOf(t.model.Law(0, 0, 0)); t.family == untuned {
		return
	}
	t.laws = words[float64](t.sensors * t.outcomeWords() << t.slotBits)
	for l, unit := range t.unit {
		for action := range t.model.Actions() {
			laws := t.laws[(l<<t.slotBits+action)*t.outcomeWords():]
			if t.rows == 0 {
				laws[0], laws[1], _ = lawOf(t.trueLaw(l, action))
			}
			low, high := t.observedRange(l, action)
			for j := range t.hypotheses {
				assumed := t.model.Law(l, j, action)
				location, scale, _ := lawOf(assumed)
				logScale := portable.Log(scale)
				copy(laws[observedWords+j*lawWords:], []float64{location, scale, logScale / unit})
				largest := max(math.Abs(assumed.LogLikelihood(low)), math.Abs(assumed.LogLikelihood(high)))
				if !(max(largest, math.Abs(logScale))/unit < 0x1p49) { // too many digits for nearest
					t.family = untuned
				}
			}
		}
	}
}

func (t *Tables) observedRange(l, action int) (low, high float64) {
	if t.rows == 0 {
		return t.trueLaw(l, action).(sensor.Continuous).Range()
	}
	low, high = math.Inf(1), math.Inf(-1)
	for row := range t.rows {
		y := t.actual.Recorded(l, t.truth, action, row)
		low, high = min(low, y), max(high, y)
	}
	return low, high
}

// outcomeWords returns the size of one outcome's gains or laws.
func (t *Tables) outcomeWords() int {
	if t.continuous {
		return observedWords + lawWords*t.hypotheses
	}
	return t.hypotheses - 1
}

// A continuous observation is location + scale·point·stretch, with the bits that the
// family's Sample gives. The point and the stretch do not depend on the action.

// drawGaussian draws again for the lanes whose points fell outside the unit disc. It lists
// them with no branch, since one that is guessed wrong costs as much as a draw.
func (s *state) drawGaussian() {
	points := s.point[:s.lanes]
	stretches, s0, s1, pending := s.stretch[:len(points)], s.s0[:len(points)], s.s1[:len(points)], s.interim[:len(points)]
	for l := range pending {
		pending[l] = int64(l)
	}
	for len(pending) > 0 {
		outside := 0
		for _, l := range pending {
			word, stream := random.Stream{S0: s0[l], S1: s1[l]}.Next()
			a, b := float64(int32(word)|1)*0x1p-31, float64(int32(word>>32)|1)*0x1p-31
			square := float64(a*a) + float64(b*b)
			s0[l], s1[l], points[l], stretches[l], pending[outside] = stream.S0, stream.S1, a, square, l
			outside += int(^math.Float64bits(square-1) >> 63) // 1 unless the difference is negative
		}
		pending = pending[:outside]
	}
	for l, log := range s.logarithms(stretches) {
		stretches[l] = math.Sqrt(-2 * (log / stretches[l]))
	}
}

func (s *state) drawExponential() {
	for l := range s.lanes {
		stream := random.Stream{S0: s.s0[l], S1: s.s1[l]}
		s.point[l], s.stretch[l] = -1, stream.Float64()
		s.s0[l], s.s1[l] = stream.S0, stream.S1
	}
	copy(s.stretch, s.logarithms(s.stretch[:s.lanes]))
}

// logarithms returns [portable.Log] of some positive normal numbers. Its arithmetic is one long
// chain, and a processor overlaps only short ones, so it is cut into passes.
func (s *state) logarithms(xs []float64) []float64 {
	const ln2High, root = 0x1.62e42feep-1, 0x3fe6a09e667f3bcd // the bits of √2/2
	split := func(x float64) (f, exponent float64) {
		shifted := math.Float64bits(x) + 1023<<52 - root
		return math.Float64frombits(shifted&(1<<52-1)+root) - 1, float64(int64(shifted>>52) - 1023)
	}
	horner := func(tail, square, a, b float64) float64 { return float64((float64((tail+a)*square) + b) * square) }
	logs, tails := s.series[:len(xs)], s.tail[:len(xs)]
	for l, x := range xs {
		f, _ := split(x)
		logs[l] = f / (2 + f)
	}
	for l, quotient := range logs {
		square := float64(quotient * quotient)
		tails[l] = horner(horner(float64(2./23*square), square, 2./21, 2./19), square, 2./17, 2./15)
	}
	for l, quotient := range logs {
		square := float64(quotient * quotient)
		tails[l] = horner(horner(tails[l], square, 2./13, 2./11), square, 2./9, 2./7)
	}
	for l, quotient := range logs {
		f, k := split(xs[l])
		halfSquare, tail := float64(0.5*f*f), horner(tails[l], float64(quotient*quotient), 2./5, 2./3)
		small := float64(quotient*(halfSquare+tail)) + float64(k*(math.Ln2-ln2High))
		logs[l] = float64(k*ln2High) - ((halfSquare - small) - f)
	}
	return logs
}

// observation returns what a lane observes under the laws of an action.
func (s *state) observation(l int, laws []float64) float64 {
	return laws[0] + float64(laws[1]*s.point[l]*s.stretch[l])
}

// addLogLikelihoods observes, and then does as weigh, in one pass for each hypothesis.
func (s *state) addLogLikelihoods() {
	squared := s.family == gaussian
	if squared {
		s.drawGaussian()
	} else {
		s.drawExponential()
	}
	outcomes := s.outcome[:s.lanes]
	ys, firsts, digits := s.series[:len(outcomes)], s.interim[:len(outcomes)], s.digits[:len(outcomes)]
	points, stretches, laws := s.point[:len(outcomes)], s.stretch[:len(outcomes)], s.laws
	for l, at := range outcomes {
		ys[l] = float64(laws[at+1]*points[l]*stretches[l]) + laws[at]
	}
	weighRow(firsts, outcomes, laws[observedWords:], ys, s.factor, squared)
	for j := 1; j < s.hypotheses; j++ {
		weighRow(digits, outcomes, laws[observedWords+j*lawWords:], ys, s.factor, squared)
		scores, weights, mask := s.scoreRow(j), s.weight[:len(digits)], s.holderMask
		for l, d := range digits {
			scores[l&mask] += (d - firsts[l]) * weights[l]
		}
	}
}

//go:noinline
func weighRow(digits, outcomes []int64, laws, ys, factors []float64, squared bool) {
	outcomes, ys, factors = outcomes[:len(digits)], ys[:len(digits)], factors[:len(digits)]
	for l, at := range outcomes {
		digits[l] = digitsOf(ys[l], factors[l], laws[at:at+lawWords], squared)
	}
}

// weigh adds to a lane's scores what [Tables.round] gives for an observation.
func (s *state) weigh(l int, y float64, laws []float64) {
	squared, factor, weight := s.family == gaussian, s.factor[l], s.weight[l]
	first := digitsOf(y, factor, laws[observedWords:], squared)
	for j := 1; j < s.hypotheses; j++ {
		s.score[j*s.stride+l] += (digitsOf(y, factor, laws[observedWords+j*lawWords:], squared) - first) * weight
	}
}

// digitsOf returns a log-likelihood in digits, plus a constant.
func digitsOf(y, factor float64, law []float64, squared bool) int64 {
	z := (y - law[0]) / law[1]
	if squared {
		z *= z
	}
	return nearest(float64(z*factor) - law[2])
}

// nearest is [math.Round] plus a constant, for a size below 2⁵¹. Adding 1.5·2⁵²
// leaves the nearest integer in the last bits. Setting the last bit of x first
// moves a tie away from zero, and takes no other number across one.
func nearest(x float64) int64 {
	return int64(math.Float64bits(math.Float64frombits(math.Float64bits(x)|1) + 0x1.8p52))
}
