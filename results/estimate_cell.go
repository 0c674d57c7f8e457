package results

import (
	"fmt"
	"slices"

	"github.com/chernoff/chernoff/theory/estimator"
)

// estimateRules is this release's number for the rules that say which estimates a
// folder must hold. Those of release 0.2.0 are number 0.
const estimateRules = 1

// estimateAttempts is what a cell knows of [errors] besides its best estimate.
type estimateAttempts struct {
	// all holds every attempt in the folder, so that none that failed is made again.
	all []*ErrorEstimate
	// earlierRules says that the folder need hold only what release 0.2.0 computed. That had no
	// tempering, and never tried again at a larger relative error.
	earlierRules bool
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

// EstimateMethod returns the method by which [errors] estimates the cell's error.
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
	return method == estimator.Particles || method == estimator.Tempering && !c.attempts.earlierRules
}

// LacksEstimate reports whether one is wanted, and the folder has neither one that
// aimed at so small a relative error, nor an attempt that shows it to be out of reach.
func (c *Cell) LacksEstimate() bool {
	if !c.WantsEstimate() {
		return false
	}
	target := c.Experiment.Spec.Errors.RelativeError
	settles := func(e *ErrorEstimate) bool {
		return e != nil && (e.settles(target) || c.attempts.earlierRules && e.Target <= target)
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
		if c.Estimate.Target > target && e.Target <= target && (failed == nil || e.Target > failed.Target) {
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
