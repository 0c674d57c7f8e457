package theory

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/theory/network"
)

// Setting is everything about a cell that its bounds depend on.
type Setting struct {
	Scheme  Scheme
	Sensors int
	// Cost is c, and may underflow to 0. LogInvCost is x = |log c|.
	Cost, LogInvCost float64
	// Asymmetry is k, which multiplies each threshold against hypothesis 0. 0 means 1.
	Asymmetry float64
	// Truth is the index i of the true hypothesis, counted from 0.
	Truth int
	// ErrorCost is ω for the truth.
	ErrorCost float64
	// Capability is I, for every hypothesis. JointCapability is I*(i).
	Capability      []float64
	JointCapability float64
	// Simultaneous selects DCT's second fusion rule.
	Simultaneous bool
	Channel      Channel
	// Network, and Beta with constant weights, matter only to a scheme on a graph.
	Network network.Facts
	Beta    float64
	// Mismatch says that the observations do not come from the assumed model.
	Mismatch bool
	// FreeActions says that a policy chooses actions that need not tend to the
	// strategy's mixes. The bounds on the error, and the lower bounds, still hold.
	FreeActions bool
}

// Bounds returns the facts of the setting, then every bound that concerns its
// scheme, whether or not the conditions hold.
func (s *Setting) Bounds() []Bound {
	bounds := []Bound{fact("capability", s.capability()), fact("joint_capability", s.JointCapability)}
	if s.Scheme.OnGraph {
		bounds = append(bounds, fact("radius", float64(s.Network.Radius)), fact("diameter", float64(s.Network.Diameter)))
	}
	if s.Scheme.OnGraph && !s.Scheme.Unweighted {
		bounds = append(bounds, fact("ergodic_coefficient", s.Network.Ergodic), fact("spectral_radius",
			s.Network.SpectralRadius))
	}
	var own []Bound
	if s.Scheme.bounds != nil {
		own = s.Scheme.bounds(s)
	}
	bounds = slices.Concat(bounds, s.theorem2(own), s.information(own), own)
	for k := range bounds {
		unless(s.lostPremise(&bounds[k]), bounds[k:k+1]...)
		if b := &bounds[k]; math.IsNaN(b.Value) || math.IsInf(b.Value, 0) {
			b.Value, b.Applies = math.NaN(), false
			if b.Reason == "" {
				b.Reason = "the formula is undefined here, or too large for a float64"
			}
		}
	}
	return bounds
}

// lostPremise objects to a bound whose proof does not cover the setting's data or policy.
func (s *Setting) lostPremise(b *Bound) string {
	switch {
	case b.Quantity == Fact:
	case s.Mismatch:
		return "the observations do not come from the model that the sensors assume"
	case s.FreeActions && b.Quantity != Error && b.Side != AtLeast:
		return "it needs actions that tend to the strategy's mixes, and this policy's need not"
	case s.asymmetric() && (b.Quantity != Error || b.Form != "" || s.Scheme.Declared): // all but [Setting.optimalError]
		return "it is for one threshold against every hypothesis, and the asymmetry is not 1"
	}
	return ""
}

func (s *Setting) asymmetric() bool { return s.Asymmetry != 0 && s.Asymmetry != 1 }

func (s *Setting) capability() float64 { return s.Capability[s.Truth] }

func (s *Setting) hypotheses() int { return len(s.Capability) }

// logError returns log((M−1)·c^power).
func (s *Setting) logError(power float64) float64 {
	return math.Log(float64(s.hypotheses()-1)) - power*s.LogInvCost
}

// kappa returns κ = −log(1 − η(Wʰ)), which is +Inf where η = 1.
func (s *Setting) kappa() float64 { return -math.Log1p(-s.Network.Ergodic) }
