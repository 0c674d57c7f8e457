package search

import "math"

// A test with a fixed sample has no thresholds of its own. From x and kx it takes its number of probes,
// n = ⌈(√x + √(kx))²/4B⌉, and the shift kx − x in favour of the null. The search finds the least n at which some
// shift meets the targets.
//
// Where the evidence is Gaussian and n needs no rounding, the miss is Q(√(2x)) and the false alarm Q(√(2kx)), with Q
// the normal tail. So the search works with the two "distances" √(2x) and √(2kx), in standard deviations. It starts
// at the targets' normal quantiles, and adds to each what its measured error falls short by.

// distances are √(2x) and √(2kx).
type distances [2]float64

// leastDistance keeps x above 0, for a target near ½.
const leastDistance = 0.05

// probes returns n, before it is rounded.
func (s *search) probes(d distances) float64 { return square(d[0]+d[1]) / (8 * s.SampleExponent) }

// shiftAt returns the shift of n probes that shares their surplus over d equally between the two distances.
func (s *search) shiftAt(n float64, d distances) float64 {
	sum := math.Sqrt(8 * s.SampleExponent * n)
	return half(min(max(d[1]-d[0], -0.95*sum), 0.95*sum) * sum)
}

// place moves to the thresholds that give a shift, and n − ½ before rounding, so that they survive being printed.
// If the shift is too large for that, they lie nearer to n.
func (s *search) place(n, shift float64) {
	squared := float64(4 * s.SampleExponent * (n - 0.5)) // (√x + √(kx))²
	if math.Abs(shift) > 0.95*squared {
		squared = half(math.Abs(shift) + float64(4*s.SampleExponent*n))
	}
	s.at = Point{square(squared-shift) / (4 * squared), square(squared+shift) / (4 * squared)}
}

// excesses returns log(error/target) for the miss and the false alarm, or twice for the mean error.
func (s *search) excesses(n, shift float64, rough bool) (excess [2]Estimate) {
	s.place(n, shift)
	for j, g := range s.goals() {
		found := s.measure(g, rough)
		excess[j] = Estimate{found.Log - g.logTarget, found.SE}
	}
	if s.Error > 0 {
		excess[1] = excess[0]
	}
	return excess
}

func (s *search) findSample() {
	goals := s.goals()
	logTargets := [2]float64{goals[0].logTarget, goals[len(goals)-1].logTarget}
	d := distances{max(quantile(logTargets[0]), leastDistance), max(quantile(logTargets[1]), leastDistance)}
	var spread distances // their standard errors
	for rough, readings := true, 0; s.err == nil; readings++ {
		if readings == mostReadings {
			s.err = errUnsettled
		}
		n := max(math.Round(s.probes(d)), 1)
		shift, sum := s.shiftAt(n, d), math.Sqrt(8*s.SampleExponent*n)
		// One more probe lowers a log error by about B, so the nearest n may be off by half of that.
		near, tolerance := true, 1+half(s.SampleExponent)
		if rough {
			tolerance *= 2
		}
		for j, excess := range s.excesses(n, shift, rough) {
			logError := logTargets[j] + excess.Log
			played := half(sum) + float64(float64(2*j-1)*shift)/sum
			gap := min(max(quantile(logTargets[j])-quantile(logError), -played/2), half(played)+1)
			d[j], spread[j] = max(played+gap, leastDistance), quantile(logError-excess.SE)-quantile(logError)
			near = near && excess.Log < tolerance && (excess.Log > -tolerance || n == 1 || d[j] == leastDistance)
		}
		if (near || readings >= 4) && rough && s.evidenceOnLattice() {
			s.walkSamples(max(math.Ceil(s.probes(d)), 1), d)
			return
		}
		if near && !rough {
			break
		}
		rough = rough && !near
	}
	if s.err != nil {
		return
	}
	n := max(math.Ceil(s.probes(d)), 1)
	s.place(n, s.shiftAt(n, d))
	reach := 1.96 * hypot(spread[0], spread[1])
	if s.Error > 0 {
		reach = 1.96 * 2 * spread[0]
	}
	fewest := max(math.Ceil(s.probes(distances{d[0], max(d[1]-reach, -d[0])})), 1)
	s.doubtSample(n, max(n-fewest, math.Ceil(s.probes(distances{d[0], d[1] + reach}))-n))
}

