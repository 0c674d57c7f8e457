package probe

import "github.com/chernoff/chernoff/theory/random"

// advanceAlone is Advance for one discrete sensor that has no preference. Until
// its leader changes or clears the threshold, there is nothing to conclude.
func (b *Bank) advanceAlone(limit int64) (steps int64) {
	for steps < limit && b.changes == 0 {
		var taken, best, second int64
		if b.fused != nil {
			taken, best, second = b.keepLeaderOfThree(limit - steps)
		} else {
			taken, best, second = b.keepLeader(limit - steps)
		}
		b.conclude(0, best, second)
		steps += taken
	}
	return steps
}

// keepLeader probes until then, and returns the two best scores.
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
