// Package random derives every random stream of an experiment from its seed.
//
// A [Key] names a stream by a path of integers, such as (seed, purpose,
// instance, truth, trial). No stream depends on how much of another was used,
// so any trial can be run alone. The generator is xoroshiro128++, seeded by
// SplitMix64 (Blackman and Vigna, "Scrambled linear pseudorandom number
// generators", ACM TOMS 47, 2021).
package random

import (
	"math"
	"math/bits"

	"github.com/chernoff/chernoff/theory/portable"
)

// Version numbers the way that seeds become instances and trials. It changes
// whenever any record would, and a run made under another version is not
// extended.
const Version = 1

// Purpose separates the streams of one seed.
type Purpose uint64

// The purposes that an experiment draws for.
const (
	Parameters Purpose = iota + 1 // a random model's probabilities
	Graphs                        // a random graph
	Probes                        // a sensor's ties, actions and observations
	Links                         // erasures
	Nodes                         // what a user's protocol draws for itself
	Errors                        // the estimates of small error probabilities
)

// The increments of two SplitMix64 sequences: the fractional parts of the
// golden ratio and of √2, made odd.
const (
	gammaA = 0x9e3779b97f4a7c15
	gammaB = 0x6a09e667f3bcc909
)

// Key names a family of streams.
type Key struct{ a, b uint64 }

// NewKey returns the root of the streams that a seed gives for one purpose.
func NewKey(seed int64, purpose Purpose) Key {
	return Key{mix(uint64(seed) + gammaA), mix(uint64(seed) + gammaB)}.Child(int64(purpose))
}

// Child returns the n-th key below k.
func (k Key) Child(n int64) Key {
	step := uint64(n) + 1
	return Key{mix(k.a + step*gammaA), mix(k.b + step*gammaB)}
}

// Stream returns the start of k's own stream.
func (k Key) Stream() Stream { return Stream{k.a, k.b} }

// mix is the output function of SplitMix64.
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Stream is the state of a xoroshiro128++ generator. The fields are exported
// so that a kernel can keep many streams in two arrays.
type Stream struct{ S0, S1 uint64 }

// Uint64 returns the next 64 random bits.
func (s *Stream) Uint64() (word uint64) {
	word, *s = s.Next()
	return word
}

// Next returns the next 64 random bits and the state after them. Unlike
// [Stream.Uint64], it lets a hot loop keep the state in registers.
func (s Stream) Next() (uint64, Stream) {
	mixed := s.S0 ^ s.S1
	return bits.RotateLeft64(s.S0+s.S1, 17) + s.S0,
		Stream{bits.RotateLeft64(s.S0, 49) ^ mixed ^ mixed<<21, bits.RotateLeft64(mixed, 28)}
}

// Float64 returns a uniform number strictly between 0 and 1.
func (s *Stream) Float64() float64 {
	return float64(float64(int64(s.Uint64()>>11|1)) * 0x1p-53)
}

// Normal returns a standard normal number, with the same bits on every processor. It uses
// Marsaglia's polar method: for a point (a, b) that is uniform in the unit disc, with
// r = a² + b², the number a·√(−2·log(r)/r) is normal. It takes 2.5 words on average.
func (s *Stream) Normal() float64 {
	for {
		a, b := float64(2*s.Float64())-1, float64(2*s.Float64())-1 // never 0
		if r := float64(a*a) + float64(b*b); r < 1 {
			return float64(a * math.Sqrt(-2*portable.Log(r)/r))
		}
	}
}

// IntN returns a number from 0 to n − 1, uniform to within n/2⁶⁴.
func (s *Stream) IntN(n int) int {
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(high)
}
