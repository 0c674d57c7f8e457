package sensor

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/random"
)

// Distribution is the law of one observation. An implementation is also
// [Discrete] or [Continuous].
type Distribution interface {
	// Validate reports a parameter outside the family's domain.
	Validate() error
	// Divergence returns D(this ‖ other), for another member of the family.
	Divergence(other Distribution) float64
	// LogLikelihood returns log p(y), up to a term that the whole family shares.
	LogLikelihood(y float64) float64
}

// Discrete is a distribution on consecutive integers.
type Discrete interface {
	Distribution
	// Masses returns the probabilities of first, first + 1, and so on.
	Masses() (first int, probabilities []float64)
}

// Continuous is a distribution that is sampled, not tabulated.
type Continuous interface {
	Distribution
	// Sample draws one observation.
	Sample(stream *random.Stream) float64
	// Range returns an interval that holds everything Sample can return.
	Range() (low, high float64)
}

// Parameter is one named number of a family.
type Parameter struct {
	Name     string
	Optional bool    // it may be left out of a table,
	Default  float64 // and then has this value
}

// Family is a kind of distribution that an experiment file can name.
type Family struct {
	Name       string
	Parameters []Parameter
	// PerSymbol says that the single parameter has one value for each symbol.
	PerSymbol bool
	// New makes a member from its values, in the order of Parameters.
	New func(values []float64) Distribution
	// Amplify returns the values of a member whose signal, over that of the member noise, has gain times the
	// power. It is nil if the family has no signal-to-noise ratio.
	Amplify func(values, noise []float64, gain float64) []float64
}

var families = []Family{bernoulliFamily, gaussianFamily, poissonFamily, categoricalFamily, exponentialFamily}

// Families returns every family that an experiment file can name.
func Families() []Family { return slices.Clone(families) }

// FamilyNamed returns the family with the given name.
func FamilyNamed(name string) (Family, bool) {
	at := slices.IndexFunc(families, func(f Family) bool { return f.Name == name })
	if at < 0 {
		return Family{}, false
	}
	return families[at], true
}

// divergenceTerm returns p·log(p/q) − p + q. Unlike p·log(p/q) it is never
// negative, so a sum of such terms keeps its digits when p is close to q.
func divergenceTerm(p, q float64) float64 {
	switch {
	case p == 0:
		return q
	case q == 0:
		return math.Inf(1)
	}
	t := (q - p) / p
	switch {
	case math.Abs(t) < 1e-4:
		return float64(p * t * t * (0.5 - float64(t*(1./3-float64(t/4)))))
	case math.Abs(t) < 0.5:
		return float64(p * (t - portable.Log1p(t)))
	}
	return float64(p*(portable.Log(p)-portable.Log(q))) - p + q
}

// amplified moves a value away from that of the noise alone, by a factor.
func amplified(value, noise, factor float64) float64 { return noise + float64(factor*(value-noise)) }

// amplifyPower is [Family.Amplify] where the one parameter is itself a power.
func amplifyPower(values, noise []float64, gain float64) []float64 {
	return []float64{amplified(values[0], noise[0], gain)}
}
