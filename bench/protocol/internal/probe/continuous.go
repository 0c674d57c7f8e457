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
	untuned // only probeInDetail can
)

// law is a continuous distribution, with the logarithm that it would otherwise
// take in every probe.
type law struct{ location, scale, logScale float64 }

const lawWords = 3

// lawTable is what the passes need to know of continuous sensors.
type lawTable struct {
	family uint8
	// laws is indexed [lane][slot][1 + hypothesis]. The first of each slot is the
	// one that is observed.
	laws    []law
	perUnit []float64 // [lane]: 1/unit, which is exact
}

func lawOf(distribution sensor.Distribution) (law, uint8) {
	switch d := distribution.(type) {
	case sensor.Gaussian:
		return law{d.Mean, d.SD, portable.Log(d.SD)}, gaussian
	case sensor.Exponential:
		return law{0, d.Mean, portable.Log(d.Mean)}, exponential
	}
	return law{}, untuned
}

func (t *Tables) listLaws() {
	if !t.continuous {
		return
	}
	if _, t.family = lawOf(t.model.Law(0, 0, 0)); t.family == untuned {
		return
	}
	t.laws, t.perUnit = words[law](t.lanes*(1+t.hypotheses)<<t.slotBits), words[float64](t.lanes)
	for k := range t.laws {
		t.laws[k].scale = 1 // for the padding lanes
	}
	for l, outcomes := range t.outcomes {
		t.perUnit[l] = 1 / t.unit[l]
		for slot, o := range outcomes {
			laws := t.laws[(l<<t.slotBits+slot)*(1+t.hypotheses):]
			if t.rows == 0 {
				laws[0], _ = lawOf(t.trueLaw(l, o.action))
			}
			low, high := t.observedRange(l, o.action)
			for j := range t.hypotheses {
				assumed := t.model.Law(l, j, o.action)
				laws[1+j], _ = lawOf(assumed)
				// The passes count a log-likelihood's digits in an integer.
				largest := max(math.Abs(assumed.LogLikelihood(low)), math.Abs(assumed.LogLikelihood(high)), math.Abs(laws[1+j].logScale))
				if !(largest*t.perUnit[l] < 0x1p60) {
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
		return lawWords * (1 + t.hypotheses)
	}
	return t.hypotheses - 1
}

// observeGaussian is [sensor.Gaussian.Sample] for a run of sensors. The
// rejections come first, since a branch that is guessed wrong would hold up the
// long arithmetic of other sensors.
func (s *state) observeGaussian(from, to int) {
	points, observations, outcomes := s.point[from:to], s.observation[from:to], s.outcome[from:to]
	s0, s1 := s.s0[from:to], s.s1[from:to]
	for l := 0; l < len(points); {
		word, stream := random.Stream{S0: s0[l], S1: s1[l]}.Next()
		a, b := float64(int32(word)|1)*0x1p-31, float64(int32(word>>32)|1)*0x1p-31
		square := float64(a*a) + float64(b*b)
		s0[l], s1[l], points[l], observations[l] = stream.S0, stream.S1, a, square
		if square < 1 {
			l++
		}
	}
	for l, square := range observations {
		observations[l] = portable.Log(square) / square
	}
	for l, ratio := range observations {
		observed := &s.laws[int(outcomes[l])*(1+s.hypotheses)]
		observations[l] = observed.location + float64(observed.scale*points[l]*math.Sqrt(-2*ratio))
	}
}

// observeExponential is [sensor.Exponential.Sample] for a run of sensors.
func (s *state) observeExponential(from, to int) {
	for l := from; l < to; l++ {
		stream := random.Stream{S0: s.s0[l], S1: s.s1[l]}
		s.observation[l] = -s.lawsOf(l)[0].scale * portable.Log(stream.Float64())
		s.s0[l], s.s1[l] = stream.S0, stream.S1
	}
}

// observe makes a run of sensors observe, with the actions that they have picked.
func (s *state) observe(from, to int) {
	if s.family == gaussian {
		s.observeGaussian(from, to)
	} else {
		s.observeExponential(from, to)
	}
}

// addLogLikelihoods adds to their scores what [Tables.round] gives.
func (s *state) addLogLikelihoods(from, to int) {
	for l := from; l < to; l++ {
		y, perHalfUnit, laws := s.observation[l], 2*s.perUnit[l], s.lawsOf(l)[1:]
		first := nearest(laws[0].logLikelihood(s.family, y) * perHalfUnit)
		for j, at := 1, l+s.stride; j < len(laws); j, at = j+1, at+s.stride {
			s.score[at] += (nearest(laws[j].logLikelihood(s.family, y)*perHalfUnit) - first) << (s.tagBits & 63)
		}
	}
}

func (s *state) lawsOf(l int) []law {
	return s.laws[int(s.outcome[l])*(1+s.hypotheses):][:1+s.hypotheses]
}

func (d *law) logLikelihood(family uint8, y float64) float64 {
	z := (y - d.location) / d.scale
	if family == gaussian {
		return float64(z*z*-0.5) - d.logScale
	}
	return -z - d.logScale
}

// nearest is [math.Round] of half its argument.
func nearest(twice float64) int64 {
	halves := int64(twice)
	return (halves + 1 + halves>>63) >> 1
}
