package check

import (
	"fmt"
	"math"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/theory/estimator"
)

// addBaselineError holds log_error to the baseline, where the section `errors` supplies it on either side.
// The other sources follow from the records, which have comparisons of their own.
func (list *checklist) addBaselineError(c *study.Cell, now summaryNow, old *summaryRow) {
	before, today := old.number("log_error").value, now.summary
	wasEstimated, isEstimated := old.source == string(study.Estimated), today.LogErrorSource == study.Estimated
	sameWork := strings.EqualFold(old.study, today.Study) && strings.EqualFold(old.estimator, today.Estimator)
	switch {
	case math.IsNaN(before) || !wasEstimated && !isEstimated:
	case wasEstimated && isEstimated && sameWork:
		list.addExact(c, "baseline.estimate", errorFigures, now, old)
	case math.IsNaN(today.LogError):
		f := list.addFinding(*c.Cell.Cell, "baseline.log_error", "", before)
		f.unsettled(renewBaseline, "the baseline has an estimate of the error, and the run has none: "+today.ErrorNote)
		if c.LacksEstimate() {
			f.Remedy = finishRun
		}
	default:
		f := list.addFinding(*c.Cell.Cell, "baseline.log_error", "", before)
		list.addTest(f, "", study.Cells{c}, func(f *Finding, alpha float64) { testErrorDrift(f, alpha, c, today, old) })
	}
}

// testErrorDrift fails if the two logarithms differ by more than their errors explain.
func testErrorDrift(f *Finding, alpha float64, c *study.Cell, today *study.Summary, old *summaryRow) {
	// Release 0.2.0 named no estimator, and had only particles.
	method, _, _ := strings.Cut(strings.ToLower(old.estimator), "-")
	before := study.Estimate{
		Value: f.Bound, SE: old.number("se_log_error").value,
		DF: float64(estimator.Method(method).LeastRepeats(estimator.WidestError) - 1),
	}
	now := study.Estimate{Value: today.LogError, SE: today.SELogError, DF: before.DF}
	if c.Estimate.Usable() {
		now.DF = c.EstimateDF()
	}
	f.Estimate = now.Value
	if math.IsNaN(before.SE) {
		f.unsettled(renewBaseline, "the baseline has log_error without se_log_error")
		return
	}
	// Estimates whose weights are all but equal can report a standard error of 0, having missed a
	// rare repeat, so a little is allowed beyond it.
	const leastReach = 0.01
	drift := stats.Add(now, before)
	reach := stats.Critical(alpha/2, drift.DF)*drift.SE + leastReach
	f.Low, f.High = now.Value-reach, now.Value+reach
	f.Verdict, f.Reason = Pass, "no drift beyond Monte Carlo error"
	if math.Abs(now.Value-before.Value) > reach && !old.number("log_error").agrees(now.Value) {
		f.Verdict = Fail
		f.Reason = fmt.Sprintf("the error is %s times the baseline's, and Monte Carlo error explains a factor of %.3g",
			exponential(now.Value-before.Value), math.Exp(reach))
	}
}
