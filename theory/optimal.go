package theory

// optimalBounds are those of a test that meets the corrected converse: error
// (M−1)c, and time x/I*(i). They are not the paper's; see docs/pairwise.md.
func (s *Setting) optimalBounds() []Bound {
	time := s.linear(s.JointCapability)
	return attained(
		s.optimalError(),
		momentBound(s.Scheme.Name, "", AtMost, 1, time),
		s.riskBound(s.Scheme.Name, "", AtMost, time))
}

func (s *Setting) pairwiseBounds() []Bound {
	return append(s.optimalBounds(), fourChannelUses(s.Scheme.Name, ""))
}

// optimalError holds at any asymmetry k. Its proof is one change of measure for each wrong
// decision, which uses only the threshold against the truth. For hypothesis 0 that is kx.
func (s *Setting) optimalError() Bound {
	if s.asymmetric() && s.Truth == 0 {
		return errorBound(s.Scheme.Name, "", s.logError(s.Asymmetry))
	}
	return s.waldError(s.Scheme.Name, "")
}
