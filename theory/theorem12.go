package theory

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
)

// theorem12 bounds CCT with quantised messages and erasures. With e = ε·edges,
// it is Theorem 9 with h = g·(2 − e)/(1 − e)² for g, and holds with probability
// 1 − exp(−2q), where q = Q·g/(L·(2 − e)).
func (s *Setting) theorem12() []Bound {
	losses, reliable := s.expectedLosses(), s.quantisedRounds()
	delay, q := (2-losses)/((1-losses)*(1-losses)), reliable.value/(float64(s.Sensors)*(2-losses))
	if losses >= 1 {
		delay, q = math.NaN(), math.NaN()
	}
	rounds := growth{delay * reliable.value, delay * reliable.slope}
	h, chance := rounds.value/s.levels(), -math.Expm1(-2*q)

	// The printed brackets do not balance. As in the proof, M − 1 multiplies both terms.
	inner := floats.LogSumExp([]float64{math.Log(chance) - s.LogInvCost*s.capability()/(s.capability()+h), -2 * q})
	failure := errorBound("thm12", Printed, s.logError(0)+inner)
	bounds := append(s.quantisedConsensus("thm12", rounds, failure),
		Bound{Name: "thm12.probability", Form: Printed, Value: chance, Applies: true, Quantity: Probability})

	lossy := objectIf(losses >= 1, "it needs ε < 1/edges = %.4g", 1/float64(s.Network.Edges))
	unless(cmp.Or(lossy, s.betaObjection(), s.quantiserObjection("h", rounds)), bounds...)
	costLimit := math.Sqrt((1 - losses) / 2)
	unless(objectIf(s.Cost >= costLimit, "it needs c < √((1 − ε·edges)/2) = %.4g", costLimit), bounds[:1]...)

	facts := []Bound{s.factG(reliable.value / s.levels()), fact("h", h), fact("q", q)}
	facts[1].Reason, facts[2].Reason = lossy, lossy
	return append(facts, bounds...)
}
