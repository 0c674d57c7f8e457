package check

import (
	"fmt"
	"math"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/theory"
)

// addLimits lists the statements about c → 0, for one truth of a ladder.
func (list *checklist) addLimits(l *study.Limits, tolerance float64) {
	top := l.Top()
	subject := experiments.Cell{Axes: top.AsWritten()}
	subject.Cost, subject.LogInvCost = 0, 0
	for k := range top.Bounds {
		b := &top.Bounds[k]
		if b.Limit == nil {
			continue
		}
		switch f := list.addFinding(subject, b.Name, b.Form, b.Limit.Value); {
		case !b.Applies:
			f.Verdict, f.Reason = NotApplicable, b.Reason
		case math.IsInf(b.Limit.Value, 1):
			f.Verdict, f.Bound = NotApplicable, math.NaN()
			f.Reason = "the bound over c·x grows without limit, so nothing can contradict it; see erratum " + b.Erratum
		case top.HasTarget():
			f.Verdict, f.Reason = NotApplicable, "a limit as c → 0 is fitted to a grid of costs, and this cell has a target"
		case l.Shortfall != "":
			if f.unsettled(ladderRemedy(l), l.Shortfall); f.Remedy == moreTrials {
				f.TrialsNeeded = study.LeastTrials
			}
		case l.Fitted.Truncated() > 0:
			f.unsettled(completion(l.Fitted), l.Fitted.Incomplete())
		default:
			list.addTest(f, b.Erratum, l.Fitted, func(f *Finding, alpha float64) { testLimit(f, alpha, l, b, tolerance) })
		}
	}
}

func ladderRemedy(l *study.Limits) Remedy {
	switch {
	case l.Fitted == nil:
		return addLadder
	case completion(l.Fitted) == finishRun:
		return finishRun
	case l.Trials > 0:
		return moreTrials
	}
	return extendLadder
}

// extrapolation is a limit's estimate, with the two parts of its uncertainty.
type extrapolation struct {
	value float64
	// chance is the Monte Carlo half-width. fit allows for the terms that the
	// fit leaves out: it is half of the way that was extrapolated.
	chance, fit float64
	what        string
}

func extrapolate(l *study.Limits, b *theory.Bound, tail float64) extrapolation {
	if b.Quantity == theory.ChannelUses { // these settle exponentially fast, so the top rung is the estimate
		last, before := &l.Top().ChannelUses, &l.Fitted[len(l.Fitted)-2].ChannelUses
		value := last.Mean().Value
		return extrapolation{value, last.Reach(tail), math.Abs(value-before.Mean().Value) / 2, "channel uses"}
	}
	slope, what := &l.Powers[b.Order-1], []string{"E[N]/x", "E[N²]/x²", "E[N³]/x³"}[b.Order-1]
	switch b.Quantity {
	case theory.TestSteps:
		slope, what = &l.AfterInit, "the steps after initialization, over x,"
	case theory.Risk:
		what = "the time term of risk/(c·x)"
	}
	scale := b.Limit.Scale
	if scale != 1 {
		what += " relative to the best test's"
	}
	leftOut := math.Abs(slope.AtTop-slope.Value) / 2 // for the terms that the fit lacks
	return extrapolation{scale * slope.Value, scale * slope.Influence.Reach(tail), scale * leftOut, what}
}

// testLimit tests a limit. Moments are fitted and compared by their r-th roots, so
// the tolerance means the same for each.
func testLimit(f *Finding, alpha float64, l *study.Limits, b *theory.Bound, tolerance float64) {
	order := float64(b.Order)
	bound, e := math.Pow(b.Limit.Value, 1/order), extrapolate(l, b, alpha/2)
	f.Estimate, f.Low, f.High = e.value, e.value-e.chance-e.fit, e.value+e.chance+e.fit
	f.LogSlack = order * math.Log(bound/e.value)
	least, most := bound*(1-tolerance), bound*(1+tolerance)
	misses := f.Low > most || f.High < least
	switch b.Side {
	case theory.AtMost:
		least = math.Inf(-1)
	case theory.AtLeast:
		most, f.LogSlack = math.Inf(1), -f.LogSlack
	}
	f.decide(least, most)
	outcome := map[Verdict]string{
		Pass: "keeps to the bound", Fail: "breaks the bound", Inconclusive: "is too near the bound to tell",
	}[f.Verdict]
	if b.Attained && misses && f.Verdict == Pass {
		f.Verdict, outcome = Fail, "should reach the bound, but stays clear of it"
	}
	f.Reason = fmt.Sprintf("the limit of %s %s, with %.3g%% tolerance (|log c| from %.6g to %.6g, %d trials)",
		e.what, outcome, 100*tolerance, l.Fitted[0].LogInvCost, l.Top().LogInvCost, l.Trials)
	if f.Verdict == Inconclusive {
		room := min(math.Abs(e.value-least), math.Abs(e.value-most)) - e.fit
		if trials := trialsToClear(float64(l.Trials), e.chance, room); trials <= study.MostFittedTrials {
			f.needTrials(trials, f.Reason)
		} else {
			f.unsettled(extendLadder, f.Reason+"; more trials will not do, so extend the ladder")
		}
	}
	wrong := l.Fitted.Total(func(c *study.Cell) int64 { return c.Wrong })
	if wrong > 0 && b.Quantity == theory.Risk && f.Verdict == Pass {
		f.unsettled(extendLadder,
			fmt.Sprintf("the ladder has %d wrong decisions, so the risk's error term may not vanish", wrong))
	}
	for _, value := range []*float64{&f.Estimate, &f.Low, &f.High} {
		*value = math.Pow(max(*value, 0), order)
	}
}
