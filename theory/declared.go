package theory

import (
	"fmt"
	"math"
	"slices"
)

// Declaration is what a user states about a protocol of their own. A run folder
// stores it, so that a program without the protocol can still analyse its trials.
type Declaration struct {
	Name    string `json:"name"`
	Version string `json:"version"`
	Traits
	Error ErrorGuarantee `json:"error_bound,omitzero"`
	Time  TimeGuarantee  `json:"time_limit,omitzero"`
}

// Traits say which axes concern a user's protocol, and which models it takes.
type Traits struct {
	// OnGraph says that nodes talk to their neighbours, not to a centre. Weighted
	// says that they also use the consensus weights.
	OnGraph  bool `json:"on_graph,omitempty"`
	Weighted bool `json:"weighted,omitempty"`
	// Erasures says that it copes with lost messages.
	Erasures bool `json:"erasures,omitempty"`
	// Joint says that its mixes come from the joint programme, not from the axis policy.
	Joint bool `json:"joint,omitempty"`
	// Pooled says that no sensor need tell all hypotheses apart by itself.
	Pooled bool `json:"pooled,omitempty"`
}

// ErrorGuarantee states that each wrong decision has probability at most
// Factor·L^SensorsPower·c^CostPower. The zero value states nothing.
type ErrorGuarantee struct {
	Factor       float64 `json:"factor"`
	SensorsPower float64 `json:"sensors_power,omitempty"`
	CostPower    float64 `json:"cost_power"`
}

// TimeGuarantee states that E[N]/x tends to at most Factor/I(i), or with Joint
// Factor/I*(i). The zero value states nothing.
type TimeGuarantee struct {
	Factor float64 `json:"factor"`
	Joint  bool    `json:"joint,omitempty"`
}

// Scheme returns what experiment files and bounds know of the protocol.
func (d Declaration) Scheme() Scheme {
	return Scheme{
		Name: d.Name, Declared: true, Joint: d.Joint, Pooled: d.Pooled,
		OnGraph: d.OnGraph, Unweighted: d.OnGraph && !d.Weighted, Erasures: d.Erasures,
		weakError: d.Error.CostPower < 1, bounds: func(s *Setting) []Bound { return s.declaredBounds(&d) },
	}
}

func (s *Setting) declaredBounds(d *Declaration) (bounds []Bound) {
	if e := d.Error; e.Factor > 0 {
		logFactor := math.Log(e.Factor) + e.SensorsPower*math.Log(float64(s.Sensors))
		bounds = append(bounds, errorBound(d.Name, "", logFactor+s.logError(e.CostPower)))
	}
	if d.Time.Factor > 0 {
		rate := s.capability()
		if d.Time.Joint {
			rate = s.JointCapability
		}
		bounds = append(bounds, momentBound(d.Name, "", AtMost, 1, s.linear(rate/d.Time.Factor)))
	}
	return bounds
}

// PolicyDeclaration names a user's action policy.
type PolicyDeclaration struct {
	Name    string `json:"name"`
	Version string `json:"version"`
}

// Declarations are protocols and policies that are not built in.
type Declarations struct {
	Protocols []Declaration       `json:"protocols,omitempty"`
	Policies  []PolicyDeclaration `json:"policies,omitempty"`
}

// Protocol returns the protocol with the given name.
func (d *Declarations) Protocol(name string) (Declaration, bool) {
	at := slices.IndexFunc(d.Protocols, func(p Declaration) bool { return p.Name == name })
	if at < 0 {
		return Declaration{}, false
	}
	return d.Protocols[at], true
}

// Policy returns the policy with the given name.
func (d *Declarations) Policy(name string) (PolicyDeclaration, bool) {
	at := slices.IndexFunc(d.Policies, func(p PolicyDeclaration) bool { return p.Name == name })
	if at < 0 {
		return PolicyDeclaration{}, false
	}
	return d.Policies[at], true
}

// Adopt adds the other's protocol and policy of the given names, if it has them
// and d does not.
func (d *Declarations) Adopt(other *Declarations, protocol, policy string) {
	if declaration, ok := other.Protocol(protocol); ok && !slices.Contains(d.Protocols, declaration) {
		d.Protocols = append(d.Protocols, declaration)
	}
	if declaration, ok := other.Policy(policy); ok && !slices.Contains(d.Policies, declaration) {
		d.Policies = append(d.Policies, declaration)
	}
}

// Conflict describes a protocol or policy that the other declares differently,
// or is empty. It speaks of d as there, and of the other as here.
func (d *Declarations) Conflict(other *Declarations) string {
	for _, there := range d.Protocols {
		switch here, both := other.Protocol(there.Name); {
		case both && here.Version != there.Version:
			return fmt.Sprintf("the protocol %s has version %q there and %q here", there.Name, there.Version, here.Version)
		case both && here != there:
			return fmt.Sprintf("the protocol %s is declared as %+v there and as %+v here", there.Name, there, here)
		}
	}
	for _, there := range d.Policies {
		if here, both := other.Policy(there.Name); both && here != there {
			return fmt.Sprintf("the policy %s has version %q there and %q here", there.Name, there.Version, here.Version)
		}
	}
	return ""
}
