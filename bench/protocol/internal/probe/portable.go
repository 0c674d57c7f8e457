package probe

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/theory/random"
)

// advanceBy repeats a step until it must return, and gives the number of steps.
func (b *Bank) advanceBy(step func(), limit int64) int64 {
	for steps := int64(1); ; steps++ {
		before := b.changes
		step()
		if steps >= limit || b.changes != before && (b.patience == 0 || !slices.Contains(b.preference, None)) {
			return steps
		}
	}
}

// probeEach is a step, one active sensor after another.
func (b *Bank) probeEach() {
	for l, active := range b.active {
		if active {
			b.probeSensor(l)
		}
	}
}

// probeSensor makes one sensor probe, and returns its outcome.
func (s *state) probeSensor(l int) int {
	if s.family == tabulated {
		return s.probeTabulated(l)
	}
	s.pickOutcomes(l, l+1)
	s.addContinuous(l, l+1)
	best, second := topTwo(s.score, l, s.stride)
	s.conclude(l, best, second)
	return int(s.outcome[l] & s.slotMask)
}

func (s *state) probeTabulated(l int) int {
	// One word picks the action, from the leader's mix, and the observation.
	word, stream := random.Stream{S0: s.s0[l], S1: s.s1[l]}.Next()
	slots, row := int(s.slotMask+1), l*s.hypotheses+int(s.leader[l])
	outcome := pick(s.alias[row*slots:(row+1)*slots], word)
	s.s0[l], s.s1[l] = stream.S0, stream.S1
	best, second := s.addOutcome(l, l*slots+outcome)
	s.conclude(l, best, second)
	return outcome
}

// addOutcome adds to a sensor's scores, and returns the two best.
func (s *state) addOutcome(l, outcome int) (best, second int64) {
	best, second = s.score[l], math.MinInt64
	for _, gain := range s.gain[outcome*s.outcomeWords:][:s.outcomeWords] {
		l += s.stride
		gain += s.score[l]
		s.score[l], best, second = gain, max(best, gain), max(second, min(best, gain))
	}
	return best, second
}

// conclude sets a sensor's preference and next leader from its two best scores.
// The preference is the leader from before the probe, if that now clears its
// threshold against every rival.
func (s *state) conclude(l int, best, second int64) {
	if s.rule == noRule {
		return
	}
	leader, next, before := s.leader[l], best&s.indexMask, s.preference[l]
	slack := best - second - s.threshold[int(leader)*s.stride+l]
	if s.rule == byRival {
		slack = 0
		for j := range s.hypotheses {
			slack = min(slack, best-s.score[j*s.stride+l]-s.threshold[(j*s.stride+l)*s.hypotheses+int(leader)])
		}
	}
	preference := before | s.forget
	if slack>>63|(next^leader) == 0 { // slack ≥ 0 and the same leader, with no branch to guess
		preference = leader
	}
	changes := s.changes
	if preference != before {
		changes++
	}
	s.leader[l], s.preference[l], s.changes = next, preference, changes
}
