package ranking

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
)

// crossing is where one instance's curve of error against cost meets a target.
type crossing struct {
	kind crossingKind
	// These exist for the first two kinds.
	timing
	errors     [len(errorTruths)]stats.Estimate
	logInvCost float64
	mayJump    bool
	// shape says how a jump or a bend of the curve limits the reading.
	shape study.Caveat
	// nearest is the first point that meets the target, or the last if none is known to.
	nearest study.Cells
	// note explains any kind but bracketed. Of several instances, the one with the largest gap speaks for all.
	note string
	gap  float64
}

// crossingKind is in order of how little can be said.
type crossingKind int

const (
	bracketed      crossingKind = iota
	belowAtFastest              // no cost would raise the error to the target
	needsLargerCost
	needsSmallerCost
	errorUnknown
	stalled // no cost would lower the error to the target
)

// fastestLogInvCost is the |log c| below which a test is as fast as it gets:
// there c is about ½, and nearly any evidence clears the threshold.
const fastestLogInvCost = 0.7

// cross finds the first two neighbouring costs whose errors lie on either side
// of the target. It never reads a time from beyond them.
func cross(curve []OperatingPoint, logTarget float64) crossing {
	known := slices.DeleteFunc(slices.Clone(curve), func(p OperatingPoint) bool { return !p.Error.Known() })
	first, last := curve[0], curve[len(curve)-1]
	if first.Error.Log <= logTarget || !first.Error.Known() && first.Error.LogUpper <= logTarget {
		return belowTarget(first, known, logTarget)
	}
	switch below := slices.IndexFunc(known, func(p OperatingPoint) bool { return p.Error.Log <= logTarget }); {
	case below > 0:
		s := newSegment(known[below-1], known[below])
		bend := s.bendAt(logTarget, known[:below-1], known[below+1:])
		if j := s.largestJump(curve); j.share > 0 {
			return s.acrossJump(logTarget, j, bend)
		}
		return s.alongLine(logTarget, bend)
	case below == 0 || len(known) == 0:
		return crossing{kind: errorUnknown, nearest: last.Cells, note: noteOnlyALimit(first)}
	case !last.Error.Known():
		lowest := known[len(known)-1]
		beyond := func(p OperatingPoint) bool { return p.LogInvCost() > lowest.LogInvCost() }
		note := noteKnownDownTo(lowest, curve[slices.IndexFunc(curve, beyond)])
		return crossing{kind: errorUnknown, nearest: last.Cells, gap: lowest.Error.Log, note: note}
	}
	if from, truth := stall(known, logTarget); truth != nil {
		return crossing{kind: stalled, nearest: last.Cells, gap: last.Error.Log, note: noteStalled(from, last, truth)}
	}
	// The advice overshoots, so that one more run is likely to be enough.
	x := last.LogInvCost() + 1.2*(last.Error.Log-logTarget)/fall(known) + 1
	x = math.Ceil(x/math.Ln10) * math.Ln10
	return crossing{kind: needsSmallerCost, nearest: last.Cells, gap: x, note: noteAboveTarget(last, logTarget, x)}
}

const (
	// leastStallSpan is the rise of |log c| over which an error must have failed to fall. Over
	// less, a sound test may not change at all.
	leastStallSpan = 4
	// slowestFall is the fall of the log of the error, for each unit of |log c|, below which it
	// is taken to have stopped. Sound tests have 0.25 or more.
	slowestFall = 0.05
)

// stall looks for a truth that alone keeps the mean error above the target, and whose error has
// stopped falling: doubling the threshold lowered it by less than two standard errors, or hardly at
// all. It returns that truth's cells at the last point, and the point since which it has not fallen.
func stall(known []OperatingPoint, logTarget float64) (from OperatingPoint, truth study.Cells) {
	last := known[len(known)-1]
	// A strong signal clears every threshold at the first chance. Its error, too, stays as it is.
	if last.Steps.Value < 1.1*known[0].Steps.Value && !last.Cells[0].Mismatched() {
		return from, nil
	}
	top := last.LogInvCost()
	latest := min(top/2, top-leastStallSpan, top-evidenceJump(last.Cells[0])) + 1e-9
	after := slices.IndexFunc(known, func(p OperatingPoint) bool { return p.LogInvCost() > latest })
	if after < 1 {
		return from, nil
	}
	from = known[after-1]
	worst, before := logTarget+math.Log(float64(len(last.Cells))), from.ByTruth()
	for k, part := range last.ByTruth() {
		then, now := before[k].BestError(), part.BestError()
		least := max(2*math.Hypot(then.SELog, now.SELog), slowestFall*(top-from.LogInvCost()))
		if now.Log > worst && (then.Log-now.Log < least || !then.Known() && then.LogUpper < now.Log) {
			worst, truth = now.Log, part.Cells
		}
	}
	return from, truth
}