// doubtSample records that the right number of probes may differ from n by so many, with 95% confidence.
func (s *search) doubtSample(n, probes float64) {
	for j := range s.goals() {
		s.found.SE[j] = s.at[j] * probes / n / 1.96
	}
	for truth := range s.Hypotheses {
		if first := s.sample(s.at, truth, 1); first != nil && first[0].Steps > 0 {
			s.found.TimeShifts[truth][0] = probes / float64(first[0].Steps) / 1.96
		}
	}
}

// walkSamples finds the least n where the evidence lies on a lattice, so that the errors jump with the shift, and
// follow no curve. With two targets the lattice moves with n, and an n that fails may follow one that succeeds.
func (s *search) walkSamples(n float64, d distances) {
	stride := max(math.Floor(s.RelativeError/s.SampleExponent/2), 1)
	shift, margin := s.bestShift(n, d)
	for tries := 0; margin.Log > 0 && s.err == nil; tries++ {
		if tries == mostReadings {
			s.err = errUnsettled
		}
		n += stride
		shift, margin = s.bestShift(n, d)
	}
	doubt := 0.0
	for fewer := n - stride; fewer >= 1 && s.err == nil; fewer -= stride {
		own, ownMargin := s.bestShift(fewer, d)
		if ownMargin.Log <= 0 {
			n, shift, margin, doubt = fewer, own, ownMargin, 0
			continue
		}
		if ownMargin.Log < 2*ownMargin.SE {
			doubt = n - fewer
		}
		if s.Error > 0 && doubt < n-fewer || n-fewer >= 2*stride {
			break
		}
	}
	if margin.Log > -2*margin.SE {
		doubt = max(doubt, float64(len(s.goals()))*stride)
	}
	s.place(n, shift)
	s.doubtSample(n, doubt+stride-1)
}

// bestShift looks for a shift at which n probes meet both targets, and returns the best that it tried, with the
// larger of its two excesses. A larger shift lowers the false alarm and raises the miss, so it can bisect, and
// none will do if both fail at once.
func (s *search) bestShift(n float64, d distances) (best float64, margin Estimate) {
	const tries = 5
	limit := 0.95 * 4 * s.SampleExponent * n
	shift, low, high := s.shiftAt(n, d), -limit, limit
	margin.Log = math.Inf(1)
	for range tries {
		excess := s.excesses(n, shift, false)
		miss, falseAlarm := excess[0], excess[1]
		worse := miss
		if falseAlarm.Log > miss.Log {
			worse = falseAlarm
		}
		if worse.Log < margin.Log {
			best, margin = shift, worse
		}
		if miss.Log > 0 == (falseAlarm.Log > 0) || s.err != nil {
			break
		}
		// Each unit of the shift moves the ratio of the two errors by about a factor of e.
		next := shift + math.Copysign(max(math.Abs(falseAlarm.Log-miss.Log), 1), falseAlarm.Log-miss.Log)
		if miss.Log > 0 {
			high = shift
		} else {
			low = shift
		}
		if shift = next; shift <= low || shift >= high {
			shift = (low + high) / 2
		}
	}
	return best, margin
}

// quantile returns the z at which the normal tail Q(z) has a given logarithm, to within 5·10⁻⁴ for z ≥ 0. The
// formula is 26.2.23 of Abramowitz and Stegun.
func quantile(logTail float64) float64 {
	t := math.Sqrt(max(-2*logTail, 0))
	above := 2.515517 + float64(t*(0.802853+float64(t*0.010328)))
	below := 1 + float64(t*(1.432788+float64(t*(0.189269+float64(t*0.001308)))))
	return t - above/below
}
