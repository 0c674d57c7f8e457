package analysis

import (
	"fmt"
	"math"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/theory"
)

// addLimits schedules the statements about c → 0, for one truth of a ladder.
func (d *docket) addLimits(l *limits, tolerance float64) {
	top := l.top()
	subject := experiments.Cell{Axes: top.Axes}
	subject.Cost, subject.LogInvCost = 0, 0
	for k := range top.bounds {
		b := &top.bounds[k]
		if b.Limit == nil {
			continue
		}
		switch f := d.open(subject, b.Name, b.Form, b.Limit.Value); {
		case !b.Applies:
			f.Verdict, f.Reason = NotApplicable, b.Reason
		case math.IsInf(b.Limit.Value, 1):
			f.Verdict, f.Bound, f.Reason = NotApplicable, math.NaN(), "the bound over c·x grows without limit, so nothing can contradict it; see erratum "+b.Erratum
		case l.shortfall != "":
			f.Reason = l.shortfall
		case l.rungs.truncated() > 0:
			f.Reason = l.rungs.incomplete()
		default:
			d.schedule(f, b.Erratum, l.rungs, func(f *Finding, alpha float64) { l.hear(f, alpha, b, tolerance) })
		}
	}
}

// extrapolation is a limit's estimate, with the two parts of its uncertainty.
type extrapolation struct {
	value float64
	// chance is the Monte Carlo half-width. fit allows for the terms that the
	// fit leaves out: it is half of the way that was extrapolated.
	chance, fit float64
	what        string
}

func (l *limits) extrapolate(b *theory.Bound, tail float64) extrapolation {
	if b.Quantity == theory.ChannelUses { // these settle exponentially fast, so the top rung is the estimate
		last, before := &l.top().channelUses, &l.rungs[len(l.rungs)-2].channelUses
		value := last.Mean().Value
		return extrapolation{value, last.Reach(tail), math.Abs(value-before.Mean().Value) / 2, "channel uses"}
	}
	slope, what := &l.powers[b.Order-1], []string{"E[N]/x", "E[N²]/x²", "E[N³]/x³"}[b.Order-1]
	switch b.Quantity {
	case theory.TestSteps:
		slope, what = &l.afterInit, "the steps after initialization, over x,"
	case theory.Risk:
		what = "the time term of risk/(c·x)"
	}
	scale := b.Limit.Scale
	if scale != 1 {
		what += " relative to the best test's"
	}
	return extrapolation{scale * slope.Value, scale * slope.Influence.Reach(tail), scale * math.Abs(slope.AtTop-slope.Value) / 2, what}
}

// hear tests a limit. Moments are fitted and compared by their r-th roots, so
// the tolerance means the same for each.
func (l *limits) hear(f *Finding, alpha float64, b *theory.Bound, tolerance float64) {
	order := float64(b.Order)
	bound, e := math.Pow(b.Limit.Value, 1/order), l.extrapolate(b, alpha/2)
	least, most := bound*(1-tolerance), bound*(1+tolerance)
	switch b.Side {
	case theory.AtMost:
		least = math.Inf(-1)
	case theory.AtLeast:
		most = math.Inf(1)
	}
	f.Estimate, f.Low, f.High = e.value, e.value-e.chance-e.fit, e.value+e.chance+e.fit
	f.decide(least, most)
	outcome := map[Verdict]string{Pass: "keeps to the bound", Fail: "breaks the bound", Inconclusive: "is too near the bound to tell"}[f.Verdict]
	f.Reason = fmt.Sprintf("the limit of %s %s, with %.3g%% tolerance (|log c| from %.6g to %.6g, %d trials)",
		e.what, outcome, 100*tolerance, l.rungs[0].LogInvCost, l.top().LogInvCost, l.trials)
	if f.Verdict == Inconclusive {
		room := min(math.Abs(e.value-least), math.Abs(e.value-most)) - e.fit
		if f.TrialsNeeded = trialsToClear(float64(l.trials), e.chance, room); !(f.TrialsNeeded <= ladderTrials) {
			f.TrialsNeeded, f.Reason = math.NaN(), f.Reason+"; more trials will not do, so extend the ladder"
		}
	}
	if wrong := l.rungs.total(func(c *cell) int64 { return c.wrong }); wrong > 0 && b.Quantity == theory.Risk && f.Verdict == Pass {
		f.Verdict, f.Reason = Inconclusive, fmt.Sprintf("the ladder has %d wrong decisions, so the risk's error term may not vanish", wrong)
	}
	for _, value := range []*float64{&f.Estimate, &f.Low, &f.High} {
		*value = math.Pow(max(*value, 0), order)
	}
}
