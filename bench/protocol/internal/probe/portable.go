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

// probeAll is the definition of a step, for discrete sensors.
func (b *Bank) probeAll() {
	for l, active := range b.active {
		if active {
			b.probeTabulated(l)
		}
	}
}

// probeTabulated makes one sensor probe, and returns its outcome.
func (s *state) probeTabulated(l int) int {
	slots, score, stride := 1<<(s.slotBits&63), s.score, s.stride
	// One word picks the action, from the leader's mix, and the observation.
	word, stream := random.Stream{S0: s.s0[l], S1: s.s1[l]}.Next()
	row := l*s.hypotheses + int(s.leader[l])
	outcome := pick(s.alias[row*slots:(row+1)*slots], word)
	s.s0[l], s.s1[l] = stream.S0, stream.S1

	best, second := score[l], int64(math.MinInt64)
	for at, gain := l+stride, l*slots+outcome; at < len(score); at, gain = at+stride, gain+stride*slots {
		sum := score[at] + s.gain[gain]
		score[at], best, second = sum, max(best, sum), max(second, min(best, sum))
	}
	s.conclude(l, best, second)
	return outcome
}

// conclude sets a sensor's preference and next leader from its two best scores.
// The preference is the leader from before the probe, if that now clears its
// threshold against every rival.
func (s *state) conclude(l int, best, second int64) {
	leader, next, before := s.leader[l], best&s.indexMask, s.preference[l]
	row := l*s.hypotheses + int(leader)
	slack := best - second - s.threshold[row]
	if s.perRival {
		slack = 0
		for j := range s.hypotheses {
			slack = min(slack, best-s.score[j*s.stride+l]-s.threshold[j*s.stride*s.hypotheses+row])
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
