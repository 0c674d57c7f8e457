package check

import (
	"fmt"
	"math"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/theory"
)

// addCell lists the bounds that hold at every c.
func (list *checklist) addCell(c *study.Cell) {
	for k := range c.Bounds {
		b := &c.Bounds[k]
		if b.Quantity == theory.Fact || b.Limit != nil {
			continue
		}
		switch f := list.addFinding(*c.Cell.Cell, b.Name, b.Form, b.Value); {
		case !b.Applies:
			f.Verdict, f.Reason = NotApplicable, b.Reason
		case b.Quantity == theory.Probability:
			f.Verdict, f.Reason = NotApplicable, "it qualifies the theorem's other parts, and bounds nothing that is recorded"
		case b.Quantity == theory.Error && b.LogValue >= 0:
			f.Verdict, f.Reason = NotApplicable, "the bound is 1, which nothing can contradict"
		case c.Stored == 0:
			f.unsettled(finishRun, "the run is unfinished, and this cell has no trials")
		case b.Quantity == theory.Error:
			list.addError(f, c, b)
		default:
			list.addTest(f, b.Erratum, study.Cells{c}, func(f *Finding, alpha float64) { testLeastSteps(f, alpha, c) })
		}
	}
}

// testLeastSteps tests a lower bound on E[N].
func testLeastSteps(f *Finding, alpha float64, c *study.Cell) {
	steps := &c.Powers[0]
	f.Estimate = steps.Mean().Value
	switch {
	case c.Truncated > 0:
		f.unsettled(completion(study.Cells{c}), study.Cells{c}.Incomplete())
		return
	case c.Stored < study.LeastTrials:
		f.needTrials(study.LeastTrials, fmt.Sprintf("a mean needs at least %d trials", study.LeastTrials))
		return
	}
	// A sample can miss a rare, longer trial altogether. The second term allows
	// for one step more in as large a share of trials as could go unseen.
	reach := steps.Reach(alpha) - math.Log(alpha)/steps.N
	f.Low, f.High, f.LogSlack = f.Estimate-reach, f.Estimate+reach, math.Log(f.Estimate/f.Bound)
	switch f.decide(f.Bound, math.Inf(1)); f.Verdict {
	case Pass:
		f.Reason = "the mean time is above the bound"
	case Fail:
		f.Reason = "the mean time is below the bound"
	default:
		f.needTrials(trialsToClear(steps.N, reach, math.Abs(f.Estimate-f.Bound)), "the interval holds the bound")
	}
}
