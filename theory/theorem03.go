package theory

// theorem3 bounds DCT on ideal links: error (M−1)c, and time x/I(i). That
// time is attained, since every sensor needs γ/v = x/I(i) steps.
func (s *Setting) theorem3() []Bound { return attained(s.fusionTheorem("thm3", s.capability())...) }

// fusionTheorem is the shape that Theorems 3, 8 and 10 share. Their printed
// moments carry a stray factor c (E2).
func (s *Setting) fusionTheorem(theorem string, rate float64) []Bound {
	time := s.linear(rate)
	bounds := []Bound{
		s.waldError(theorem, Printed),
		momentBound(theorem, Printed, AtMost, 1, time),
		s.riskBound(theorem, Printed, AtMost, time),
	}
	for _, r := range []int{2, 3} {
		bounds = append(bounds, wrong("E2", momentBound(theorem, Printed, AtMost, r, growth{s.Cost * time.value, 0}))...)
		bounds = append(bounds, momentBound(theorem, Corrected, AtMost, r, time))
	}
	return bounds
}
