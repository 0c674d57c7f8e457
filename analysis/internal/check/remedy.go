package check

import (
	"math"

	"github.com/chernoff/chernoff/analysis/internal/study"
)

// Remedy is what would settle an inconclusive finding.
type Remedy string

const (
	finishRun       Remedy = "Finish the run, with `chernoff run`."
	raiseMaxSteps   Remedy = "Raise max_steps, so that no trial is truncated."
	moreTrials      Remedy = "Run more trials."
	addLadder       Remedy = "Add a ladder of |log c|, for instance log_inv_cost = [1e3, 1e4, 1e5]."
	extendLadder    Remedy = "Extend the ladder of |log c| upward."
	estimateErrors  Remedy = "Add [errors] with relative_error = 0.05, to estimate errors that are too rare to count."
	sharpenEstimate Remedy = "Lower relative_error under [errors]."
	renewBaseline   Remedy = "Write the baseline again, if the change was meant."
)

// unsettled makes a finding inconclusive.
func (f *Finding) unsettled(remedy Remedy, reason string) {
	f.Verdict, f.Remedy, f.Reason = Inconclusive, remedy, reason
}

// needTrials makes a finding inconclusive for want of trials.
func (f *Finding) needTrials(trials float64, reason string) {
	f.unsettled(moreTrials, reason)
	f.TrialsNeeded = trials
}

// completion is the remedy for cells that are incomplete.
func completion(cs study.Cells) Remedy {
	if cs.Total(func(c *study.Cell) int64 { return c.Lacks() }) > 0 {
		return finishRun
	}
	return raiseMaxSteps
}

// trialsToClear scales n until an interval's reach fits in the room it has.
func trialsToClear(n, reach, room float64) float64 {
	if !(room > 0) {
		return math.NaN()
	}
	return math.Ceil(max(n*(reach/room)*(reach/room), n+1))
}
