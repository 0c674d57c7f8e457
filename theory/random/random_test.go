package random

import (
	"math"
	"testing"
)

// From the state (1, 2), the first word is rotl(3, 17) + 1. The second follows
// by hand from the published update, with rotations 49 and 28 and shift 21.
func TestGeneratorIsXoroshiro128PlusPlus(t *testing.T) {
	stream := Stream{1, 2}
	for _, want := range []uint64{393217, 669327710093319} {
		if got := stream.Uint64(); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}

func TestNeighbouringKeysAreUnrelated(t *testing.T) {
	const n = 100_000
	root, product := NewKey(1, Probes), 0.0
	seen := map[Stream]bool{}
	for k := range int64(n) {
		a, b := root.Child(k).Child(k+1).Stream(), root.Child(k+1).Child(k).Stream()
		seen[a], seen[b] = true, true
		product += (a.Float64() - 0.5) * (b.Float64() - 0.5) * 12
	}
	if z := product / math.Sqrt(n); len(seen) != 2*n || math.Abs(z) > 4.5 {
		t.Errorf("%d distinct streams of %d; correlation z = %v", len(seen), 2*n, z)
	}
}

// The tails matter most to a protocol that simulates a noisy channel.
func TestNormalFollowsItsLaw(t *testing.T) {
	const n = 1_000_000
	levels := []float64{-4, -3, -2, -1, -0.3, 0, 0.3, 1, 2, 3, 4}
	stream, below := NewKey(1, Nodes).Stream(), make([]float64, len(levels))
	previous, product := 0.0, 0.0
	for range n {
		z := stream.Normal()
		previous, product = z, product+z*previous
		for k, level := range levels {
			if z < level {
				below[k]++
			}
		}
	}
	for k, level := range levels {
		if p := math.Erfc(-level/math.Sqrt2) / 2; math.Abs(below[k]-n*p) > 4.5*math.Sqrt(n*p*(1-p)) {
			t.Errorf("%v of %d numbers are below %v, want about %.0f", below[k], n, level, n*p)
		}
	}
	if z := product / math.Sqrt(n); math.Abs(z) > 4.5 {
		t.Errorf("consecutive numbers are correlated, with z = %v", z)
	}
}

// Users' records depend on these, so a change must raise Version.
func TestNormalKeepsItsBits(t *testing.T) {
	stream, digest := NewKey(1, Nodes).Stream(), uint64(0)
	for range 10_000 {
		digest = mix(digest ^ math.Float64bits(stream.Normal()))
	}
	if want := uint64(0x924cc98f58031802); digest != want {
		t.Errorf("the digest of the first numbers is %#x, want %#x", digest, want)
	}
}
