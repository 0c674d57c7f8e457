package results

import (
	"fmt"
	"slices"

	"github.com/chernoff/chernoff/theory/estimator"
)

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

// ErrorEstimate is what the section `errors` computes for a cell: the chance of a wrong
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

// Outdated reports whether its method has been corrected since, so that `run` computes it
// again. A tempered estimate of release 0.3.0 may be far too low.
func (e *ErrorEstimate) Outdated() bool { return e != nil && max(e.Version, 1) < e.Method.Since() }

// replaces reports whether a folder that has both should use this one. An outdated estimate
// always loses. Then a usable one wins, and then the one that aimed at the smaller error.
// The choice never looks at the values.
func (e *ErrorEstimate) replaces(other *ErrorEstimate) bool {
	switch {
	case e == nil || other == nil:
		return e != nil
	case e.Outdated() != other.Outdated():
		return other.Outdated()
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

// estimateRules is this release's number for the rules that say which estimates a
// folder must hold. A folder keeps the rules of the release that last ran it, so that it stays complete:
//
//  0. Release 0.2.0 had no tempering, and never tried again at a larger relative error.
//  1. Release 0.3.0 had tempering, whose estimates are now outdated.
//  2. No outdated estimate counts.
const estimateRules = 2

// estimateAttempts is what a cell knows of the section `errors` besides its best estimate.
type estimateAttempts struct {
	// all holds every attempt in the folder, so that none that failed is made again.
	all []*ErrorEstimate
	// rules is the folder's number for [estimateRules].
	rules int
}

func (c *Cell) addAttempt(e *ErrorEstimate) {
	c.attempts.all = append(c.attempts.all, e)
	if e.replaces(c.Estimate) {
		c.Estimate = e
	}
}

// hasAttempt reports whether the folder has this very attempt.
func (c *Cell) hasAttempt(e *ErrorEstimate) bool {
	return slices.ContainsFunc(c.attempts.all, func(own *ErrorEstimate) bool {
		return own.Target == e.Target && own.Version == e.Version && own.Usable() == e.Usable()
	})
}

// EstimateMethod returns the method by which the section `errors` estimates the cell's error.
// It is empty if no method can.
func (c *Cell) EstimateMethod() estimator.Method {
	actual := c.Experiment.ModelOf(&c.Axes).Actual
	return estimator.Setting{
		Scheme: c.Scheme(), Erasures: c.Erasure > 0, Policy: c.Policy != "",
		Mismatched: actual != nil, Recorded: actual != nil && len(actual.Rows) > 0,
	}.Method()
}

// WantsEstimate reports whether the experiment asks for an estimate of the cell's error,
// and a method covers it. A folder that release 0.2.0 wrote wants none by tempering until
// it is run again.
func (c *Cell) WantsEstimate() bool {
	if c.Wanted == 0 || c.Experiment.Spec.Errors == nil {
		return false
	}
	method := c.EstimateMethod()
	return method == estimator.Particles || method == estimator.Tempering && c.attempts.rules > 0
}

// LacksEstimate reports whether one is wanted, and the folder has neither one that
// aimed at so small a relative error, nor an attempt that shows it to be out of reach.
func (c *Cell) LacksEstimate() bool {
	if !c.WantsEstimate() {
		return false
	}
	target := c.Experiment.Spec.Errors.RelativeError
	settles := func(e *ErrorEstimate) bool {
		if e == nil || e.Outdated() && c.attempts.rules >= 2 {
			return false
		}
		return e.settles(target) || c.attempts.rules == 0 && e.Target <= target
	}
	return !settles(c.Estimate) && !slices.ContainsFunc(c.attempts.all, settles)
}

// failedRefinement returns the abandoned attempt that leaves a cell with a usable
// estimate to a larger relative error than is asked for, if there is one.
func (c *Cell) failedRefinement() (failed *ErrorEstimate) {
	if !c.WantsEstimate() || !c.Estimate.Usable() || c.LacksEstimate() {
		return nil
	}
	target := c.Experiment.Spec.Errors.RelativeError
	for _, e := range c.attempts.all {
		if c.Estimate.Target > target && e.Target <= target && e.Outdated() == c.Estimate.Outdated() &&
			(failed == nil || e.Target > failed.Target) {
			failed = e
		}
	}
	return failed
}

// EstimateNote says why the cell has no estimate, or a less precise one than is asked
// for, and what to do. It is empty if nothing falls short.
func (c *Cell) EstimateNote() string {
	switch failed := c.failedRefinement(); {
	case failed != nil:
		return fmt.Sprintf("the estimate for a relative_error of %v is kept, since the attempt at %v gave up: %s",
			c.Estimate.Target, failed.Target, failed.noteWithRemedy())
	case c.Estimate != nil:
		return c.Estimate.noteWithRemedy()
	}
	return c.WhyNoEstimate()
}

// ReasonForNoEstimate returns why a cell has no usable estimate of its error. It is
// 0 if the cell has one, or if its estimate was abandoned for an unknown reason.
func (c *Cell) ReasonForNoEstimate() estimator.Reason {
	switch {
	case c.Estimate.Usable():
		return 0
	case c.Estimate != nil:
		return c.Estimate.Reason
	case c.EstimateMethod() == "":
		return estimator.RecordedRows
	case c.Wanted > 0 && c.Experiment.Spec.Errors != nil:
		return estimator.NotComputed
	}
	return estimator.NotAsked
}

// WhyNoEstimate says in words why a cell has no usable estimate of its error, and
// what to do. It is empty if the cell has one.
func (c *Cell) WhyNoEstimate() string {
	switch {
	case c.Estimate.Usable():
		return ""
	case c.Estimate == nil:
		return c.ReasonForNoEstimate().Error()
	}
	return "[errors] gave up: " + c.Estimate.noteWithRemedy()
}

// EstimateTotals returns the numbers of cells whose error estimates are done, and
// are still missing.
func (r *Run) EstimateTotals() (done, missing int64) {
	for _, cell := range r.Cells {
		if cell.LacksEstimate() {
			missing++
		} else if cell.Estimate != nil {
			done++
		}
	}
	return done, missing
}

func (r *Run) estimateWarnings() (warnings []string) {
	if done, missing := r.EstimateTotals(); missing > 0 && r.requireFetched() == nil {
		warnings = append(warnings, fmt.Sprintf(
			"the run is unfinished: it has %d of %d error estimates; `chernoff run` completes it", done, done+missing))
	}
	return append(warnings, r.failedRefinements()...)
}

func (r *Run) failedRefinements() (warnings []string) {
	coarse := slices.DeleteFunc(slices.Clone(r.Cells), func(c *Cell) bool { return c.failedRefinement() == nil })
	if len(coarse) > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"%d error estimates are less precise than is asked for, such as that of cell %s (%s): %s",
			len(coarse), coarse[0].ID, coarse[0].Describe(), coarse[0].EstimateNote()))
	}
	return warnings
}
