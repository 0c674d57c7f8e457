//go:build slow

package estimate_test

import (
	"math"
	"testing"

	"github.com/chernoff/chernoff/bench/protocol/internal/enginetest"
)

// With a small k the null's neighbour must still pass the third hypothesis by x, so the
// threshold against the truth is not the one that decides the error.
func TestSlowAsymmetricEstimatesAgreeWithExactRecursions(t *testing.T) {
	model := lattice([][][][]int{{{{3, 1, 0}, {3, 0, 1}}, {{0, 1, 3}, {1, 3, 0}}, {{1, 0, 3}, {0, 3, 1}}}})
	for _, k := range []float64{0.1, 2} {
		for truth := range 2 {
			test := errorCase{"a lattice", withAsymmetry(enginetest.Setting("sct", model, 4), k), truth}
			got := estimateOf(test.c, truth, 0.05, 1)
			if exact := exactly(t, test, got.LogError); !(math.Abs(got.LogError-exact) < 4*got.SE) {
				t.Errorf("k = %v under truth %d: %+v, but exactly %.3f", k, truth, got, exact)
			}
		}
	}
}
