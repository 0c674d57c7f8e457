// Package estimator holds the rules of the section `errors`, which estimates a chance of a
// wrong decision that is too small to count: which method a setting gets, how much work that
// method may do, and the reasons for having no estimate. The methods themselves are
// behind protocol.EstimateError, and docs/errors.md explains them.
package estimator

import "github.com/chernoff/chernoff/theory"

// Method is a way to estimate the chance of a wrong decision. The empty one is none.
type Method string

// The methods.
const (
	// Particles is fast, but must know how the protocol decides.
	Particles Method = "particles"
	// Tempering only plays trials, so it serves any protocol.
	Tempering Method = "tempering"
)

// Since returns the first version of the estimator in which a method gives today's numbers.
// Before version 2, tempering had no mixture, and could be far too low.
func (m Method) Since() int {
	if m == Tempering {
		return 2
	}
	return 1
}

// Setting is what the choice of a method depends on.
type Setting struct {
	Scheme theory.Scheme
	// Erasures says that links lose messages.
	Erasures bool
	// Mismatched says that the sensors observe something else than their model
	// assumes, and Recorded that this is rows of measurements.
	Mismatched, Recorded bool
	// Policy says that a policy chooses the actions.
	Policy bool
}

// Method returns the method that a setting gets. Recorded rows have no law to
// reweight, so they get none, for the reason [RecordedRows].
func (s Setting) Method() Method {
	knownRule := s.Scheme.Stops == theory.OnTotal || s.Scheme.Stops == theory.OnAgreement
	policyReplacesJointActions := s.Policy && s.Scheme.Joint
	switch {
	case s.Recorded:
		return ""
	case knownRule && !s.Erasures && !s.Mismatched && !policyReplacesJointActions:
		return Particles
	}
	return Tempering
}

// WidestError is the largest relative error that is aimed at, or reported. Beyond it
// the mean of the repeats is too skewed for an interval from its standard error.
const WidestError = 0.25

// LargestExponent limits the errors that can be estimated. If one set of scores must beat
// odds of more than e⁴⁰⁰, about 10¹⁷⁰, the weights of [Particles] could leave the range of
// a float64, and it gives up at once with [TooSmall]. So does [Tempering] where |log c|
// is larger than this, since its ladder would pass any cap.
const LargestExponent = 400

// Cap returns the most probes that an estimate to some relative error may take.
func (m Method) Cap(relativeError float64) int64 {
	// The work grows as 1/relativeError². The limits are about 3 and 15 minutes
	// for tempering, and 10 s and 3 minutes for the particles.
	if m == Tempering {
		return int64(min(max(8e6/(relativeError*relativeError), 4e9), 2e10))
	}
	return int64(min(max(2e6/(relativeError*relativeError), 3e8), 4e9))
}

// LeastRepeats returns the fewest independent repeats behind an estimate to some
// relative error. Its standard error has at least one degree of freedom fewer than that.
func (m Method) LeastRepeats(relativeError float64) int64 {
	switch {
	case m == Tempering:
		return 8
	case relativeError > 0.1:
		return 24
	}
	return 32
}
