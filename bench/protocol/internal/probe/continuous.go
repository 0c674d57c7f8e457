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

// drawGaussian takes the rejections first, since a branch that is guessed wrong
// would hold up the long arithmetic of other lanes.
func (s *state) drawGaussian() {
	points := s.point[:s.lanes]
	stretches, s0, s1 := s.stretch[:len(points)], s.s0[:len(points)], s.s1[:len(points)]
	for l := 0; l < len(points); {
		word, stream := random.Stream{S0: s0[l], S1: s1[l]}.Next()
		a, b := float64(int32(word)|1)*0x1p-31, float64(int32(word>>32)|1)*0x1p-31
		square := float64(a*a) + float64(b*b)
		s0[l], s1[l], points[l], stretches[l] = stream.S0, stream.S1, a, square
		if square < 1 {
			l++
		}
	}
	for l, square := range stretches {
		stretches[l] = portable.Log(square) / square
	}
	for l, ratio := range stretches {
		stretches[l] = math.Sqrt(-2 * ratio)
	}
}

func (s *state) drawExponential() {
	for l := range s.lanes {
		stream := random.Stream{S0: s.s0[l], S1: s.s1[l]}
		s.point[l], s.stretch[l] = -1, portable.Log(stream.Float64())
		s.s0[l], s.s1[l] = stream.S0, stream.S1
	}
}

// observation returns what a lane observes under the laws of an action.
func (s *state) observation(l int, laws []float64) float64 {
	return laws[0] + float64(laws[1]*s.point[l]*s.stretch[l])
}

func (s *state) addLogLikelihoods() {
	for l, outcome := range s.outcome[:s.lanes] {
		laws := s.laws[outcome:]
		s.weigh(l, s.observation(l, laws), laws)
	}
}

// weigh adds to a lane's scores what [Tables.round] gives for an observation.
func (s *state) weigh(l int, y float64, laws []float64) {
	squared, factor, shift, scores := s.family == gaussian, s.factor[l], s.shift[l], s.score[l&s.holderMask:]
	digits := func(j int) int64 {
		law := (*[lawWords]float64)(laws[observedWords+j*lawWords:][:lawWords])
		z := (y - law[0]) / law[1]
		if squared {
			z *= z
		}
		return nearest(float64(z*factor) - law[2])
	}
	first := digits(0)
	for j := 1; j < s.hypotheses; j++ {
		scores[j*s.stride] += (digits(j) - first) << shift
	}
}

// nearest is [math.Round] plus a constant, for a size below 2⁵¹. Adding 1.5·2⁵²
// leaves the nearest integer in the last bits. Setting the last bit of x first
// moves a tie away from zero, and takes no other number across one.
func nearest(x float64) int64 {
	return int64(math.Float64bits(math.Float64frombits(math.Float64bits(x)|1) + 0x1.8p52))
}
