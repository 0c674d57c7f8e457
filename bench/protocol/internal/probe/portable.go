package probe

import (
	"math"

	"github.com/chernoff/chernoff/theory/random"
)

// advancePortably is the definition of a probe, for discrete sensors.
func (s *state) advancePortably(limit int64) int64 {
	for steps := int64(1); ; steps++ {
		if s.probeAll() || steps >= limit {
			return steps
		}
	}
}

// probeAll advances every active sensor, and reports whether a preference changed.
func (s *state) probeAll() (changed bool) {
	slots := 1 << (s.slotBits & 63)
	for l, active := range s.active[:s.lanes] {
		if active == 0 {
			continue
		}
		// One word picks the action, from the leader's mix, and the observation.
		stream := random.Stream{S0: s.s0[l], S1: s.s1[l]}
		row := l*s.hypotheses + int(s.leader[l])
		gain := l*slots + pick(s.alias[row*slots:(row+1)*slots], stream.Uint64())
		s.s0[l], s.s1[l] = stream.S0, stream.S1

		best, second := s.score[l], int64(math.MinInt64)
		for at := l + s.stride; at < len(s.score); at += s.stride {
			score := s.score[at] + s.gain[gain]
			s.score[at], gain = score, gain+s.stride*slots
			best, second = max(best, score), max(second, min(best, score))
		}
		changed = s.conclude(l, best, second) || changed
	}
	return changed
}

// conclude sets a sensor's preference and next leader from its two best scores.
func (s *state) conclude(l int, best, second int64) (changed bool) {
	leader, before := s.leader[l], s.preference[l]
	row := l*s.hypotheses + int(leader)
	cleared := best-second >= s.threshold[row]
	if s.perRival {
		cleared = true
		for j := range s.hypotheses {
			cleared = cleared && best-s.score[j*s.stride+l] >= s.threshold[j*s.stride*s.hypotheses+row]
		}
	}
	s.leader[l], s.preference[l] = best&s.indexMask, before|s.forget
	if cleared && s.leader[l] == leader {
		s.preference[l] = leader
	}
	if s.preference[l] == before {
		return false
	}
	s.changed[l/64] |= 1 << (l % 64)
	return true
}
