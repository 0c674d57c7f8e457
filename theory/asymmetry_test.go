package theory

import (
	"math"
	"slices"
	"testing"
)

func TestOnlyTheOptimalTestsBoundTheirErrorAtAnyAsymmetry(t *testing.T) {
	const x, k = 10, 3
	for _, scheme := range append(Schemes(), Baselines().Protocols[0].Scheme()) {
		for truth, exponent := range []float64{k * x, x} {
			s := Setting{
				Scheme: scheme, Sensors: 2, Cost: math.Exp(-x), LogInvCost: x, Asymmetry: k, Truth: truth,
				Capability: []float64{1, 1, 1}, JointCapability: 1,
			}
			claims := slices.DeleteFunc(s.Bounds(), func(b Bound) bool { return !b.Applies || b.Quantity == Fact })
			switch {
			case !scheme.Joint && len(claims) > 0:
				t.Errorf("%s claims %+v, want nothing", scheme.Name, claims)
			case scheme.Joint && (len(claims) != 1 || math.Abs(claims[0].Value/(2*math.Exp(-exponent))-1) > 1e-12):
				t.Errorf("%s under truth %d claims %+v, want only an error of 2·exp(−%v)", scheme.Name, truth, claims, exponent)
			}
		}
	}
}
