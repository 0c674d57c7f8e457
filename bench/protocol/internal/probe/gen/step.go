//go:build kernelgen

package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const aliasMask = 1<<20 - 1 // as in alias.go

// stream is the state of xoroshiro128++.
type stream struct{ s0, s1 vector }

func (k *kernel) readStream() stream { return stream{k.read(k.lanesOf("s0")), k.read(k.lanesOf("s1"))} }

func (k *kernel) writeStream(s stream) {
	k.move(s.s0, k.lanesOf("s0"))
	k.move(s.s1, k.lanesOf("s1"))
}

func (k *kernel) next(s stream) (word vector, after stream) {
	word, mixed := k.add(s.s0, k.rotate(17, k.add(s.s0, s.s1))), k.xor(s.s0, s.s1)
	return word, stream{k.xor(k.xor(k.rotate(49, s.s0), mixed), k.do(build.VPSLLQ, operand.U8(21), mixed)), k.rotate(28, mixed)}
}

// pickOutcomes stores where each sensor's outcome starts in its table.
func (k *kernel) pickOutcomes() {
	slotBits, slotMask, low, outcomeWords := k.spread("slotBits"), k.spread("slotMask"), k.integer(aliasMask), k.spread("outcomeWords")
	k.pass("pick", func() {
		word, after := k.next(k.readStream())
		k.writeStream(after)
		row, slot, at := k.add(k.lanesOf("firstRow"), k.read(k.lanesOf("leader"))), k.and(word, slotMask), k.lanesOf("outcome")
		k.move(k.add(slot, k.do(build.VPSLLVQ, slotBits, row)), at)
		entry, _ := k.lookUp(k.load("alias"), 0, at)
		outcome := k.choose(k.greater(entry, k.or(word, low)), slot, k.and(entry, low))
		k.move(k.add(k.lanesOf("firstOutcome"), k.do(build.VPMULUDQ, outcome, outcomeWords)), at)
	}, "s0", "s1", "leader", "firstRow", "outcome", "firstOutcome")
}

// scoreRows walks through the current vector's scores, from hypothesis 0.
type scoreRows struct {
	*kernel
	at   operand.Mem
	left reg.GPVirtual
}

func (k *kernel) scores() scoreRows {
	rows := scoreRows{k, k.firstOf("score"), k.load("hypotheses")}
	build.DECQ(rows.left)
	return rows
}

func (r scoreRows) down() { build.ADDQ(r.field("scoreBytes"), r.at.Base) }

// last sets the zero flag if the row just visited was the last.
func (r scoreRows) last() { build.DECQ(r.left) }

// others emits a loop over the hypotheses after 0.
func (r scoreRows) others(body func()) {
	again := mark(r.newLabel("hypothesis"))
	r.down()
	body()
	r.last()
	build.JNE(again)
}

// addGains updates the scores of discrete sensors, two hypotheses at a time.
func (k *kernel) addGains() {
	k.pass("add", func() {
		score, gain, outcome, end := k.scores(), k.load("gain"), k.lanesOf("outcome"), k.newLabel("added")
		score.others(func() {
			first, second := k.lookUp(gain, 0, outcome)
			k.move(k.add(score.at, first), score.at)
			score.last()
			build.JEQ(end)
			score.down()
			k.move(k.add(score.at, second()), score.at)
			build.ADDQ(operand.U8(16), gain)
		})
		mark(end)
	})
}

// barOfLeader returns the best score, and the bar that it must reach to give a
// preference: the second score plus the leader's threshold.
func (k *kernel) barOfLeader() (best, bar vector) {
	score := k.scores()
	thresholds := k.firstOf("threshold")
	best, second, threshold := k.read(score.at), k.integer(1<<63), k.read(thresholds)
	score.others(func() {
		build.ADDQ(k.field("scoreBytes"), thresholds.Base)
		other := k.read(score.at)
		better := k.greater(other, best)
		k.raise(second, k.choose(better, best, other))
		k.replace(better, other, best)
		k.replace(better, thresholds, threshold)
	})
	return best, k.add(second, threshold)
}

// barOfRivals is barOfLeader with one threshold for each rival.
func (k *kernel) barOfRivals() (best, bar vector) {
	score, thresholds, row := k.scores(), k.load("threshold"), k.lanesOf("ruleRow")
	k.move(k.add(k.lanesOf("firstRow"), k.read(k.lanesOf("leader"))), row)
	withThreshold := func() vector {
		threshold, _ := k.lookUp(thresholds, 0, row)
		return k.add(score.at, threshold)
	}
	best, bar = k.read(score.at), withThreshold()
	score.others(func() {
		build.ADDQ(k.field("thresholdBytes"), thresholds)
		k.raise(bar, withThreshold())
		k.raise(best, k.read(score.at))
	})
	return best, bar
}

// storeLeaders branches round the store late in a call, when leaders seldom
// change. The processor then starts the next step without waiting for this one.
func (k *kernel) storeLeaders(leader, next vector) {
	const unsettledSteps = 48
	store, kept := k.newLabel("store"), k.newLabel("kept")
	build.CMPQ(k.steps, operand.U8(unsettledSteps))
	build.JLT(store)
	build.CMPQ(k.bits(k.equal(next, leader)), operand.U32(1<<k.width()-1))
	build.JEQ(kept)
	mark(store)
	k.move(next, k.lanesOf("leader"))
	mark(kept)
}

// conclude sets the preferences and the next leaders. It counts the changes, and
// sets a bit of lacking if some sensor has no preference.
func (k *kernel) conclude(judge func() (best, bar vector), changes, lacking reg.GPVirtual) {
	indexMask, forget, none := k.spread("indexMask"), k.spread("forget"), k.integer(1<<64-1)
	k.pass("conclude", func() {
		best, bar := judge()
		preferences := k.lanesOf("preference")
		leader, next, before := k.read(k.lanesOf("leader")), k.and(best, indexMask), k.read(preferences)
		preference := k.choose(k.equalAndAtMost(next, leader, bar, best), leader, k.or(before, forget))
		k.storeLeaders(leader, next)
		k.move(preference, preferences)
		build.ORQ(k.bits(k.equal(preference, none)), lacking)
		same := k.bits(k.equal(preference, before))
		build.POPCNTQ(same, same)
		build.SUBQ(same, changes)
		build.ADDQ(operand.U8(k.width()), changes)
	}, "leader", "preference")
}