// fall returns how fast the log of the error falls with |log c|, for advice. It
// is 1, as in the theorems, where the curve is too short to tell.
func fall(known []OperatingPoint) float64 {
	if len(known) < 2 {
		return 1
	}
	first, last := known[0], known[len(known)-1]
	if span := last.LogInvCost() - first.LogInvCost(); span >= 1 {
		return max((first.Error.Log-last.Error.Log)/span, 0.25)
	}
	return 1
}

// belowTarget judges a curve whose largest cost already meets the target. If a
// larger cost could still raise the error that far, this time would overstate
// what the competitor needs, so it is not given.
func belowTarget(first OperatingPoint, known []OperatingPoint, logTarget float64) crossing {
	logError := first.Error.LogUpper
	if first.Error.Known() {
		logError = first.Error.Log
	}
	at := newSegment(first, first).exactlyAt(1)
	at.gap = logTarget - logError
	x := first.LogInvCost() - at.gap/fall(known)
	switch {
	case at.gap == 0:
	case x > 0 && first.LogInvCost() > fastestLogInvCost:
		at.kind, at.gap, at.note = needsLargerCost, -x, noteBelowTarget(first, logTarget, max(x/1.2-1, 0.6))
	default:
		at.kind, at.note = belowAtFastest, noteUpperLimit(first)
	}
	return at
}

// A segment is two neighbouring costs, whose errors lie above and below a target.
type segment struct {
	above, below OperatingPoint
	from, to     timing // theirs
}

func newSegment(above, below OperatingPoint) *segment {
	return &segment{above, below, above.timing(), below.timing()}
}

func between(a, b, share float64) float64 { return (1-share)*a + share*b }

// fall returns how much the log of the error falls along the segment.
func (s *segment) fall() float64 { return s.above.Error.Log - s.below.Error.Log }

// rise returns how much a quantity rises along the segment.
func (s *segment) rise(q quantity) float64 { return s.to.means[q].Value - s.from.means[q].Value }

// shareAt returns how far along the segment a straight line meets an error.
func (s *segment) shareAt(logError float64) float64 { return (s.above.Error.Log - logError) / s.fall() }

// alongLine reads a segment that does not jump.
func (s *segment) alongLine(logTarget float64, bend reach) crossing {
	at := s.at(s.shareAt(logTarget))
	// Curves bend most at costs above 0.1. A segment from there that spans a factor of over 100
	// is trusted to give the cost only within a factor of 2 of its ends.
	from, to, x := s.above.LogInvCost(), s.below.LogInvCost(), at.logInvCost
	if from < math.Ln10-1e-9 && to-from > 2*math.Ln10 && min(x-from, to-x) > math.Ln2 {
		at.shape = caveatRoughCost(s, logTarget, x)
	}
	if bend != (reach{}) {
		s.widen(&at, bend)
		at.shape = caveatBend(s, logTarget, x)
	}
	return at
}

const (
	// leastBend is the factor by which the slopes of two segments must differ to show a bend.
	leastBend = 1.3
	// leastReach is the share of the time below which a bend is let pass. The reach is a bound,
	// and a smooth curve uses about half of it.
	leastReach = 0.04
)

