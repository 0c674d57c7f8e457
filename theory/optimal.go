package theory

// optimalBounds are those of a test that meets the corrected converse: error
// (M−1)c, and time x/I*(i). They are not the paper's; see docs/pairwise.md.
func (s *Setting) optimalBounds() []Bound {
	time := s.linear(s.JointCapability)
	return attained(
		s.waldError(s.Scheme.Name, ""),
		momentBound(s.Scheme.Name, "", AtMost, 1, time),
		s.riskBound(s.Scheme.Name, "", AtMost, time))
}

func (s *Setting) pairwiseBounds() []Bound {
	return append(s.optimalBounds(), fourChannelUses(s.Scheme.Name, ""))
}
