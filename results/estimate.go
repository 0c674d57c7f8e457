package results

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
	// LogError is the natural logarithm of an unbiased estimate, and SE the
	// standard error of that logarithm. Both are NaN if it was abandoned.
	LogError, SE float64
	// Target is the relative error that was asked for.
	Target float64
	// Probes counts the simulated probes that it took.
	Probes int64
	// Note says why the status is not Precise.
	Note string
}

// Usable reports whether there is an estimate, and it holds a number.
func (e *ErrorEstimate) Usable() bool { return e != nil && e.Status != Abandoned }

// WhyNoEstimate says in words why a cell has no usable estimate of its error.
// It is empty if the cell has one.
func (c *Cell) WhyNoEstimate() string {
	switch {
	case c.Estimate.Usable():
		return ""
	case c.Estimate != nil:
		return c.Estimate.Note
	}
	return "the experiment has no [errors] section"
}
