package probe

import (
	"github.com/chernoff/chernoff/theory/random"
)

// The rules by which a sensor's preference and next leader follow from its
// scores. The vector kernels know them by number.
const (
	byLeader uint8 = iota // one threshold for each leader
	byRival               // one for each leader and rival
	noRule                // the protocol sets the leaders, and wants no preferences
)

// idle is the shift that turns every gain into 0.
const idle = 64

// state is what a kernel reads and writes. The generator names its fields.
//
// The arrays are padded to whole vectors. A padding lane is idle and has zeros
// elsewhere, so it leads with, clears and prefers hypothesis 0, and never changes.
type state struct {
	lanes int
	// A probe follows the leader, and adds to the scores, of its lane & holderMask.
	// That is the lane itself unless it is pooled. The holders come first.
	holderMask, holders int
	hypotheses          int
	stride              int // of the rows of score, in lanes
	slotBits            uint
	slotMask, indexMask int64
	forget              int64 // None, or 0 to keep the newest preference
	family, rule        uint8

	s0, s1     []uint64
	shift      []uint64 // turns a gain's digits into a score
	leader     []int64
	preference []int64
	score      []int64 // [hypothesis][lane]
	threshold  []int64 // [leader][lane], or [rival][lane][leader] if byRival
	// changed[:changes] tells whose preference the last step changed. An entry is
	// 256 times a lane, plus one bit for that lane and each of the next seven.
	changed []int
	changes int

	// The tables, and where each lane's sensor starts in them.
	alias, gain                          []int64
	laws                                 []float64
	factor                               []float64
	firstAlias, firstOutcome, firstRival []int64
	// If direct, a vector kernel reads byLane in their place; see [Group.copyByLane].
	direct    bool
	byLane    []int64
	laneBytes int
	// The sizes of a row of scores and of them all, of an outcome, and of a rival's thresholds.
	scoreBytes, scoreWords, outcomeWords, thresholdBytes int

	// What one pass of a step leaves for the next, by lane.
	word                   []uint64
	outcome, interim       []int64
	point, series, stretch []float64

	weight []int64 // 1 << shift; in Go a product is cheaper than a shift that may be idle
}

func (s *state) setShift(lane int, shift uint64) { s.shift[lane], s.weight[lane] = shift, 1<<shift }

// advancePortably is the kernel in Go: all lanes probe, step after step, until a
// preference changes or the limit is reached. A step goes over them in several
// short passes, which lets the processor work on many at once.
func advancePortably(s *state, limit int64) (steps int64) {
	for s.changes = 0; s.changes == 0 && steps < limit; steps++ {
		s.pickOutcomes()
		switch s.family {
		case tabulated:
			s.addGains()
		case gaussian:
			s.drawGaussian()
			s.addLogLikelihoods()
		default:
			s.drawExponential()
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

func (s *state) addGains() {
	for j := 1; j < s.hypotheses; j++ {
		addRow(s.score[j*s.stride:], s.gain[j-1:], s.outcome[:s.lanes], s.weight, s.holderMask)
	}
}

func addRow(scores, gains, outcomes, weights []int64, holderMask int) {
	weights = weights[:len(outcomes)]
	for l, outcome := range outcomes {
		scores[l&holderMask] += gains[outcome] * weights[l]
	}
}

// conclude sets the preferences and the next leaders.
func (s *state) conclude() {
	if s.rule == noRule {
		return
	}
	// The slack is not negative if the leader clears. The step is done with these arrays.
	bests, slacks := s.interim[:s.holders], s.outcome[:s.holders]
	rankTwo(bests, slacks, s.score, s.score[s.stride:])
	for j := 2; j < s.hypotheses; j++ {
		rankAnother(bests, slacks, s.score[j*s.stride:])
	}
	if s.rule == byLeader {
		for l, leader := range s.leader[:len(bests)] {
			slacks[l] = bests[l] - slacks[l] - s.threshold[int(leader)*s.stride+l]
		}
	} else {
		s.slackByRival(bests, slacks)
	}
	for l, best := range bests {
		s.prefer(l, best, slacks[l])
	}
}

// prefer sets a lane's preference and next leader. The preference is the leader from
// before the probe, if that now clears its threshold against every rival.
func (s *state) prefer(l int, best, slack int64) {
	leader, next, before := s.leader[l], best&s.indexMask, s.preference[l]
	preference := before | s.forget
	if slack>>63|(next^leader) == 0 { // slack ≥ 0 and the same leader, with no branch to guess
		preference = leader
	}
	if s.leader[l] = next; preference != before {
		s.preference[l], s.changed[s.changes] = preference, l<<8|1
		s.changes++
	}
}

func rankTwo(bests, seconds, a, b []int64) {
	seconds, a, b = seconds[:len(bests)], a[:len(bests)], b[:len(bests)]
	for l := range bests {
		bests[l], seconds[l] = max(a[l], b[l]), min(a[l], b[l])
	}
}

func rankAnother(bests, seconds, scores []int64) {
	seconds, scores = seconds[:len(bests)], scores[:len(bests)]
	for l, best := range bests {
		bests[l], seconds[l] = max(best, scores[l]), max(seconds[l], min(best, scores[l]))
	}
}

func (s *state) slackByRival(bests, slacks []int64) {
	clear(slacks) // as for the leader itself
	for j := range s.hypotheses {
		scores, thresholds := s.score[j*s.stride:][:len(bests)], s.threshold[j*s.stride*s.hypotheses:]
		for l, best := range bests {
			slacks[l] = min(slacks[l], best-scores[l]-thresholds[s.firstRival[l]+s.leader[l]])
		}
	}
}
