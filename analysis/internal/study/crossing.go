package study

import (
	"fmt"
	"math"
	"slices"
)

// crossing is where one instance's curve of error against cost meets a target.
type crossing struct {
	kind crossingKind
	// These two exist for the first two kinds.
	timing
	logInvCost float64
	// note explains any kind but bracketed. Of several instances, the one with the
	// largest gap speaks for all.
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
		return interpolate(known[below-1], known[below], logTarget)
	case below == 0 || len(known) == 0:
		return crossing{kind: errorUnknown, note: fmt.Sprintf("its error at %s is known only to be %s: %s", first.setting(), first.Error, first.Error.Why)}
	case !last.Error.Known():
		lowest := known[len(known)-1]
		next := curve[slices.IndexFunc(curve, func(p OperatingPoint) bool { return p.LogInvCost() > lowest.LogInvCost() })]
		return crossing{kind: errorUnknown, gap: lowest.Error.Log, note: fmt.Sprintf("its error is known only down to %s; at %s it is %s: %s",
			lowest.Error, next.setting(), next.Error, next.Error.Why)}
	}
	// The advice overshoots, so that one more run is likely to be enough.
	x := last.LogInvCost() + 1.2*(last.Error.Log-logTarget)/fall(known) + 1
	x = math.Ceil(x/math.Ln10) * math.Ln10
	advice := fmt.Sprintf("cost = %.0e", math.Exp(-x))
	if x > 700 {
		advice = fmt.Sprintf("log_inv_cost = %.0f", x)
	}
	return crossing{kind: needsSmallerCost, gap: x, note: fmt.Sprintf("it does not reach the target: its error is %s at %s; add %s", last.Error, last.setting(), advice)}
}

func (p *OperatingPoint) setting() string { return CostSetting(p.Cells[0].Cost, p.LogInvCost()) }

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
		return crossing{kind: needsLargerCost, gap: -x, note: fmt.Sprintf("its error is already below the target at its largest cost (%s at %s); add cost = %.1g",
			first.Error, first.setting(), math.Exp(-advice))}
	default:
		at.kind, at.note = belowAtFastest, fmt.Sprintf("it is already below the target at its fastest setting (the error is %s at %s), so this time is an upper limit", first.Error, first.setting())
		if first.LogInvCost() > fastestLogInvCost {
			at.note += "; add cost = 0.5 to tighten it"
		}
	}
	return at
}

// interpolate is linear in the logarithm of the error. The two costs share
// random numbers, so their standard errors add; those of the two errors move
// the result along the line.
func interpolate(above, below OperatingPoint, logTarget float64) crossing {
	span := above.Error.Log - below.Error.Log
	share := (above.Error.Log - logTarget) / span
	between := func(a, b float64) float64 { return (1-share)*a + share*b }
	shift := between(above.Error.SELog, below.Error.SELog) / span
	along := func(a, b Estimate) Estimate {
		return Estimate{Value: between(a.Value, b.Value), SE: math.Hypot(between(a.SE, b.SE), shift*(b.Value-a.Value)), DF: min(a.DF, b.DF)}
	}
	from, to := above.timing(), below.timing()
	at := crossing{logInvCost: between(above.LogInvCost(), below.LogInvCost())}
	at.steps, at.channelUses, at.fromError = along(from.steps, to.steps), along(from.channelUses, to.channelUses), shift*math.Abs(to.steps.Value-from.steps.Value)
	for k := range at.batches {
		at.batches[k] = between(from.batches[k], to.batches[k])
	}
	return at
}
