package probe

import (
	"math"

	"github.com/chernoff/chernoff/theory/random"
)

// This file spares the portable kernel a third of its instructions where the sensors are
// discrete and there are at most three hypotheses.

const (
	// tileLanes is no power of two, so that a lane's words fall in different sets of the cache.
	tileLanes = 264
	// mostChoices bounds the table, at 10 MB.
	mostChoices = 1 << 18
)

// choice is an entry of an alias table, with what each of its outcomes adds to two scores.
type choice struct {
	entry      int64
	own, other [2]int64
}

func (c *choice) gains(word uint64) (first, second int64) {
	first, second, otherFirst, otherSecond := c.own[0], c.own[1], c.other[0], c.other[1]
	if int64(word|aliasMask) >= c.entry {
		first, second = otherFirst, otherSecond
	}
	return first, second
}

// rivalsOf returns the two other hypotheses, or the only one twice.
func rivalsOf(leader, hypotheses int) (first, second int) {
	rivals := [2][3][2]int{{{1, 1}, {0, 0}}, {{1, 2}, {0, 2}, {0, 1}}}[hypotheses-2][leader]
	return rivals[0], rivals[1]
}

// listChoices returns a choice for each entry of the alias tables, or nil if there can be none.
// They add to the scores of hypotheses 1 and 2, or to a lone sensor's leads over its rivals.
func (t *Tables) listChoices() []choice {
	if t.continuous || t.hypotheses > 3 || len(t.alias) > mostChoices {
		return nil
	}
	choices, m, slots := make([]choice, len(t.alias)), t.hypotheses, 1<<t.slotBits
	for at, entry := range t.alias {
		sensor, leader := at/slots/m, at/slots%m
		added := func(slot int) [2]int64 {
			var gain [3]int64
			copy(gain[1:m], t.gain[(sensor*slots+slot)*(m-1):])
			if first, second := rivalsOf(leader, m); t.sensors == 1 {
				return [2]int64{(gain[leader] - gain[first]) << t.tagBits, (gain[leader] - gain[second]) << t.tagBits}
			}
			return [2]int64(gain[1:])
		}
		choices[at] = choice{entry, added(at % slots), added(int(entry & aliasMask))}
	}
	return choices
}

// tile holds a state's arrays at fixed distances from each other. A pass then needs one
// register for them all, where slices would need more than the processor has.
type tile struct {
	s0, s1                                 [tileLanes]uint64
	firstAlias, weight, leader, preference [tileLanes]int64
	score, threshold                       [4 * tileLanes]int64

	choices []choice
}

// moveToTile puts a new state's arrays in a tile. Its stride must be tileLanes.
func (s *state) moveToTile(choices []choice) {
	t := &tile{choices: choices}
	s.tile, s.s0, s.s1, s.firstAlias, s.weight = t, t.s0[:], t.s1[:], t.firstAlias[:], t.weight[:]
	s.leader, s.preference, s.score, s.threshold = t.leader[:], t.preference[:], t.score[:s.scoreWords], t.threshold[:]
	for at := s.scoreWords; at < len(t.score); at++ {
		t.score[at] = math.MinInt64 // of a third hypothesis that is not there
	}
}

// add is pickOutcomes and addGains.
func (t *tile) add(lanes int, slotMask int64) {
	choices, slots := t.choices, slotMask+1
	for l := range t.s0[:lanes] {
		word, stream := random.Stream{S0: t.s0[l], S1: t.s1[l]}.Next()
		t.s0[l], t.s1[l] = stream.S0, stream.S1
		first, second := choices[t.firstAlias[l]+t.leader[l]*slots+int64(word)&slotMask].gains(word)
		first, second = first*t.weight[l], second*t.weight[l]
		t.score[tileLanes+l] += first
		t.score[2*tileLanes+l] += second
	}
}

// addToPools is add where each bank is pooled.
func (t *tile) addToPools(s *state) {
	for holder := range s.holders {
		first, second := t.sum(t.choices[t.leader[holder]*(s.slotMask+1):], uint(holder), uint(s.holders), s.lanes, s.slotMask)
		t.score[tileLanes+holder] += first
		t.score[2*tileLanes+holder] += second
	}
}

// sum returns the gains of lane l, and of every so many lanes after it.
func (t *tile) sum(choices []choice, l, every uint, lanes int, slotMask int64) (firsts, seconds int64) {
	for end := uint(len(t.s0[:lanes])); l < end; l += every {
		word, stream := random.Stream{S0: t.s0[l], S1: t.s1[l]}.Next()
		t.s0[l], t.s1[l] = stream.S0, stream.S1
		first, second := choices[t.firstAlias[l]+int64(word)&slotMask].gains(word)
		firsts, seconds = firsts+first*t.weight[l], seconds+second*t.weight[l]
	}
	return firsts, seconds
}

// conclude is the state's, for one threshold to each leader.
func (t *tile) conclude(s *state) {
	for l, leader := range t.leader[:s.holders] {
		best, second := topTwo(t.score[l], t.score[tileLanes+l], t.score[2*tileLanes+l])
		s.prefer(l, &t.leader[l], &t.preference[l], best, best-second-t.threshold[int(leader&3)*tileLanes+l])
	}
}

// walk carries out the request of a lone sensor that has no preference, without the kernel.
// While its leader stays, only its stream and two leads change, and those fit the registers.
func (b *Bank) walk(limit int64) (steps int64) {
	lane, stride, scores := b.number, b.stride, b.score[b.number:]
	stream, start := random.Stream{S0: b.s0[lane], S1: b.s1[lane]}, scores[0]
	for steps < limit && b.preferences[0] == None {
		leader := int(b.leader[lane])
		first, second := rivalsOf(leader, b.hypotheses)
		own, threshold := scores[leader*stride], b.threshold[leader*stride+lane]
		overFirst, overSecond, left := own-scores[first*stride], own-scores[second*stride], limit-steps
		choices := b.lone[leader<<b.slotBits:][:b.slotMask+1]
		stream, overFirst, overSecond, left = walkWhileLeading(choices, stream, overFirst, overSecond, left, threshold)
		steps, scores[first*stride], scores[second*stride] = limit-left, own-overFirst, own-overSecond
		margin := min(overFirst, overSecond)
		b.leader[lane] = max(own, own-margin) & b.indexMask
		if margin >= threshold {
			b.preference[lane], b.preferences[0], b.newPreferences, b.undecided = int64(leader), int64(leader), 1, 0
		}
	}
	b.s0[lane], b.s1[lane] = stream.S0, stream.S1
	for j := b.hypotheses - 1; j >= 0; j-- { // the scores are again taken against hypothesis 0
		scores[j*stride] += start - scores[0]
	}
	return steps
}

// walkWhileLeading probes until the lesser lead is negative or reaches the threshold, or no steps are left.
//
//go:noinline
func walkWhileLeading(
	choices []choice, stream random.Stream, overFirst, overSecond, left, threshold int64,
) (_ random.Stream, _, _, _ int64) {
	for {
		var word uint64
		word, stream = stream.Next()
		first, second := choices[word&uint64(len(choices)-1)].gains(word)
		overFirst, overSecond, left = overFirst+first, overSecond+second, left-1
		if left == 0 || uint64(min(overFirst, overSecond)) >= uint64(threshold) {
			return stream, overFirst, overSecond, left
		}
	}
}
