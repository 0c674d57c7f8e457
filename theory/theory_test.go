package theory

import (
	"math"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/theory/network"
)

// twoNodes is the example of erratum 3: v = (¼, ¾) and edge weight ¼.
func twoNodes(protocol string, x float64, channel Channel) *Setting {
	scheme, _ := SchemeNamed(protocol)
	return &Setting{
		Scheme: scheme, Sensors: 2, Cost: math.Exp(-x), LogInvCost: x, ErrorCost: 3, Capability: []float64{1, 1}, JointCapability: 1, Channel: channel,
		Beta: 0.25, Network: network.Facts{Edges: 1, MaxDegree: 1, Radius: 1, Diameter: 1, Ergodic: 0.5, SpectralRadius: 0.5, SmallestWeight: 0.25},
	}
}

func find(t *testing.T, s *Setting, name string, form Form) Bound {
	t.Helper()
	for _, b := range s.Bounds() {
		if b.Name == name && b.Form == form {
			return b
		}
	}
	t.Fatalf("no bound %s/%s", name, form)
	return Bound{}
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-12*math.Abs(want)) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func TestErratum2StrayFactorInMoments(t *testing.T) {
	s := twoNodes("dct", 10, Channel{})
	near(t, "printed", find(t, s, "thm3.moment3", Printed).Value, 1000*math.Exp(-30))
	near(t, "corrected", find(t, s, "thm3.moment3", Corrected).Value, 1000)
}

func TestErratum3MisfactoredRisk(t *testing.T) {
	s := twoNodes("cct", 1e5, Channel{})
	near(t, "printed", find(t, s, "thm6.risk", Printed).Limit.Value, 1)
	near(t, "corrected", find(t, s, "thm6.risk", Corrected).PerCost, 1e5*(1+1/math.Ln2))
	near(t, "ratio", find(t, s, "thm7.ratio", Corrected).Value, 1+1/math.Ln2)
	s.Channel.Reals = 1
	near(t, "with short packets", find(t, s, "thm6.steps", Printed).Value, 1e5*(1+2/math.Ln2))
}

func TestErratum4VacuousRisk(t *testing.T) {
	for theorem, channel := range map[string]Channel{"thm9": {Bits: 42}, "thm12": {Bits: 42, Erasure: 0.1}} {
		s := twoNodes("cct", 20, channel)
		if printed := find(t, s, theorem+".risk", Printed); !printed.Applies || printed.Value < 1000 {
			t.Errorf("the printed risk does not tend to 0, yet got %+v", printed)
		}
		near(t, "corrected", find(t, s, theorem+".risk", Corrected).Value,
			s.Cost*find(t, s, theorem+".steps", Printed).Value+3*find(t, s, theorem+".error", Printed).Value)
	}
}

func TestErratum8GIsAsPrinted(t *testing.T) {
	s := twoNodes("cct", 50, Channel{Bits: 42}) // Q = 2²⁰
	near(t, "g", find(t, s, "g", "").Value, 2*(32*math.Log(0x1p40)+1+1+3)/0x1p20)
}

func TestErgodicCoefficientOfOneCostsNoConsensus(t *testing.T) {
	s := twoNodes("cct", 1000, Channel{})
	s.Network.Ergodic = 1
	near(t, "steps", find(t, s, "thm6.steps", Printed).Value, 1000)
}

func TestConditionsGiveReasons(t *testing.T) {
	weak, heavy := twoNodes("cct", 1, Channel{}), twoNodes("cct", 9, Channel{Bits: 42, Erasure: 0.1})
	weak.Capability, heavy.Beta = []float64{1, 0.1}, 0.5
	for _, c := range []struct {
		setting      *Setting
		name, reason string
	}{
		{weak, "thm6.steps", "c < I(i)"},
		{twoNodes("dct", 9, Channel{Bits: 2}), "thm8.error", "f < I(i)"},
		{twoNodes("dct", 9, Channel{Bits: 2, Erasure: 0.5}), "thm10.risk", "f < I(i)"},
		{twoNodes("cct", 9, Channel{Bits: 8}), "thm9.steps", "g < I(i)"},
		{heavy, "thm12.steps", "β < 1/(2·edges)"},
		{heavy, "lemma11.alpha", "β < 1/(2·edges)"},
		{twoNodes("cct", 0.1, Channel{Bits: 60, Erasure: 0.1}), "thm12.error", "c < √"},
		{twoNodes("dct", 9, Channel{Reals: 1}), "thm4.channel_uses", "M reals"},
		{twoNodes("belief", 9, Channel{}), "thm2.steps", "no bound on this protocol's error"},
	} {
		if b := find(t, c.setting, c.name, Printed); b.Applies || !strings.Contains(b.Reason, c.reason) {
			t.Errorf("%s: applies %v, reason %q; want %q", c.name, b.Applies, b.Reason, c.reason)
		}
	}
}

func TestEveryBoundIsDefinedOrSaysWhyNot(t *testing.T) {
	for _, scheme := range Schemes() {
		for _, channel := range []Channel{{}, {Reals: 1}, {Bits: 4}, {Bits: 1000}, {Erasure: 0.3}, {Bits: 40, Erasure: 0.999}} {
			for _, x := range []float64{1e-9, math.Ln2, 30, 1e5} {
				for _, b := range twoNodes(scheme.Name, x, channel).Bounds() {
					if b.Applies && math.IsNaN(b.Value) || !b.Applies && b.Reason == "" || b.Applies && b.Quantity != Fact && b.Value < 0 {
						t.Errorf("%s, %+v, x = %v: %+v", scheme.Name, channel, x, b)
					}
				}
			}
		}
	}
}

func TestOnlyExactLimitsAreAttained(t *testing.T) {
	for _, c := range []struct {
		protocol string
		channel  Channel
		name     string
		form     Form
		want     bool
	}{
		{"dct", Channel{}, "thm3.steps", Printed, true},
		{"dct", Channel{}, "thm3.moment2", Printed, false},
		{"dct", Channel{}, "thm2.steps", Corrected, false},
		{"central", Channel{}, "thm2.steps", Corrected, true},
		{"dct", Channel{Erasure: 0.1}, "thm10.steps", Printed, true},
		{"dct", Channel{Erasure: 0.1, Bits: 20}, "thm10.steps", Printed, false},
		{"cct", Channel{}, "thm6.test_steps", Printed, true},
		{"cct", Channel{}, "thm6.steps", Printed, false},
	} {
		if got := find(t, twoNodes(c.protocol, 10, c.channel), c.name, c.form).Attained; got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
