package ranking

import (
	"fmt"
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
)

// crossing is where one instance's curve of error against cost meets a target.
type crossing struct {
	kind crossingKind
	// These two exist for the first two kinds.
	timing
	logInvCost float64
	mayJump    bool
	rough      bool // the cost is read from a segment that bends
	// note explains those two, and any kind but bracketed. Of several instances, the one with
	// the largest gap speaks for all.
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
		s := segment{known[below-1], known[below]}
		if j := s.largestJump(curve); j.share > 0 {
			return s.acrossJump(logTarget, j)
		}
		at := s.at(s.shareAt(logTarget))
		if s.bends(at.logInvCost) {
			at.rough, at.note = true, fmt.Sprintf("its cost is rough, since the curve bends between %s and %s; "+
				"add cost = %.1g", s.above.setting(), s.below.setting(), math.Exp(-at.logInvCost))
		}
		return at
	case below == 0 || len(known) == 0:
		note := fmt.Sprintf("%s. So far its error at %s is known only to be %s",
			first.Error.Remedy, first.setting(), first.Error)
		return crossing{kind: errorUnknown, note: note}
	case !last.Error.Known():
		lowest := known[len(known)-1]
		beyond := func(p OperatingPoint) bool { return p.LogInvCost() > lowest.LogInvCost() }
		next := curve[slices.IndexFunc(curve, beyond)]
		note := fmt.Sprintf("%s. So far its error is known only down to %s, and too few trials fail at %s",
			next.Error.Remedy, lowest.Error, next.setting())
		return crossing{kind: errorUnknown, gap: lowest.Error.Log, note: note}
	}
	// The advice overshoots, so that one more run is likely to be enough.
	x := last.LogInvCost() + 1.2*(last.Error.Log-logTarget)/fall(known) + 1
	x = math.Ceil(x/math.Ln10) * math.Ln10
	advice := fmt.Sprintf("cost = %.0e", math.Exp(-x))
	if x > 700 {
		advice = fmt.Sprintf("log_inv_cost = %.0f", x)
	}
	note := fmt.Sprintf("it does not reach the target: its error is %s at %s; add %s", last.Error, last.setting(), advice)
	return crossing{kind: needsSmallerCost, gap: x, note: note}
}

func (p *OperatingPoint) setting() string { return study.CostSetting(p.Cells[0].Cost, p.LogInvCost()) }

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
	at := crossing{timing: first.timing(), logInvCost: first.LogInvCost(), gap: logTarget - logError}
	x := first.LogInvCost() - at.gap/fall(known)
	switch {
	case at.gap == 0:
	case x > 0 && first.LogInvCost() > fastestLogInvCost:
		advice := max(x/1.2-1, 0.6)
		note := fmt.Sprintf("its error is already below the target at its largest cost (%s at %s); add cost = %.1g",
			first.Error, first.setting(), math.Exp(-advice))
		return crossing{kind: needsLargerCost, gap: -x, note: note}
	default:
		at.kind = belowAtFastest
		at.note = fmt.Sprintf("it is already below the target at its fastest setting (the error is %s at %s), "+
			"so this time is an upper limit", first.Error, first.setting())
		if first.LogInvCost() > fastestLogInvCost {
			at.note = fmt.Sprintf("add cost = 0.5 to tighten this time, which is an upper limit: the largest cost tried "+
				"already errs less than the target (%s at %s)", first.Error, first.setting())
		}
	}
	return at
}

// A segment is two neighbouring costs, whose errors lie above and below a target.
type segment struct{ above, below OperatingPoint }

func between(a, b, share float64) float64 { return (1-share)*a + share*b }

// fall returns how much the log of the error falls along the segment.
func (s segment) fall() float64 { return s.above.Error.Log - s.below.Error.Log }

// bends reports whether a straight line may misplace the cost at |log c| = x. Curves bend
// most at costs above 0.1. A segment from there that spans a factor of over 100 is trusted
// only within a factor of 2 of its ends.
func (s segment) bends(x float64) bool {
	from, to := s.above.LogInvCost(), s.below.LogInvCost()
	return from < math.Ln10-1e-9 && to-from > 2*math.Ln10 && min(x-from, to-x) > math.Ln2
}

// shareAt returns how far along the segment a straight line meets an error.
func (s segment) shareAt(logError float64) float64 { return (s.above.Error.Log - logError) / s.fall() }

// exactlyAt interpolates every figure, some share of the way along. The two costs share
// random numbers, so their standard errors add.
func (s segment) exactlyAt(share float64) crossing {
	along := func(a, b stats.Estimate) stats.Estimate {
		return stats.Estimate{Value: between(a.Value, b.Value, share), SE: between(a.SE, b.SE, share), DF: min(a.DF, b.DF)}
	}
	from, to := s.above.timing(), s.below.timing()
	at := crossing{logInvCost: between(s.above.LogInvCost(), s.below.LogInvCost(), share)}
	at.steps, at.initSteps = along(from.steps, to.steps), along(from.initSteps, to.initSteps)
	at.channelUses, at.numbers = along(from.channelUses, to.channelUses), along(from.numbers, to.numbers)
	// Messages that fall with the cost, as DCT's do, level off at a floor. They then lie below
	// the line, though no lower than at its end.
	at.channelUsesReach.lessBy = max(at.channelUses.Value-to.channelUses.Value, 0)
	at.numbersReach.lessBy = max(at.numbers.Value-to.numbers.Value, 0)
	for k := range at.batches {
		at.batches[k] = between(from.batches[k], to.batches[k], share)
	}
	return at
}

// at is [segment.exactlyAt] for a share that rests on the two errors. Their standard
// errors move the result along the line.
func (s segment) at(share float64) crossing {
	shift := between(s.above.Error.SELog, s.below.Error.SELog, share) / s.fall()
	moved := func(m study.Measure) stats.Estimate {
		rise := s.below.Mean(m).Value - s.above.Mean(m).Value
		return stats.Estimate{SE: shift * math.Abs(rise), DF: min(s.above.Error.DF, s.below.Error.DF)}
	}
	at := s.exactlyAt(share)
	at.fromError = moved(study.MeanSteps)
	at.steps = stats.Add(at.steps, at.fromError)
	at.channelUses = stats.Add(at.channelUses, moved(study.MeanChannelUses))
	at.numbers = stats.Add(at.numbers, moved(study.MeanNumbers))
	return at
}