// bendAt returns how far from the straight line, as shares of the segment, the curve may meet an error.
//
// Take the log of the error against the time. A curve that bends one way lies between the line
// and each neighbouring segment, extended. So the nearer of those two extensions limits it. This
// counts only if some neighbour's slope differs beyond its noise, as where the error nears a floor.
// Two opposite bends between few costs can leave the slopes alike, and go unseen.
func (s *segment) bendAt(logError float64, before, after []OperatingPoint) (bend reach) {
	slope := func(a, b OperatingPoint) (value, se float64) {
		rise := b.Steps.Value - a.Steps.Value
		return max(a.Error.Log-b.Error.Log, 0) / rise, math.Hypot(a.Error.SELog, b.Error.SELog) / rise
	}
	own, ownSE := slope(s.above, s.below)
	share, nearest := s.shareAt(logError), 1.0
	var earlier, later bool
	// extend continues the neighbour from a to b, which joins the segment at the share end.
	extend := func(a, b OperatingPoint, end float64) {
		other, otherSE := slope(a, b)
		if !(b.Steps.Value > a.Steps.Value) || share == end {
			return
		}
		offset := min(max(end+(share-end)*own/other, 0), 1) - share
		nearest = min(nearest, math.Abs(offset))
		if max(own/other, other/own) > leastBend && math.Abs(own-other) > 3*math.Hypot(ownSE, otherSE) {
			earlier, later = earlier || offset < 0, later || offset > 0
		}
	}
	if len(before) > 0 {
		extend(before[len(before)-1], s.above, 0)
	}
	if len(after) > 0 {
		extend(s.below, after[0], 1)
	}
	time, noise := between(s.above.Steps.Value, s.below.Steps.Value, share), max(s.above.Steps.SE, s.below.Steps.SE)
	if nearest*s.rise(steps) <= max(noise, leastReach*time) {
		return reach{}
	}
	if earlier {
		bend.lessBy = min(nearest, share)
	}
	if later {
		bend.moreBy = min(nearest, 1-share)
	}
	return bend
}

// widen lets every figure lie some shares of the segment earlier or later. One that falls along
// the segment moves against the time.
func (s *segment) widen(at *crossing, shares reach) {
	for q := range quantities {
		earlier, later, r := -shares.lessBy*s.rise(q), shares.moreBy*s.rise(q), &at.reaches[q]
		r.lessBy, r.moreBy = max(r.lessBy, -earlier, -later), max(earlier, later)
	}
}

// exactlyAt interpolates every figure, some share of the way along. The two costs share
// random numbers, so their standard errors add.
func (s *segment) exactlyAt(share float64) crossing {
	along := func(a, b stats.Estimate) stats.Estimate {
		return stats.Estimate{Value: between(a.Value, b.Value, share), SE: between(a.SE, b.SE, share), DF: min(a.DF, b.DF)}
	}
	at := crossing{logInvCost: between(s.above.LogInvCost(), s.below.LogInvCost(), share), nearest: s.below.Cells}
	for q := range quantities {
		at.means[q] = along(s.from.means[q], s.to.means[q])
	}
	// Messages that fall with the cost, as DCT's do, level off at a floor. They then lie below
	// the line, though no lower than at its end.
	for _, q := range []quantity{channelUses, numbers} {
		at.reaches[q].lessBy = max(at.means[q].Value-s.to.means[q].Value, 0)
	}
	for k := range at.batches {
		at.batches[k] = between(s.from.batches[k], s.to.batches[k], share)
	}
	for k, over := range errorTruths {
		a, b := s.above.Where(over).BestError(), s.below.Where(over).BestError()
		at.errors[k] = study.ErrorBound{
			Log: between(a.Log, b.Log, share), SELog: between(a.SELog, b.SELog, share), DF: min(a.DF, b.DF),
		}.Estimate()
	}
	return at
}

// at is [segment.exactlyAt] for a share that rests on the two errors. Their standard
// errors move the result along the line.
func (s *segment) at(share float64) crossing {
	shift := between(s.above.Error.SELog, s.below.Error.SELog, share) / s.fall()
	moved := func(q quantity) stats.Estimate {
		return stats.Estimate{SE: shift * math.Abs(s.rise(q)), DF: min(s.above.Error.DF, s.below.Error.DF)}
	}
	at := s.exactlyAt(share)
	at.fromError = moved(steps)
	for q := range quantities {
		if q != initSteps {
			at.means[q] = stats.Add(at.means[q], moved(q))
		}
	}
	return at
}
