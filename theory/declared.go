package theory

import "math"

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
	// OwnActions says that it chooses every action itself, so that the axis policy
	// does not concern it.
	OwnActions bool `json:"own_actions,omitempty"`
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
		Name: d.Name, Stops: d.stoppingRule(), Declared: true, Joint: d.Joint, Pooled: d.Pooled, OwnActions: d.OwnActions,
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
