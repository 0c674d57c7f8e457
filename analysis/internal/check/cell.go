package check

import (
	"fmt"
	"math"

	"github.com/chernoff/chernoff/analysis/internal/stats"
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
			f.Reason = "the run is unfinished, and this cell has no trials"
		case b.Quantity == theory.Error:
			list.addTest(f, b.Erratum, c.AllTruths, func(f *Finding, alpha float64) { testError(f, alpha, c, b.LogValue) })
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
		f.Reason = study.Cells{c}.Incomplete()
		return
	case c.Stored < study.LeastTrials:
		f.TrialsNeeded, f.Reason = study.LeastTrials, fmt.Sprintf("a mean needs at least %d trials", study.LeastTrials)
		return
	}
	// A sample can miss a rare, longer trial altogether. The second term allows
	// for one step more in as large a share of trials as could go unseen.
	reach := steps.Reach(alpha) - math.Log(alpha)/steps.N
	f.Low, f.High = f.Estimate-reach, f.Estimate+reach
	switch f.decide(f.Bound, math.Inf(1)); f.Verdict {
	case Pass:
		f.Reason = "the mean time is above the bound"
	case Fail:
		f.Reason = "the mean time is below the bound"
	default:
		f.TrialsNeeded, f.Reason = trialsToClear(steps.N, reach, math.Abs(f.Estimate-f.Bound)), "the interval holds the bound"
	}
}

// testError tests a bound on the error in three ways, which share the
// false-alarm rate: by counting, by Markov's inequality on the weights, and by
// their interval where that is reliable. It works in logarithms, since the
// bound may underflow.
func testError(f *Finding, alpha float64, c *study.Cell, logBound float64) {
	alpha /= 3
	n := float64(c.Stored)
	f.Estimate = float64(c.Wrong) / n
	f.Low, _ = stats.Binomial(float64(c.Wrong), n, alpha)
	_, f.High = stats.Binomial(float64(c.Failures()), n, alpha)
	f.Reason = fmt.Sprintf("%d wrong decisions in %d trials (exact binomial interval)", c.Wrong, c.Stored)
	if f.decide(0, f.Bound); f.Verdict == Fail {
		return
	}
	w := c.Weighted
	if w == nil {
		if f.Verdict == Inconclusive {
			f.Reason += "; simulate every truth to allow reweighting"
			f.needTrials(logTrialsToCount(f, n, alpha, logBound))
		}
		return
	}
	reach := stats.Critical(alpha, max(w.ESS-1, 1)) * w.RelativeSE
	logLow, logHigh := w.Log+math.Log(alpha), math.NaN()
	if w.Reliable() {
		logLow, logHigh = max(logLow, w.Log+math.Log(max(1-reach, 0))), w.Log+math.Log1p(reach)
	}
	reweighted := fmt.Sprintf("reweighting gives %s times the bound, with effective sample size %.0f", exponential(w.Log-logBound), w.ESS)
	switch {
	case logLow > logBound:
		f.Verdict, f.Reason = Fail, reweighted
		if !w.Reliable() {
			f.Reason += "; by Markov's inequality that is too much, however heavy the tail"
		}
	case f.Verdict == Pass:
		return
	case logHigh <= logBound:
		f.Verdict, f.Reason = Pass, reweighted
	case w.Reliable():
		f.Reason = reweighted + ", and its interval holds the bound"
		f.TrialsNeeded = trialsToClear(n, reach, math.Abs(math.Expm1(logBound-w.Log)))
	default:
		f.Reason += "; " + reweighted + ", which is unreliable"
		f.needTrials(logTrialsToCount(f, n, alpha, logBound))
		return
	}
	f.Estimate, f.Low, f.High = math.Exp(w.Log), math.Exp(logLow), math.Exp(logHigh)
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

func (f *Finding) needTrials(logTrials float64) {
	if math.IsNaN(logTrials) {
		return
	}
	f.Reason += "; counting would settle it in about " + exponential(logTrials) + " trials"
	if logTrials < 700 {
		f.TrialsNeeded = math.Ceil(math.Exp(logTrials))
	}
}

// exponential writes exp(log), even where that is beyond a float64.
func exponential(log float64) string {
	if math.Abs(log) < 700 || math.IsInf(log, 0) {
		return fmt.Sprintf("%.3g", math.Exp(log))
	}
	return fmt.Sprintf("1e%+.0f", log/math.Ln10)
}
