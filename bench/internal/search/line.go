package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/portable"
)

const (
	// A threshold lies between these.
	leastThreshold, mostThreshold = math.Ln2, estimator.LargestExponent
	// mostReadings limits the estimates along one line. The usual number is two or three.
	mostReadings = 30
	// sure is the number of standard errors by which an error is surely above or below its target.
	sure = 3
	// leastDoubt is how far the slope near one threshold may be from that near another, relatively. The error of
	// a protocol that reports in quanta is wavy, so a precise reading must not be carried far.
	leastDoubt = 0.5
)

// line is the search along one threshold, or along both at once where k stays 1.
type line struct {
	*search
	// The line meets all its goals by moving these entries of a Point.
	goals []goal
	moves []int

	readings []reading
	// slope is the fall of the log error for each unit of the threshold, and doubt its relative standard error.
	slope, doubt float64
	// knowsSlope says that it has been measured, or that a reading has been taken to that end.
	knowsSlope bool
	// steps has those that are known. They are walked for as long as onSteps holds.
	steps                   []step
	lookedForSteps, onSteps bool

	// These describe the threshold at which the line last settled.
	se             float64
	slack, stepped bool
	floor          *reading
}

// reading is an estimate of the goal that is furthest from being met.
type reading struct {
	threshold float64
	// other is the threshold that the line does not move, or 1.
	other float64
	// excess is log(error/target), and se its standard error.
	excess, se float64
	rough      bool
	goal       goal
}

func (r reading) fails() bool   { return r.excess > sure*r.se }
func (r reading) meets() bool   { return r.excess < -sure*r.se }
func (r reading) isError() bool { return r.excess+r.goal.logTarget > noError/2 }

// newLine starts at |log target|, with the slope 1 that most tests have.
func (s *search) newLine(goals []goal, moves ...int) *line {
	l := &line{search: s, goals: goals, moves: moves, slope: 1, doubt: leastDoubt}
	start := leastThreshold
	for _, g := range goals {
		start = max(start, -g.logTarget)
	}
	s.at = l.pointAt(start)
	return l
}

func (l *line) threshold() float64 { return l.at[l.moves[0]] }

func (l *line) other() float64 {
	if len(l.moves) == 2 {
		return 1
	}
	return l.at[1-l.moves[0]]
}

func (l *line) pointAt(threshold float64) Point {
	at := l.at
	for _, j := range l.moves {
		at[j] = threshold
	}
	return at
}

// move is where a line goes next: to its answer, or else to take a reading.
type move struct {
	to             float64
	settled, rough bool
}

// settle takes readings until the line has its answer, and reports whether it took any.
func (l *line) settle(rough bool) (measured bool) {
	before := len(l.readings)
	l.se, l.slack, l.stepped, l.floor = 0, false, false, nil
	if !rough && !l.lookedForSteps {
		l.lookedForSteps, l.onSteps = true, l.hasSteps()
	}
	if start := l.at; l.onSteps && !l.walk() {
		l.onSteps, l.at = false, start
		l.read(false)
	}
	for !l.onSteps && l.err == nil {
		next := l.next(rough)
		l.at = l.pointAt(next.to)
		if next.settled {
			break
		}
		l.read(rough || next.rough)
	}
	return len(l.readings) > before
}

func (l *line) read(rough bool) {
	if len(l.readings) == mostReadings && l.err == nil {
		l.err = errUnsettled
	}
	worst := reading{excess: math.Inf(-1)}
	for _, g := range l.goals {
		found := l.measure(g, rough)
		if excess := found.Log - g.logTarget; excess > worst.excess {
			worst = reading{l.threshold(), l.other(), excess, found.SE, rough, g}
		}
	}
	l.readings = append(l.readings, worst)
}

// current returns the readings, with or without the rough ones, as far as they tell of the present: each is less
// certain the further the other threshold has moved since. An error depends on that only weakly, as through the
// factor 1 − exp(−x) in the SPRT's false alarm.
func (l *line) current(withRough bool) (readings []reading) {
	const coupling = 0.5
	for _, r := range l.readings {
		if withRough || !r.rough {
			r.se = hypot(r.se, coupling*portable.Log(r.other/l.other()))
			readings = append(readings, r)
		}
	}
	return readings
}

