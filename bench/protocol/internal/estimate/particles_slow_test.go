//go:build slow

package estimate_test

import (
	"math"
	"testing"

	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

func TestErrorEstimatesAgreeWithManyCounts(t *testing.T) { requireCounts(t, 300_000, 0.015) }

func TestErrorIntervalsCover(t *testing.T) {
	for _, test := range latticeCases() {
		exact, covered, mean := exactly(t, test, estimateOf(test.c, test.truth, 0.05, 0).LogError), 0, 0.0
		for seed := range int64(100) {
			got := estimateOf(test.c, test.truth, 0.05, seed+1)
			if mean += math.Exp(got.LogError-exact) / 100; math.Abs(got.LogError-exact) <= 1.96*got.SE {
				covered++
			}
		}
		t.Logf("%s: %d of 100 intervals cover %.3g, and the mean is %.4f of it", test.name, covered, math.Exp(exact), mean)
		if covered < 88 || math.Abs(mean-1) > 4*0.05/10 {
			t.Errorf("%s: %d of 100 intervals cover, and the mean is %.4f of the exact error", test.name, covered, mean)
		}
	}
}

// Random lattice sensors have rivals at all distances, and actions that depend on
// the leader, so their likeliest ways to err are often not straight.
func TestErrorEstimatesOnRandomLattices(t *testing.T) {
	// Of 700 models, these have a distant truth, and proved the hardest.
	for _, seed := range []int64{14, 37, 65, 615, 625} {
		test := errorCase{"a random lattice", setting("sct", randomLattice(seed), 20), 0}
		got := estimateOf(test.c, 0, 0.05, seed)
		exact := exactly(t, test, got.LogError)
		if !(math.Abs(got.LogError-exact) < 4*got.SE) {
			t.Errorf("model %d: %+v, but exactly %.3f", seed, got, exact)
		}
	}
}

// randomLattice shuffles the same exponents for each hypothesis and action.
func randomLattice(seed int64) *sensor.Model {
	stream := random.NewKey(seed, random.Parameters).Stream()
	for {
		exponents, seen := make([][][]int, 3), map[[8]int]bool{}
		for i := range exponents {
			both := [8]int{0, 1, 2, 3, 0, 1, 2, 3}
			for k := range both {
				other := k - stream.IntN(k%4+1)
				both[k], both[other] = both[other], both[k]
			}
			exponents[i], seen[both] = [][]int{both[:4], both[4:]}, true
		}
		if len(seen) == 3 {
			return lattice([][][][]int{exponents})
		}
	}
}
