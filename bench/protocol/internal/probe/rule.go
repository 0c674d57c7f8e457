package probe

import (
	"cmp"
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

// SetAsymmetry makes every threshold that is set later k times as high against hypothesis 0.
func (b *Bank) SetAsymmetry(k float64) { b.asymmetry = k }

// against returns a threshold as it holds against one rival.
func (b *Bank) against(rival int, threshold float64) float64 {
	if rival == 0 {
		return float64(b.asymmetry * threshold)
	}
	return threshold
}

// SetThreshold sets γ for a sensor while a hypothesis leads.
func (b *Bank) SetThreshold(sensor, leader int, threshold float64) {
	lane, unit := b.laneOf(sensor), b.unitOf(sensor)
	if b.asymmetry == 1 || b.hypotheses == 2 { // it is the same against every rival
		b.threshold[leader*b.stride+lane] = b.tables.fixed(b.against(1-leader, threshold), unit)
		return
	}
	for rival := range b.hypotheses {
		b.setRivalThreshold(lane, leader, rival, b.tables.fixed(b.against(rival, threshold), unit))
	}
}

// SetRivalThresholds sets one γ for each rival. A bank uses either this, for
// every sensor and leader, or SetThreshold.
func (b *Bank) SetRivalThresholds(sensor, leader int, thresholds []float64) {
	for rival, threshold := range thresholds {
		b.setRivalThreshold(b.laneOf(sensor), leader, rival, b.tables.fixed(b.against(rival, threshold), b.unitOf(sensor)))
	}
}

func (b *Bank) setRivalThreshold(lane, leader, rival int, threshold int64) {
	if b.rule != byRival {
		b.rule, b.threshold = byRival, words[int64](b.hypotheses*b.stride*b.hypotheses)
	}
	if rival != leader {
		b.threshold[(rival*b.stride+lane)*b.hypotheses+leader] = threshold
	}
}

// unitOf returns the nats in the last digit of the scores that a sensor adds to.
func (g *Group) unitOf(sensor int) float64 { return cmp.Or(g.poolUnit, g.tables.unit[sensor]) }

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
		b.SetThreshold(0, leader, threshold)
	}
	return exactSteps
}

// shiftOf returns how far a sensor's digits are shifted in the score that they add to.
func (g *Group) shiftOf(sensor int) uint64 {
	return uint64(g.tables.tagBits) + uint64(math.Ilogb(g.tables.unit[sensor]/g.unitOf(sensor)))
}
