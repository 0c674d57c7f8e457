package probe

import "github.com/chernoff/chernoff/theory/random"

// advancePortably is the kernel in Go: all lanes probe, step after step, until a
// preference changes or the limit is reached.
//
// A step goes over the lanes in several short passes, which lets the processor work on many at
// once. The passes avoid branches that depend on chance. Some are kept from being inlined, since
// the compiler would then run out of registers.
func advancePortably(s *state, limit int64) (steps int64) {
	for s.changes = 0; s.changes == 0 && steps < limit; steps++ {
		switch {
		case s.tile != nil && s.holders < s.lanes:
			s.tile.addToPools(s)
		case s.tile != nil:
			s.tile.add(s.lanes, s.slotMask)
		case s.family == tabulated:
			s.pickOutcomes()
			s.addGains()
		default:
			s.pickOutcomes()
			s.addLogLikelihoods()
		}
		s.conclude()
	}
	return steps
}

// pickOutcomes draws one word in each lane, which picks both the action, from the
// leader's mix, and a discrete observation. It leaves where that outcome's gains or laws start.
func (s *state) pickOutcomes() {
	s0 := s.s0[:s.lanes]
	s1, words, outcomes := s.s1[:len(s0)], s.word[:len(s0)], s.outcome[:len(s0)]
	firstAlias, firstOutcome := s.firstAlias[:len(s0)], s.firstOutcome[:len(s0)]
	for l := range s0 {
		word, stream := random.Stream{S0: s0[l], S1: s1[l]}.Next()
		s0[l], s1[l], words[l] = stream.S0, stream.S1, word
		slot := int64(word) & s.slotMask
		entry := s.alias[firstAlias[l]+s.leader[l&s.holderMask]*(s.slotMask+1)+slot]
		if int64(word|aliasMask) >= entry { // outcomeOf, where the compiler needs no help to avoid a branch
			slot = entry & aliasMask
		}
		outcomes[l] = firstOutcome[l] + slot*int64(s.outcomeWords)
	}
}

// scoreRow returns the holders' scores for one hypothesis.
func (s *state) scoreRow(j int) []int64 { return s.score[j*s.stride:][:s.holders] }

// addGains takes two hypotheses in a pass.
func (s *state) addGains() {
	outcomes, j := s.outcome[:s.lanes], 1
	for ; j+1 < s.hypotheses; j += 2 {
		addRows(s.scoreRow(j), s.scoreRow(j+1), s.gain[j-1:], outcomes, s.weight, s.holderMask)
	}
	if j < s.hypotheses {
		addRow(s.scoreRow(j), s.gain[j-1:], outcomes, s.weight, s.holderMask)
	}
}

//go:noinline
func addRow(scores, gains, outcomes, weights []int64, holderMask int) {
	weights = weights[:len(outcomes)]
	for l, outcome := range outcomes {
		scores[l&holderMask] += gains[outcome] * weights[l]
	}
}

//go:noinline
func addRows(a, b, gains, outcomes, weights []int64, holderMask int) {
	b, weights = b[:len(a)], weights[:len(outcomes)]
	for l, outcome := range outcomes {
		first, second := gains[outcome]*weights[l], gains[outcome+1]*weights[l]
		a[l&holderMask] += first
		b[l&holderMask] += second
	}
}

// conclude sets the preferences and the next leaders.
func (s *state) conclude() {
	if s.rule == noRule {
		return
	}
	if s.rule == byLeader && s.tile != nil {
		s.tile.conclude(s)
		return
	}
	bests, seconds := s.interim[:s.holders], s.outcome[:s.holders] // the step is done with these
	if s.hypotheses%2 == 0 {
		rankTwo(bests, seconds, s.scoreRow(0), s.scoreRow(1))
	} else {
		rankThree(bests, seconds, s.scoreRow(0), s.scoreRow(1), s.scoreRow(2))
	}
	for j := 2 + s.hypotheses%2; j < s.hypotheses; j += 2 {
		rankTwoMore(bests, seconds, s.scoreRow(j), s.scoreRow(j+1))
	}
	if s.rule == byLeader {
		leaders, preferences := s.leader[:len(bests)], s.preference[:len(bests)]
		for l, leader := range leaders {
			s.prefer(l, &leaders[l], &preferences[l], bests[l], bests[l]-seconds[l]-s.threshold[int(leader)*s.stride+l])
		}
		return
	}
	for l, best := range bests {
		slack, thresholds := int64(0), s.threshold[s.firstRival[l]+s.leader[l]:] // 0 is the leader's own
		for at := 0; at < s.scoreWords; at += s.stride {
			slack = min(slack, best-s.score[at+l]-thresholds[at*s.hypotheses])
		}
		s.prefer(l, &s.leader[l], &s.preference[l], best, slack)
	}
}

// prefer sets a lane's next leader and its preference. That is the leader from before the
// probe, if it now clears its threshold against every rival, so that the slack is not negative.
func (s *state) prefer(l int, leader, preference *int64, best, slack int64) {
	now := *preference | s.forget
	if slack>>63|(best&s.indexMask^*leader) == 0 { // and the leader stays, with no branch to guess
		now = *leader
	}
	if *leader = best & s.indexMask; now != *preference {
		*preference, s.changed[s.changes] = now, l<<8|1
		s.changes++
	}
}

func topTwo(a, b, c int64) (best, second int64) {
	high, low := max(a, b), min(a, b)
	return max(high, c), max(low, min(high, c))
}

//go:noinline
func rankTwo(bests, seconds, a, b []int64) {
	seconds, a, b = seconds[:len(bests)], a[:len(bests)], b[:len(bests)]
	for l := range bests {
		bests[l], seconds[l] = max(a[l], b[l]), min(a[l], b[l])
	}
}

//go:noinline
func rankThree(bests, seconds, a, b, c []int64) {
	seconds, a, b, c = seconds[:len(bests)], a[:len(bests)], b[:len(bests)], c[:len(bests)]
	for l := range bests {
		bests[l], seconds[l] = topTwo(a[l], b[l], c[l])
	}
}

//go:noinline
func rankTwoMore(bests, seconds, a, b []int64) {
	seconds, a, b = seconds[:len(bests)], a[:len(bests)], b[:len(bests)]
	for l, best := range bests {
		high, low := max(a[l], b[l]), min(a[l], b[l])
		bests[l], seconds[l] = max(high, best), max(low, seconds[l], min(high, best))
	}
}
