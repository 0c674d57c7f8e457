package probe

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Sensor probes by itself, for a protocol that is written node by node. Its bank
// must be the only one of its group.
type Sensor struct {
	// Scores are as from [Bank.Scores], and Leader has the largest.
	Scores []float64
	Leader int

	bank *Bank
	lane int
	// If tabulated, it keeps its stream, its scores and its tables at hand, and the
	// bank learns of its probes only from [Sensor.Finish].
	tabulated                   bool
	stream                      random.Stream
	sums                        []int64
	probes                      int64
	alias                       []int64
	outcomes                    []outcome
	gain                        []int64 // [slot][hypothesis], as added to a score
	slots, indexMask, digitMask int64
	unit                        float64 // nats in the last bit of a score, with its tag
}

// Sensor returns one of the bank's sensors.
func (b *Bank) Sensor(l int) Sensor {
	t := b.tables
	s := Sensor{
		Scores: slices.Clip(words[float64](t.hypotheses)), bank: b, lane: l, sums: words[int64](t.hypotheses),
		alias: t.alias[b.firstAlias[l]:], outcomes: t.listed[l], slots: b.slotMask + 1,
		indexMask: b.indexMask, digitMask: -1 << t.tagBits, unit: math.Ldexp(t.unit[l], -int(t.tagBits)),
	}
	for slot := 0; !t.continuous && slot < len(s.outcomes); slot++ {
		s.gain = append(s.gain, 0)
		for _, gain := range t.gain[(l<<t.slotBits+slot)*b.outcomeWords:][:b.outcomeWords] {
			s.gain = append(s.gain, gain<<t.tagBits)
		}
	}
	return s
}

// Reset follows the bank's.
func (s *Sensor) Reset() {
	b := s.bank
	s.Leader, s.tabulated = b.Leader(s.lane), !b.detailed && b.family == tabulated
	s.stream, s.probes = random.Stream{S0: b.s0[s.lane], S1: b.s1[s.lane]}, 0
	for j := range s.sums {
		s.Scores[j], s.sums[j] = 0, b.score[j*b.stride+s.lane]
	}
}

// Finish ends a trial.
func (s *Sensor) Finish() {
	if b := s.bank; s.probes > 0 {
		b.Observations += s.probes
		for j, sum := range s.sums {
			b.score[j*b.stride+s.lane] = sum
		}
	}
}

// BeginStep comes before a step's first [Sensor.Probe].
//
// A continuous probe by itself waits long for its logarithm. So if many sensors probed
// in the last step, the kernel draws for all of them now, in a copy of their streams.
func (b *Bank) BeginStep() {
	b.drawRow()
	probes := b.Observations - b.probesBefore
	b.probesBefore, b.drawn = b.Observations, !b.detailed && b.family != tabulated && 6*probes > int64(b.lanes+8)
	if !b.drawn {
		return
	}
	if b.ahead == nil {
		b.ahead = b.Regroup(1)
		b.ahead.rule = noRule
	}
	copy(b.ahead.s0, b.s0)
	copy(b.ahead.s1, b.s1)
	b.kernel.advance(&b.ahead.state, 1)
}

// Probe takes an action. With [sensor.FromMix] it probes for the given leader, just
// as in a step of [Group.Run].
func (s *Sensor) Probe(leader, action int) (taken int, observation float64) {
	if !s.tabulated {
		return s.probeUntabulated(leader, action)
	}
	var slot int
	if word := s.stream.Uint64(); action == sensor.FromMix {
		own := int64(word) & (s.slots - 1)
		slot = int(outcomeOf(s.alias[int64(leader)*s.slots+own], own, word))
	} else {
		slot = s.bank.tables.slotOf(s.lane, action, word)
	}
	sums, largest := s.sums, s.sums[0]
	for j := 1; j < len(sums); j++ {
		sum := sums[j] + s.gain[slot*len(sums)+j]
		sums[j], s.Scores[j], largest = sum, float64(sum&s.digitMask)*s.unit, max(largest, sum)
	}
	s.Leader, s.probes = int(largest&s.indexMask), s.probes+1
	return s.outcomes[slot].action, s.outcomes[slot].observation
}

func (s *Sensor) probeUntabulated(leader, action int) (taken int, observation float64) {
	b, g, l := s.bank, s.bank.Group, s.lane
	b.Observations++
	if ahead := b.ahead; b.drawn {
		if taken = action; action == sensor.FromMix {
			taken = g.pick(l, leader, ahead.word[l])
		}
		laws := g.laws[int(g.firstOutcome[l])+taken*g.outcomeWords:]
		g.s0[l], g.s1[l], observation = ahead.s0[l], ahead.s1[l], ahead.observation(l, laws)
		g.weigh(l, observation, laws)
	} else {
		g.leader[l] = int64(leader)
		taken, observation = b.probeOne(l, action)
	}
	largest := g.score[l]
	for j := 1; j < len(s.Scores); j++ {
		score := g.score[j*g.stride+l]
		s.Scores[j], largest = float64(score&s.digitMask)*s.unit, max(largest, score)
	}
	s.Leader = int(largest & g.indexMask)
	return taken, observation
}

// pick turns a word into one of a lane's slots, by the leader's mix.
func (s *state) pick(lane, leader int, word uint64) int {
	slot := int64(word) & s.slotMask
	return int(outcomeOf(s.alias[s.firstAlias[lane]+int64(leader)<<(s.slotBits&63)+slot], slot, word))
}
