package theory

import "math/bits"

// Channel describes the links. The zero value carries real vectors, whole and
// without loss.
type Channel struct {
	// Reals is the number of reals in a packet, or 0 for no limit.
	Reals int
	// Bits is the number of bits in a packet, or 0 for real values.
	Bits int
	// Erasure is the chance ε that a link is down in a step.
	Erasure float64
}

// Packets returns ⌈M/C⌉, the number of packets that carry a vector of M reals.
func (c Channel) Packets(hypotheses int) int {
	if c.Reals == 0 {
		return 1
	}
	return (hypotheses-1)/c.Reals + 1
}

// CounterBits returns the bits of a packet that are not left for the vector:
// ⌈log₂(L+2)⌉ for the counter of a scheme on a graph, and otherwise none.
func CounterBits(scheme Scheme, sensors int) int {
	if !scheme.OnGraph {
		return 0
	}
	return bits.Len(uint(sensors + 1))
}

// LevelBits returns log₂ Q, the bits for each entry of a vector.
func (c Channel) LevelBits(scheme Scheme, sensors, hypotheses int) int {
	return (c.Bits - CounterBits(scheme, sensors)) / hypotheses
}