// next is the secant method for noisy readings, kept within the readings that surely fail and meet.
func (l *line) next(rough bool) move {
	readings := l.current(rough)
	if len(readings) == 0 {
		return move{to: l.threshold()}
	}
	if floor, found := l.floorAmong(readings); found {
		l.floor = &floor
		return move{to: floor.threshold, settled: true}
	}
	last := readings[len(readings)-1]
	low, high := 0.0, math.Inf(1)
	for _, r := range readings {
		if r.fails() {
			low = max(low, r.threshold)
		} else if r.meets() {
			high = min(high, r.threshold)
		}
	}
	// The log error may be off by ½ before the precise readings, but never need be surer than a reading is.
	tolerance, narrow := 0.5, 1.0
	if !rough {
		tolerance, narrow = l.RelativeError, 0.05
	}
	tolerance = max(tolerance, 1.25*l.noise(rough))
	switch {
	case high == leastThreshold:
		l.slack = true
		return move{to: high, settled: true}
	case low == mostThreshold:
		l.err = errUnsettled
		return move{to: low, settled: true}
	case low > 0 && low < high && high-low < narrow: // the error jumps past the target
		l.stepped, l.se = true, high-low
		return move{to: high, settled: true}
	case !last.isError():
		return move{to: max((low+min(high, last.threshold))/2, leastThreshold)}
	}
	l.learnSlope(last)
	root, spread := l.root(readings, last)
	to := min(max(root, last.threshold/4, leastThreshold), max(2*last.threshold, last.threshold+4), mostThreshold)
	if (last.fails() || last.meets()) && low < high && (to <= low || to >= high) {
		return move{to: max((low+min(high, 2*low+4))/2, leastThreshold)}
	}
	// A slope that seems small makes a long move from a small excess, and the curve may bend on the way.
	far := !rough && math.Abs(to-last.threshold) > max(0.4, to/20)
	if spread > tolerance || far || to != max(root, leastThreshold) {
		return move{to: to}
	}
	if !rough && !l.knowsSlope { // the threshold's standard error depends on the slope
		const baseline = 3
		l.knowsSlope = true
		if to > 2*baseline {
			return move{to: to - baseline, rough: true}
		}
		return move{to: to + baseline, rough: true}
	}
	l.se, l.slack = spread/l.slope, root < leastThreshold
	if l.slack {
		l.se = max(l.se-half(leastThreshold-root), 0)
	}
	return move{to: to, settled: true}
}

// noise returns the standard error of the latest reading of a kind, as it was taken.
func (l *line) noise(withRough bool) float64 {
	for _, r := range slices.Backward(l.readings) {
		if withRough || !r.rough {
			return r.se
		}
	}
	return 0
}

// floorAmong returns a reading above the target that doubling the threshold lowers by less than two standard
// errors. A low threshold does not count, since there even a falling error changes by less than the noise.
func (l *line) floorAmong(readings []reading) (floor reading, found bool) {
	const leastDoubled = 10
	for _, low := range readings {
		for _, high := range readings {
			doubled := high.threshold >= max(2*low.threshold, leastDoubled)
			if doubled && low.fails() && high.fails() && low.excess-high.excess < 2*hypot(low.se, high.se) {
				high.threshold = low.threshold
				return high, true
			}
		}
	}
	return reading{}, false
}

// learnSlope takes the secant from the last reading to the nearest one whose error clearly differs. A long secant
// misses the bend of the curve, and so leaves the slope in doubt, as do other secants that show such a bend.
func (l *line) learnSlope(last reading) {
	type secant struct{ slope, noise, run float64 }
	var secants []secant
	for _, r := range l.current(true) {
		if run := last.threshold - r.threshold; run != 0 && r.isError() {
			secants = append(secants, secant{(r.excess - last.excess) / run, hypot(r.se, last.se) / math.Abs(run), run})
		}
	}
	slices.SortStableFunc(secants, func(a, b secant) int { return cmp.Compare(math.Abs(a.run), math.Abs(b.run)) })
	at := slices.IndexFunc(secants, func(s secant) bool { return s.slope > 4*s.noise })
	if at < 0 { // an error that seems flat may still fall by as much as the noise
		if n := len(secants); n > 0 && secants[n-1].noise < l.slope/4 {
			l.slope, l.doubt = max(secants[n-1].slope, secants[n-1].noise), leastDoubt
		}
		return
	}
	best := secants[at]
	length := math.Abs(best.run) / max(last.threshold, last.threshold-best.run)
	l.slope, l.doubt, l.knowsSlope = best.slope, max(length, leastDoubt), true
	for _, other := range secants {
		bend := math.Abs(other.slope-best.slope) - float64(2*other.noise)
		l.doubt = max(l.doubt, min(bend/l.slope, 1))
	}
}

// root returns the threshold at which the readings near the last one put the target, and the standard error of
// the log error there. Each reading counts less, the further it must be carried along the uncertain slope.
func (l *line) root(readings []reading, last reading) (root, spread float64) {
	const near = 1.5 // in log error
	rootOf := func(r reading) float64 { return r.threshold + r.excess/l.slope }
	sum, weights := 0.0, 0.0
	for _, r := range readings {
		carried := math.Abs(r.threshold-rootOf(last)) * l.slope
		if r == last || carried < near && r.isError() {
			weight := 1 / (square(r.se) + square(l.doubt*carried))
			sum, weights = sum+float64(weight*rootOf(r)), weights+weight
		}
	}
	return sum / weights, 1 / math.Sqrt(weights)
}
