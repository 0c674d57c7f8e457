package probe

import "math"

const (
	// stepsBetweenLooks is how long the sensors probe before it is worth looking for a calm.
	stepsBetweenLooks = 512
	// shortestCalm is the fewest steps that repay such a look.
	shortestCalm = 6
)

// advanceAll is Advance when all sensors are active. In a long trial their
// margins are mostly so far from 0 and from the thresholds that nothing can
// change for many steps, and those are made with no rule.
func (b *Bank) advanceAll(limit int64) (steps int64) {
	for {
		before := b.changes
		if steps += b.runKernel(min(stepsBetweenLooks, limit-steps)); steps == limit || b.mustReturn(before) {
			return steps
		}
		rule := b.rule
		for calm := b.calmSteps(); calm >= shortestCalm && steps < limit; calm = b.calmSteps() {
			b.rule = noRule
			steps += b.runKernel(min(calm, limit-steps))
			b.rule = rule
		}
		if steps == limit {
			return steps
		}
	}
}

func (b *Bank) runKernel(limit int64) int64 {
	if b.vector != nil {
		return b.vector(&b.state, limit)
	}
	return b.advanceBy(b.probeAll, limit)
}

// calmSteps returns how many steps cannot change any leader or preference.
func (b *Bank) calmSteps() int64 {
	room := int64(math.MaxInt64)
	for l := 0; l < len(b.active) && b.rule != noRule; l++ {
		best, second := b.topTwo(l)
		slack, preference := b.slack(l, best, second), b.preference[l]
		switch {
		case preference != b.leader[l]: // it must not clear its threshold,
			room = min(room, best-second, -slack)
		case b.forget == None: // or must go on doing so,
			room = min(room, best-second, slack)
		default: // unless it is latched
			room = min(room, best-second)
		}
	}
	return room >> b.tables.stepBits
}
