package theory

import (
	"math"
	"slices"
)

// theorem7 sets CCT against the best test. The printed ratio
// I(i)·h·|log max I|/κ + 1 inherits E1 and E3, and becomes I*(i)·(h/κ + 1/I(i)).
func (s *Setting) theorem7() []Bound {
	printed := s.capability()*s.consensusRate()*math.Abs(math.Log(slices.Max(s.Capability))) + 1
	corrected := s.JointCapability * (s.consensusRate() + 1/s.capability())
	return unless(s.costBelowCapability(), slices.Concat(
		wrong("E1, E3", s.ratioBounds("thm7", Printed, printed)...),
		s.ratioBounds("thm7", Corrected, corrected))...)
}
