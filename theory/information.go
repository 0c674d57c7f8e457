package theory

import (
	"cmp"
	"math"
)

// information is a lower bound that holds at every c. If P(decide j | i) ≤ a
// for all j ≠ i, and M·a < 1, then by Wald's identity and data processing
// E[N] ≥ kl(1 − (M−1)a, a) / I*(i), with kl the binary divergence. For most
// schemes a = c.
func (s *Setting) information(own []Bound) []Bound {
	logA, objection := s.worstLogError(own)
	a, rivals := math.Exp(logA), float64(s.hypotheses()-1)
	miss := rivals * a
	kl := (1-miss)*(math.Log1p(-miss)-logA) + miss*(math.Log(rivals)+logA-math.Log1p(-a))
	objection = cmp.Or(objection, objectIf(miss+a >= 1, "it needs M·c < 1, and M·c = %.4g", miss+a))
	return unless(objection, Bound{
		Name: "information.steps", Value: kl / s.JointCapability, Applies: true, Quantity: Steps, Order: 1, Side: AtLeast,
	})
}
