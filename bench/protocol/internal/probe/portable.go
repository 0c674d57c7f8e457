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
		if steps >= limit || b.mustReturn(before) {
			return steps
		}
	}
}

// mustReturn reports whether the changes since an earlier count end an Advance.
func (s *state) mustReturn(before int64) bool {
	return s.changes != before && (s.patience == 0 || !slices.Contains(s.preference, None))
}

// probeEach is a step in which some sensors are idle.
func (b *Bank) probeEach() {
	for l, active := range b.active {
		if active {
			b.probeRun(l, l+1)
		}
	}
}

// probeAll is a step in which none is.
func (b *Bank) probeAll() {
	if b.fused != nil {
		b.probeThree()
		return
	}
	b.probeRun(0, len(b.active))
}

// probeRun makes a run of sensors probe. It goes over them in several short
// passes, which lets the processor work on many at once.
func (s *state) probeRun(from, to int) {
	s.pickOutcomes(from, to)
	if s.family != tabulated {
		s.observe(from, to)
		s.addLogLikelihoods(from, to)
		s.concludeRun(from, to)
		return
	}
	for l := from; l < to; l++ {
		best, second := s.addOutcome(l, int(s.outcome[l]))
		s.conclude(l, best, second)
	}
}

// pickOutcomes draws one word for each sensor, which picks both the action, from
// the leader's mix, and the observation. It leaves an index [lane][slot].
func (s *state) pickOutcomes(from, to int) {
	s0, s1, leaders, outcomes := s.s0[:to], s.s1[:to], s.leader[:to], s.outcome[:to]
	for l := uint(from); l < uint(len(s0)); l++ {
		word, stream := random.Stream{S0: s0[l], S1: s1[l]}.Next()
		s0[l], s1[l] = stream.S0, stream.S1
		slot, slots := int64(word)&s.slotMask, s.slotMask+1
		entry := s.alias[(int64(l)*int64(s.hypotheses)+leaders[l])*slots+slot]
		if int64(word|aliasMask) >= entry {
			slot = entry & aliasMask
		}
		outcomes[l] = int64(l)*slots + slot
	}
}

// addOutcome adds to a discrete sensor's scores, and returns the two best.
func (s *state) addOutcome(l, outcome int) (best, second int64) {
	best, second = s.score[l], math.MinInt64
	for _, gain := range s.gain[outcome*s.outcomeWords:][:s.outcomeWords] {
		l += s.stride
		gain += s.score[l]
		s.score[l], best, second = gain, max(best, gain), max(second, min(best, gain))
	}
	return best, second
}

func (s *state) concludeRun(from, to int) {
	for l := from; l < to; l++ {
		best, second := s.topTwo(l)
		s.conclude(l, best, second)
	}
}

func (s *state) topTwo(l int) (best, second int64) {
	best, second = s.score[l], math.MinInt64
	for at := l + s.stride; at < len(s.score); at += s.stride {
		best, second = max(best, s.score[at]), max(second, min(best, s.score[at]))
	}
	return best, second
}

// slack is not negative if the best score clears the leader's threshold against
// every rival.
func (s *state) slack(l int, best, second int64) int64 {
	leader := int(s.leader[l])
	if s.rule == byLeader {
		return best - second - s.threshold[leader*s.stride+l]
	}
	var slack int64 // as for the leader itself
	for j := range s.hypotheses {
		slack = min(slack, best-s.score[j*s.stride+l]-s.threshold[(j*s.stride+l)*s.hypotheses+leader])
	}
	return slack
}

// conclude sets a sensor's preference and next leader from its two best scores.
// The preference is the leader from before the probe, if that now clears its
// threshold against every rival.
func (s *state) conclude(l int, best, second int64) {
	if s.rule == noRule {
		return
	}
	leader, next, before := s.leader[l], best&s.indexMask, s.preference[l]
	preference := before | s.forget
	if s.slack(l, best, second)>>63|(next^leader) == 0 { // slack ≥ 0 and the same leader, with no branch to guess
		preference = leader
	}
	changes := s.changes
	if preference != before {
		changes++
	}
	s.leader[l], s.preference[l], s.changes = next, preference, changes
}
