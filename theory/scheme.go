package theory

import "slices"

// Scheme states the facts about a protocol: how it stops, which axes concern it, and
// which theorems. Other packages ask for these, and never for the name. Package
// bench/protocol holds its rules.
type Scheme struct {
	Name  string
	Stops StoppingRule
	// Alone says that sensor 1 works by itself.
	Alone bool
	// Joint says that actions come from the joint programme, so that the
	// policy axis does not apply.
	Joint bool
	// NeedsDrift says that every sensor must gain evidence against every rival.
	NeedsDrift bool
	// Fusion, OnGraph and Channels say that the axis fusion applies; topology,
	// weights and beta; and reals, bits and erasure.
	Fusion, OnGraph, Channels bool
	// Consensus says that the nodes agree on I before they probe.
	Consensus bool
	// Unweighted says that of the graph's axes only topology applies, and Erasures
	// that of the channel's only erasure does.
	Unweighted, Erasures bool
	// Pooled says that the sensors need tell the hypotheses apart only together.
	Pooled bool
	// Declared says that it is written as nodes: a user's protocol, or one of the [Baselines].
	Declared bool
	// OwnActions says that it chooses every action itself, so that the policy axis
	// does not apply.
	OwnActions bool

	bounds func(*Setting) []Bound // beside Theorem 2; nil if there are none
	// weakError says that its bound on the error falls more slowly than c.
	weakError bool
}

// StoppingRule is the kind of rule that ends a protocol's probing. The zero value
// is a user's protocol, of whose rule nothing is known.
type StoppingRule uint8

// The kinds of stopping rule.
const (
	// OnTotal stops once the exact sum of the evidence passes the threshold. So the
	// likelihood ratio of a wrong decision is at most c, which bounds its weight.
	OnTotal StoppingRule = iota + 1
	// OnAgreement gives each sensor a share of the threshold, and stops once all agree.
	OnAgreement
	// OnAverages sets each node's running average of the evidence against the threshold.
	OnAverages
	// OnReports is like OnTotal, but the sum holds only what the sensors have reported.
	OnReports
	// OnCount stops after a number of probes that is fixed in advance.
	OnCount
)

var schemes = []Scheme{
	{Name: "sct", Stops: OnTotal, Alone: true, bounds: (*Setting).fusionBounds},
	{Name: "dct", Stops: OnAgreement, Fusion: true, Channels: true, bounds: (*Setting).fusionBounds},
	{Name: "cct", Stops: OnAgreement, OnGraph: true, Channels: true, Consensus: true, bounds: (*Setting).consensusBounds},
	{Name: "central", Stops: OnTotal, Joint: true, Pooled: true, bounds: (*Setting).optimalBounds},
	{Name: "pairwise", Stops: OnAgreement, Joint: true, NeedsDrift: true, bounds: (*Setting).pairwiseBounds},
	{Name: "belief", Stops: OnAverages, OnGraph: true, Pooled: true},
	{
		Name: "relay", Stops: OnTotal, OnGraph: true, Unweighted: true, Joint: true, Pooled: true,
		bounds: (*Setting).optimalBounds,
	},
}

// Schemes returns the built-in protocols, but for the [Baselines].
func Schemes() []Scheme { return slices.Clone(schemes) }

// SchemeNamed returns the built-in scheme with the given name.
func SchemeNamed(name string) (Scheme, bool) {
	at := slices.IndexFunc(schemes, func(s Scheme) bool { return s.Name == name })
	if at < 0 {
		return Scheme{}, false
	}
	return schemes[at], true
}

func (s *Setting) fusionBounds() []Bound {
	switch {
	case s.Channel.Erasure > 0:
		return s.theorem10()
	case s.Channel.Bits > 0:
		return s.theorem8()
	}
	return append(s.theorem3(), s.theorem4()...)
}

func (s *Setting) consensusBounds() []Bound {
	switch {
	case s.Channel.Erasure > 0:
		return append(s.lemma11(), s.theorem12()...)
	case s.Channel.Bits > 0:
		return s.theorem9()
	}
	return append(s.theorem6(), s.theorem7()...)
}
