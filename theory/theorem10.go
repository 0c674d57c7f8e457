package theory

// theorem10 says that Theorem 8 holds unchanged with erasures, which delay DCT
// by a time that does not grow with x.
func (s *Setting) theorem10() []Bound { return s.quantisedFusion("thm10") }
