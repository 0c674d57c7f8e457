package check

import (
	"fmt"
	"math"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/estimator"
)

// errorEvidence is one method's estimate of a cell's error, and its interval. All
// three are logarithms, since they may underflow. logHigh is NaN if the method
// gives no upper limit.
type errorEvidence struct{ log, logLow, logHigh float64 }

// countedError has an exact interval. A truncated trial might have gone either way.
func countedError(c *study.Cell, tail float64) errorEvidence {
	n := float64(c.Stored)
	low, _ := stats.Binomial(float64(c.Wrong), n, tail)
	_, high := stats.Binomial(float64(c.Failures()), n, tail)
	return errorEvidence{math.Log(float64(c.Wrong) / n), math.Log(low), math.Log(high)}
}

// weightedError has its lower limit from Markov's inequality, which holds however
// heavy the tail, and an interval as well if the weights are reliable.
func weightedError(c *study.Cell, tail float64) errorEvidence {
	w := c.Weighted
	e := errorEvidence{w.Log, w.Log + math.Log(tail), math.NaN()}
	if c.TrustsWeights() {
		reach := weightedReach(w, tail)
		e.logLow, e.logHigh = max(e.logLow, w.Log+math.Log(max(1-reach, 0))), w.Log+math.Log1p(reach)
	}
	return e
}

func weightedReach(w *stats.Weighted, tail float64) float64 {
	return stats.Critical(tail, max(w.ESS-1, 1)) * w.RelativeSE
}

// estimatedError has Student's interval about the logarithm, which reaches
// further up than down, as a mean of skewed weights needs.
func estimatedError(c *study.Cell, tail float64) errorEvidence {
	e := c.Estimate
	reach := stats.Critical(tail, c.EstimateDF()) * e.SE
	return errorEvidence{e.LogError, e.LogError - reach, e.LogError + reach}
}

func (e errorEvidence) against(logBound float64) Verdict {
	switch {
	case e.logLow > logBound:
		return Fail
	case e.logHigh <= logBound:
		return Pass
	}
	return Inconclusive
}

// errorTest is one method's verdict on a bound.
type errorTest struct {
	errorEvidence
	verdict Verdict
	reason  string
}

func (list *checklist) addError(f *Finding, c *study.Cell, b *theory.Bound) {
	evidence := c.AllTruths
	if c.Estimate.Usable() { // then a pass needs no other truth
		evidence = study.Cells{c}
	}
	list.addTest(f, b.Erratum, evidence, func(f *Finding, alpha float64) { testError(f, alpha, c, b.LogValue) })
}

// testError tests a bound on the error in up to four ways, which share the
// false-alarm rate: by the estimate of the section `errors`, by counting, by Markov's
// inequality on the weights, and by their interval. Any may fail the bound.
func testError(f *Finding, alpha float64, c *study.Cell, logBound float64) {
	var tests []errorTest
	add := func(e errorEvidence, format string, args ...any) {
		tests = append(tests, errorTest{e, e.against(logBound), fmt.Sprintf(format, args...)})
	}
	tail := alpha / 3
	if c.Estimate.Usable() {
		tail = alpha / 4
		add(estimatedError(c, tail), "[errors] gives %s times the bound, with a standard error of %.2g%%",
			exponential(c.Estimate.LogError-logBound), 100*c.Estimate.SE)
	}
	add(countedError(c, tail), "%d wrong decisions in %d trials (exact binomial interval)", c.Wrong, c.Stored)
	if w := c.Weighted; w != nil {
		add(weightedError(c, tail), "reweighting gives %s times the bound, with effective sample size %.0f",
			exponential(w.Log-logBound), w.ESS)
		if last := &tests[len(tests)-1]; !c.TrustsWeights() && last.verdict == Fail {
			last.reason += "; by Markov's inequality that is too much, however heavy the tail"
		}
	}
	for _, verdict := range []Verdict{Fail, Pass} {
		for _, test := range tests {
			if test.verdict == verdict {
				f.rest(test, logBound)
				return
			}
		}
	}
	explainOpenError(f, tail, c, logBound, tests)
}

// rest makes a finding rest on one test.
func (f *Finding) rest(test errorTest, logBound float64) {
	f.Verdict, f.Reason = test.verdict, test.reason
	f.Estimate, f.Low, f.High = math.Exp(test.log), math.Exp(test.logLow), math.Exp(test.logHigh)
	if !math.IsInf(test.log, -1) {
		f.LogSlack = logBound - test.log
	}
}

// explainOpenError says what would settle a bound that no test has.
func explainOpenError(f *Finding, tail float64, c *study.Cell, logBound float64, tests []errorTest) {
	first, last := tests[0], tests[len(tests)-1]
	switch w := c.Weighted; {
	case c.Estimate.Usable():
		f.rest(first, logBound)
		f.unsettled(sharpenEstimate, first.reason+", and its interval holds the bound")
	case c.TrustsWeights():
		f.rest(last, logBound)
		trials := trialsToClear(float64(c.Stored), weightedReach(w, tail), math.Abs(math.Expm1(logBound-w.Log)))
		f.needTrials(trials, last.reason+", and its interval holds the bound")
	default:
		if f.rest(first, logBound); w != nil {
			f.Reason += "; " + last.reason + ", which is unreliable"
		} else if c.Experiment.ModelOf(&c.Axes).Actual == nil {
			f.Reason += "; simulate every truth to allow reweighting"
		}
		adviseCounting(f, c, logTrialsToCount(f, float64(c.Stored), tail, logBound))
	}
}

// mostToCount is about the most trials that are worth advising.
const mostToCount = 1e6

func adviseCounting(f *Finding, c *study.Cell, logTrials float64) {
	if !math.IsNaN(logTrials) {
		f.Reason += "; counting would settle it in about " + exponential(logTrials) + " trials"
	}
	if logTrials < 700 {
		f.TrialsNeeded = math.Ceil(math.Exp(logTrials))
	}
	switch {
	case c.Truncated > 0:
		f.Remedy = raiseMaxSteps
	case f.TrialsNeeded <= mostToCount:
		f.Remedy = moreTrials
	case c.LacksEstimate():
		f.Remedy = finishRun
	case c.ReasonForNoEstimate() == estimator.NotAsked:
		f.Remedy = estimateErrors
	default:
		f.Remedy = Remedy("No estimate is available: " + c.WhyNoEstimate() + ".")
	}
}

// logTrialsToCount returns the log of about as many trials as counting needs,
// if errors go on at the rate seen.
func logTrialsToCount(f *Finding, n, alpha, logBound float64) float64 {
	if f.Estimate == 0 {
		return math.Log(-math.Log(alpha)) - logBound
	}
	reach := f.High - f.Estimate
	if f.Estimate > f.Bound {
		reach = f.Estimate - f.Low
	}
	return math.Log(trialsToClear(n, reach, math.Abs(f.Bound-f.Estimate)))
}

// exponential writes exp(log), even where that is beyond a float64.
func exponential(log float64) string {
	if math.Abs(log) < 700 || math.IsInf(log, 0) {
		return fmt.Sprintf("%.3g", math.Exp(log))
	}
	return fmt.Sprintf("1e%+.0f", log/math.Ln10)
}
