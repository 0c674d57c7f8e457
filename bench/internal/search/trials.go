package search

import "slices"

// sampleTrials are played under each truth. A glance at the first few usually shows that two samples differ.
const sampleTrials, glanceTrials = 256, 16

type sampleKey struct {
	at    Point
	truth int
}

// sample returns the first so many trials, or none after a failure.
func (s *search) sample(at Point, truth, trials int) []Trial {
	key := sampleKey{at, truth}
	if len(s.samples[key]) < trials && s.err == nil {
		s.samples[key], s.err = s.Play(at, truth, trials)
	}
	if s.err != nil {
		return nil
	}
	return s.samples[key][:trials]
}

func (s *search) sameTrials(a, b Point) bool {
	for _, trials := range []int{glanceTrials, sampleTrials} {
		for truth := range s.Hypotheses {
			if !slices.Equal(s.sample(a, truth, trials), s.sample(b, truth, trials)) {
				return false
			}
		}
	}
	return true
}

// decides reports whether trials end at the present thresholds. If none does, none errs, but that meets no target.
func (s *search) decides(truth int) bool {
	return slices.ContainsFunc(s.sample(s.at, truth, glanceTrials), func(t Trial) bool { return t.Decision >= 0 })
}

// ignoresAsymmetry reports whether the test has only one threshold. The other k is so large that even the
// strongest signal whose errors matter would need longer.
func (s *search) ignoresAsymmetry() bool { return s.sameTrials(Point{1, 1}, Point{1, mostThreshold}) }

// measureTimeShifts finds how each truth's mean time moves with the line's threshold, which is the j-th. It takes
// the secant over that threshold's 95% interval, or over enough for some trials to change.
func (l *line) measureTimeShifts(j int) {
	reach := max(2*l.se, 0.5)
	low, high := max(l.threshold()-reach, l.threshold()/2), min(l.threshold()+reach, 2*l.threshold())
	for truth := range l.Hypotheses {
		shorter, longer := l.totalSteps(l.pointAt(low), truth), l.totalSteps(l.pointAt(high), truth)
		if shorter+longer > 0 {
			l.found.TimeShifts[truth][j] = 2 * (longer - shorter) / (longer + shorter) / (high - low) * l.se
		}
	}
}

func (s *search) totalSteps(at Point, truth int) (total float64) {
	for _, trial := range s.sample(at, truth, sampleTrials) {
		total += float64(trial.Steps)
	}
	return total
}

// evidenceOnLattice reports whether the trials' evidence takes so few values that many of them repeat.
func (s *search) evidenceOnLattice() bool {
	values := map[float64]bool{}
	for _, trial := range s.sample(s.at, 0, sampleTrials) {
		values[trial.Evidence] = true
	}
	return len(values) < sampleTrials*3/4
}
