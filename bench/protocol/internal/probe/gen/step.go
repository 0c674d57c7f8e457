//go:build kernelgen

package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// nextWord steps xoroshiro128++.
func (k *kernel) nextWord() reg.Register {
	at0, at1 := k.lanesOf("s0"), k.lanesOf("s1")
	s0, s1 := k.read(at0), k.read(at1)
	word := k.add(s0, k.rotate(17, k.add(s0, s1)))
	mixed := k.xor(s0, s1)
	k.move(k.xor3(k.rotate(49, s0), mixed, into(k.vector(), build.VPSLLQ, operand.U8(21), mixed)), at0)
	k.move(k.rotate(28, mixed), at1)
	return word
}

// draw returns the index of each sensor's outcome in the table of gains.
func (k *kernel) draw(row reg.Register) reg.Register {
	word := k.nextWord()
	slot := k.and(word, k.slotMask)
	entry := k.gather(k.load("alias"), k.add(slot, into(k.vector(), build.VPSLLVQ, k.slotBits, row)))
	return k.add(k.lanesOf("firstGain"), k.choose(k.greater(entry, k.or(word, k.aliasMask)), slot, k.and(entry, k.aliasMask)))
}

// addGains updates the scores. It returns the best one, and the bar that the
// best must reach to give a preference.
func (k *kernel) addGains(outcome, row reg.Register) (best, bar reg.Register) {
	score, gain, threshold := k.lanesOf("score"), k.load("gain"), k.load("threshold")
	best = k.read(score)
	if k.perRival {
		bar = k.add(best, k.gather(threshold, row))
	}
	// Without perRival, the bar first holds the second score.
	next := func() {
		build.ADDQ(k.field("scoreBytes"), score.Base)
		if k.perRival {
			build.ADDQ(k.field("thresholdBytes"), threshold)
		}
		sum := k.add(score, k.gather(gain, outcome))
		k.move(sum, score)
		switch {
		case k.perRival:
			k.raise(bar, k.add(sum, k.gather(threshold, row)))
			k.raise(best, sum)
		case bar == nil:
			bar = k.keepLarger(best, sum)
		default:
			k.raise(bar, k.keepLarger(best, sum))
		}
	}
	later := func() {
		build.ADDQ(k.field("gainBytes"), gain)
		next()
	}
	next()
	for range k.hypotheses - 2 {
		later()
	}
	if k.hypotheses == anyNumber { // then there are more than two
		left := k.load("hypotheses")
		build.Label(k.label + "_hypothesis")
		later()
		build.DECQ(left)
		build.CMPQ(left, operand.U8(2))
		build.JGT(operand.LabelRef(k.label + "_hypothesis"))
	}
	if !k.perRival {
		bar = k.add(bar, k.gather(threshold, row))
	}
	return best, bar
}

// conclude sets the preferences and the next leaders, and counts the changes.
func (k *kernel) conclude(leader, best, bar reg.Register, changes reg.GPVirtual, signs reg.Register) {
	next, at := k.and(best, k.indexMask), k.lanesOf("preference")
	k.move(next, k.lanesOf("leader"))
	before := k.read(at)
	preference := k.choose(k.equalAndAtMost(next, leader, bar, best), leader, k.or(before, k.forget))
	k.move(preference, at)
	k.orInto(signs, preference)
	changed := k.different(preference, before)
	build.POPCNTQ(changed, changed)
	build.ADDQ(changed, changes)
}
