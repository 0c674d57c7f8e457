package results

import "github.com/chernoff/chernoff/theory/estimator"

// EstimateStatus says how the work on an [ErrorEstimate] ended.
type EstimateStatus string

// The ways in which the work on an estimate ends.
const (
	// Precise says that the work sufficed for the relative error asked for.
	Precise EstimateStatus = "precise"
	// Capped says that the cap on the work came first. The estimate holds, with
	// a wider standard error.
	Capped EstimateStatus = "capped"
	// Abandoned says that the cap allowed no estimate that can be trusted.
	Abandoned EstimateStatus = "abandoned"
)

// ErrorEstimate is what [errors] computes for a cell: the chance of a wrong
// decision under its truth. A truncated trial is not such a decision.
type ErrorEstimate struct {
	Status EstimateStatus
	// LogError is the natural logarithm of the estimate, and SE the standard
	// error of that logarithm. Both are NaN if it was abandoned.
	LogError, SE float64
	// Target is the relative error that was asked for.
	Target float64
	// Probes counts the simulated probes that it took.
	Probes int64
	// Note says why the status is not Precise, and what to do.
	Note string
	// Version is that of the estimator.
	Version int
	// Method is the one that made it.
	Method estimator.Method
	// Reason says why it was abandoned. It is 0 if it was not, or if the reason is unknown.
	Reason estimator.Reason
	// LogUndecided is the natural logarithm of the estimated chance that a trial makes no decision, and
	// UndecidedSE the standard error of that logarithm. Both are 0 if the chance was not measured.
	LogUndecided, UndecidedSE float64
}

// MeasuresUndecided reports whether it has the chance that a trial makes no decision.
func (e *ErrorEstimate) MeasuresUndecided() bool {
	return e != nil && (e.LogUndecided != 0 || e.UndecidedSE != 0)
}

// Usable reports whether there is an estimate, and it holds a number.
func (e *ErrorEstimate) Usable() bool { return e != nil && e.Status != Abandoned }

// replaces reports whether a folder that has both should use this one. A usable estimate
// always wins, and then the one that aimed at the smaller error. The choice never looks
// at the values.
func (e *ErrorEstimate) replaces(other *ErrorEstimate) bool {
	switch {
	case e == nil || other == nil:
		return e != nil
	case e.Usable() != other.Usable():
		return e.Usable()
	case e.Target != other.Target:
		return e.Target < other.Target
	}
	return e.Version > other.Version
}

// settles reports whether it leaves no reason to try for the given relative error. An
// attempt that was abandoned at a smaller one may have failed only for the cap.
func (e *ErrorEstimate) settles(target float64) bool {
	if !e.Usable() && e.Target < target {
		return !e.Reason.DependsOnTarget()
	}
	return e.Target <= target
}

// noteWithRemedy gives the reason in today's words, since release 0.2.0 stored only the cause.
func (e *ErrorEstimate) noteWithRemedy() string {
	if e.Reason != 0 {
		return e.Reason.Error()
	}
	return e.Note
}
