package probe

import (
	"math"
	"slices"
)

// All banks of a group must be given the same rule, though not the same thresholds.

// Latch makes each sensor keep its newest preference instead of returning to None.
func (b *Bank) Latch() { b.forget = 0 }

// FollowLead leaves the leaders to [Bank.Lead], and gives no preferences.
func (b *Bank) FollowLead() { b.rule = noRule }

// Lead makes a sensor's next action follow the given leader, not its own.
func (b *Bank) Lead(sensor, leader int) { b.leader[b.laneOf(sensor)] = int64(leader) }

// Leader returns the hypothesis with a sensor's largest score.
func (b *Bank) Leader(sensor int) int { return int(b.leader[b.laneOf(sensor)]) }

// SetThreshold sets γ for a sensor while a hypothesis leads.
func (b *Bank) SetThreshold(sensor, leader int, threshold float64) {
	b.threshold[leader*b.stride+b.laneOf(sensor)] = b.tables.fixed(threshold, b.tables.unit[sensor])
}

// SetRivalThresholds sets one γ for each rival. A bank uses either this, for
// every sensor and leader, or SetThreshold.
func (b *Bank) SetRivalThresholds(sensor, leader int, thresholds []float64) {
	if b.rule != byRival {
		b.rule, b.threshold = byRival, words[int64](b.hypotheses*b.stride*b.hypotheses)
	}
	for rival, threshold := range thresholds {
		if at := (rival*b.stride+b.laneOf(sensor))*b.hypotheses + leader; rival != leader {
			b.threshold[at] = b.tables.fixed(threshold, b.tables.unit[sensor])
		}
	}
}

// Pool makes every probe follow the first sensor's leader and add to its scores,
// so that the network is one sensor with the given threshold.
//
// The sum is kept in the smallest of the sensors' units. It equals the Totals of
// separate sensors for as long as those need no rounding, and Pool returns for how
// many steps that is sure. It returns 0, and does as FollowLead, if the group
// has too few banks for the kernel. So a bank by itself is never pooled.
func (b *Bank) Pool(threshold float64) (exactSteps int64) {
	t, banks := b.tables, len(b.Banks)
	unit, digits := slices.Min(t.unit), min(53, 62-int(t.tagBits))-1 // with one to spare
	exactSteps = int64(min(math.Ldexp(unit, digits)/t.largestSum, 0x1p62))
	if b.wantsPool = exactSteps > 0; !b.wantsPool || banks < b.kernel.width {
		b.FollowLead()
		return 0
	}
	b.poolUnit, b.holders, b.holderMask = unit, banks, banks-1
	for l := range t.sensors {
		b.setShift(b.laneOf(l), b.shiftOf(l))
	}
	for leader := range b.hypotheses {
		b.threshold[leader*b.stride+b.number] = t.fixed(threshold, unit)
	}
	return exactSteps
}

// shiftOf returns how far a sensor's digits are shifted in the score that they add to.
func (g *Group) shiftOf(sensor int) uint64 {
	if g.poolUnit == 0 {
		return uint64(g.tables.tagBits)
	}
	return uint64(g.tables.tagBits) + uint64(math.Ilogb(g.tables.unit[sensor]/g.poolUnit))
}
