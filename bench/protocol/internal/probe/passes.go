package probe

import (
	"math"

	"github.com/chernoff/chernoff/theory/random"
)

// probeInPasses is a step in which all sensors are active, as short loops over
// them. The processor can then work on several sensors at once.
func (b *Bank) probeInPasses() {
	n := len(b.active)
	switch {
	case b.fused != nil:
		drawThree(b.fused, 1<<(b.slotBits&63), b.s0[:n], b.s1, b.leader, b.score[b.stride:], b.score[2*b.stride:])
	case b.family == tabulated:
		b.pickOutcomes(0, n)
		b.addGains(n)
	default:
		b.pickOutcomes(0, n)
		b.addContinuous(0, n)
	}
	switch {
	case b.rule == byLeader && b.hypotheses == 3:
		b.concludeThree(b.leader[:n], b.preference, b.score, b.score[b.stride:], b.score[2*b.stride:])
	case b.rule != noRule:
		b.concludeAll(n)
	}
}

// pickOutcomes leaves each sensor's outcome as an index [lane][slot].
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

func (s *state) addGains(n int) {
	outcomes, others := s.outcome[:n], int64(s.hypotheses-1)
	for j := range int(others) {
		scores, gain := s.score[(j+1)*s.stride:][:n], s.gain[j:]
		for l, outcome := range outcomes {
			scores[l] += gain[outcome*others]
		}
	}
}

func (s *state) concludeAll(n int) {
	for l := range n {
		best, second := topTwo(s.score, l, s.stride)
		s.conclude(l, best, second)
	}
}

func topTwo(score []int64, from, stride int) (best, second int64) {
	best, second = score[from], math.MinInt64
	for at := uint(from + stride); at < uint(len(score)); at += uint(stride) {
		best, second = max(best, score[at]), max(second, min(best, score[at]))
	}
	return best, second
}

// advanceAlone is Advance for one discrete sensor that has no preference. Until
// its leader changes or clears the threshold, there is nothing to conclude.
func (s *state) advanceAlone(limit int64) (steps int64) {
	for steps < limit && s.changes == 0 {
		taken, best, second := s.keepLeader(limit - steps)
		s.conclude(0, best, second)
		steps += taken
	}
	return steps
}

func (s *state) keepLeader(limit int64) (steps, best, second int64) {
	leader, slots, stream := int(s.leader[0]), int(s.slotMask+1), random.Stream{S0: s.s0[0], S1: s.s1[0]}
	alias, threshold := s.alias[leader*slots:][:slots], s.threshold[leader*s.stride]
	for {
		var word uint64
		word, stream = stream.Next()
		best, second = s.addOutcome(0, pick(alias, word))
		if steps++; best&s.indexMask != int64(leader) || best-second >= threshold || steps >= limit {
			s.s0[0], s.s1[0] = stream.S0, stream.S1
			return steps, best, second
		}
	}
}
