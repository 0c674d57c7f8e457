package probe

import "github.com/chernoff/chernoff/theory/random"

// fusedSlot is a slot of an alias table for three hypotheses, with what each of
// its two outcomes adds to scores 1 and 2.
type fusedSlot struct {
	entry int64
	gains [2][2]int64 // [0] for the alias, [1] for the slot itself
}

// fuse is indexed like the alias table.
func (t *Tables) fuse() []fusedSlot {
	slots := 1 << t.slotBits
	fused := make([]fusedSlot, t.sensors*t.hypotheses*slots)
	for at := range fused {
		fused[at].entry = t.alias[at]
		for side, outcome := range []int{int(t.alias[at] & aliasMask), at % slots} {
			gain := 2 * (at/slots/t.hypotheses*slots + outcome)
			fused[at].gains[side] = [2]int64{t.gain[gain], t.gain[gain+1]}
		}
	}
	return fused
}

// probeThree is probeRun for the paper's case: discrete sensors, three hypotheses,
// and every sensor active. Each of its loops stays in registers.
func (b *Bank) probeThree() {
	n := len(b.active)
	drawThree(b.fused, 1<<(b.slotBits&63), b.s0[:n], b.s1, b.leader, b.score[b.stride:], b.score[2*b.stride:])
	switch b.rule {
	case byLeader:
		b.concludeThree(b.leader[:n], b.preference, b.score, b.score[b.stride:], b.score[2*b.stride:])
	case byRival:
		b.concludeRun(0, n)
	}
}

func drawThree(fused []fusedSlot, slots uint64, s0, s1 []uint64, leader, one, two []int64) {
	s1, leader, one, two = s1[:len(s0)], leader[:len(s0)], one[:len(s0)], two[:len(s0)]
	for l := range s0 {
		word, stream := random.Stream{S0: s0[l], S1: s1[l]}.Next()
		s0[l], s1[l] = stream.S0, stream.S1
		slot, side := &fused[(3*uint64(l)+uint64(leader[l]))*slots+word&(slots-1)], 0
		if int64(word|aliasMask) < slot.entry {
			side = 1
		}
		gains := &slot.gains[side]
		one[l] += gains[0]
		two[l] += gains[1]
	}
}

func (s *state) concludeThree(leaders, preferences, zero, one, two []int64) {
	preferences, zero, one, two = preferences[:len(leaders)], zero[:len(leaders)], one[:len(leaders)], two[:len(leaders)]
	for l, leader := range leaders {
		high, low := max(one[l], two[l]), min(one[l], two[l])
		best, second := max(high, zero[l]), min(high, max(low, zero[l]))
		next, before := best&3, preferences[l]
		preference := before | s.forget
		if (best-second-s.threshold[int(leader)*s.stride+l])>>63|(next^leader) == 0 {
			preference = leader
		}
		if leaders[l] = next; preference != before {
			preferences[l] = preference
			s.changes++
		}
	}
}

// keepLeaderOfThree is keepLeader with the scores in registers too.
func (b *Bank) keepLeaderOfThree(limit int64) (steps, best, second int64) {
	leader, stream := b.leader[0], random.Stream{S0: b.s0[0], S1: b.s1[0]}
	slots := b.fused[leader*(b.slotMask+1):][:b.slotMask+1]
	zero, one, two, threshold := b.score[0], b.score[b.stride], b.score[2*b.stride], b.threshold[int(leader)*b.stride]
	for left := limit; ; {
		var word uint64
		word, stream = stream.Next()
		slot, side := &slots[word&uint64(len(slots)-1)], 0
		if int64(word|aliasMask) < slot.entry {
			side = 1
		}
		one, two = one+slot.gains[side][0], two+slot.gains[side][1]
		high := max(one, two)
		best, second = max(high, zero), min(high, max(min(one, two), zero))
		if left--; best&3 != leader || best-second >= threshold || left == 0 {
			b.s0[0], b.s1[0], b.score[b.stride], b.score[2*b.stride] = stream.S0, stream.S1, one, two
			return limit - left, best, second
		}
	}
}
