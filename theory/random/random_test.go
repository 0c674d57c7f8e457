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
