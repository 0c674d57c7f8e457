package search

import (
	"math"
	"slices"
)

// Where the evidence takes only the values of a lattice, or a protocol rounds its threshold, the error falls in
// steps. A step is a range of thresholds that all give the same trials. The line then walks from step to step, until
// one meets the target and the one before it fails.
//
// A strong signal also gives the same trials over a wide range, since all stop at once, and yet their rare errors
// change. So the step that fails is read at its upper end, and a step whose readings differ ends the walk.

// step is a range of thresholds. Below and above lie just outside it, and low and high just inside.
type step struct{ below, low, high, above float64 }

func (s step) holds(threshold float64) bool { return s.low <= threshold && threshold <= s.high }
func (s step) width() float64               { return s.high - s.low }
func (s step) isFirst() bool                { return s.low == leastThreshold }

// choice returns the threshold that stands for the step. Its middle survives being printed.
func (s step) choice() float64 {
	if s.isFirst() {
		return s.low
	}
	return (s.low + s.high) / 2
}

// narrowest returns the width of a step below which its error is lost in the noise of a reading.
func (l *line) narrowest() float64 { return max(1.5*l.RelativeError, 0.1) / min(max(l.slope, 0.5), 1) }

// stepAt returns the step that holds a threshold.
func (l *line) stepAt(threshold float64) step {
	for _, known := range l.steps {
		if known.holds(threshold) {
			return known
		}
	}
	var s step
	s.low, s.below = l.edge(threshold, leastThreshold)
	s.high, s.above = l.edge(threshold, mostThreshold)
	l.steps = append(l.steps, s)
	return s
}

// edge returns two thresholds close together, on the way from a given one to a limit: the last with its trials, and
// the first with others.
func (l *line) edge(from, limit float64) (inside, outside float64) {
	const halvings = 5
	same := func(threshold float64) bool { return l.sameTrials(l.pointAt(from), l.pointAt(threshold)) }
	inside = from
	for reach := l.narrowest() / 2; ; reach *= 2 {
		outside = from + math.Copysign(min(reach, math.Abs(limit-from)), limit-from)
		if reach >= math.Abs(limit-from) && same(limit) {
			return limit, limit + math.Copysign(1e-9, limit-1)
		}
		if !same(outside) {
			break
		}
		inside = outside
	}
	for range halvings {
		middle := (inside + outside) / 2
		if same(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return inside, outside
}

// hasSteps looks for a step where the rough readings have led.
func (l *line) hasSteps() bool {
	at, reach := l.threshold(), half(l.narrowest())
	if _, floor := l.floorAmong(l.current(true)); floor {
		return false
	}
	if !l.sameTrials(l.at, l.pointAt(at+reach)) && !l.sameTrials(l.at, l.pointAt(max(at-reach, at/2))) {
		return false
	}
	s := l.stepAt(at)
	return s.isFirst() || s.width() >= l.narrowest()
}

// walk moves to the middle of the first step that meets the target. It reports false if it comes to a step that
// is none: too narrow to matter, without an end, or with errors that differ.
func (l *line) walk() bool {
	s := l.stepAt(l.threshold())
	own, sound := l.readStep(s, s.choice())
	for sound && own.Log > 0 {
		s = l.stepAt(s.above)
		own, sound = l.readStep(s, s.choice())
	}
	previous := Estimate{Log: math.Inf(1)}
	for sound && !s.isFirst() {
		before := l.stepAt(max(s.below, leastThreshold))
		if previous, sound = l.readStep(before, before.high); previous.Log > 0 {
			break
		}
		s, own, previous = before, previous, Estimate{Log: math.Inf(1)}
	}
	if !sound {
		return false
	}
	l.at, l.slack, l.stepped = l.pointAt(s.choice()), s.isFirst(), !s.isFirst()
	if own.Log > -2*own.SE || previous.Log < 2*previous.SE {
		l.se = (s.above - s.below) / 1.96
	}
	return true
}

// readStep returns log(error/target) on a step, from all its readings. It makes sure of a precise one, and of one
// at the given threshold.
func (l *line) readStep(s step, threshold float64) (excess Estimate, sound bool) {
	if s.high == mostThreshold || s.width() < l.narrowest()/2 && !s.isFirst() {
		return Estimate{}, false
	}
	on := func(withRough bool) []reading {
		return slices.DeleteFunc(l.current(withRough), func(r reading) bool { return !s.holds(r.threshold) })
	}
	precise := slices.ContainsFunc(on(false), func(r reading) bool {
		return r.se <= 1.25*max(l.RelativeError, l.noise(false)) || r.fails() || r.meets()
	})
	if !precise || !slices.ContainsFunc(on(true), func(r reading) bool { return r.threshold == threshold }) {
		l.at = l.pointAt(threshold)
		l.read(precise)
	}
	sum, weights := 0.0, 0.0
	for _, r := range on(false) {
		if slices.ContainsFunc(on(true), func(o reading) bool { return math.Abs(r.excess-o.excess) > 4*hypot(r.se, o.se) }) {
			return Estimate{}, false
		}
		sum, weights = sum+r.excess/square(r.se), weights+1/square(r.se)
	}
	return Estimate{sum / weights, 1 / math.Sqrt(weights)}, l.err == nil
}
