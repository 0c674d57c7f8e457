package theory

import (
	"math"
	"slices"
)

// theorem6 bounds CCT on ideal links by A₁ + A₂, where the consensus takes
// A₁ = h·|x + log max I|/κ and the test A₂ = x/(I(i) − c). The printed risk
// factors A₁ as x·h·|log max I|/κ, though its limit is x·h/κ (E3).
func (s *Setting) theorem6() []Bound {
	x, logMax := s.LogInvCost, math.Log(slices.Max(s.Capability))
	test := s.linear(s.capability() - s.Cost)
	test.slope = 1 / s.capability()
	time := growth{s.consensusRate() * math.Abs(x+logMax), s.consensusRate()}.plus(test)
	misfactored := s.consensusRate() * math.Abs(logMax)

	testSteps := momentBound("thm6", Printed, AtMost, 1, test)
	testSteps.Name, testSteps.Quantity = "thm6.test_steps", TestSteps
	testSteps.Attained = true // as in DCT; it is only A₁ that is loose
	return unless(s.costBelowCapability(),
		errorBound("thm6", Printed, s.logError(1/(1+s.Cost/s.capability()))),
		momentBound("thm6", Printed, AtMost, 1, time),
		testSteps,
		wrong("E3", s.riskBound("thm6", Printed, AtMost, growth{misfactored * x, misfactored}.plus(test)))[0],
		s.riskBound("thm6", Corrected, AtMost, time),
		momentBound("thm6", Printed, AtMost, 2, time),
		momentBound("thm6", Printed, AtMost, 3, time))
}

// consensusRate returns h/κ, times the packets that a vector takes.
func (s *Setting) consensusRate() float64 {
	return float64(s.Channel.Packets(s.hypotheses())*s.Network.Radius) / s.kappa()
}

func (s *Setting) costBelowCapability() string {
	least := slices.Min(s.Capability)
	return objectIf(s.Cost >= least, "it needs c < I(i) for every i, and min I = %.4g", least)
}
