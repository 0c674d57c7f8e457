//go:build slow

package estimate_test

import (
	"math"
	"slices"
	"testing"

	"github.com/chernoff/chernoff/theory/sensor"
)

func TestTemperingAgreesWithParticlesOnManyCells(t *testing.T) {
	const cells = 36
	sum := 0.0
	for number := range cells {
		sum += requireAgreement(t, variedCase(number))
	}
	// A shared bias that is too small to show in one cell would show in the sum.
	if score := sum / math.Sqrt(cells); !(math.Abs(score) < 4) {
		t.Errorf("over %d cells the methods differ by %.1f standard errors, want less than 4", cells, score)
	}
}

func TestTemperingIntervalsCover(t *testing.T) {
	for _, test := range latticeCases() {
		if test.name != "latched" && test.name != "cct" {
			continue
		}
		exact, covered, mean := exactly(t, test, estimateOf(test.c, test.truth, 0.05, 0).LogError), 0, 0.0
		for seed := range int64(100) {
			got := must(temper(test, seed+1))
			if mean += math.Exp(got.LogError-exact) / 100; math.Abs(got.LogError-exact) <= 1.96*got.SE {
				covered++
			}
		}
		t.Logf("%s: %d of 100 intervals cover %.3g, and the mean is %.3f of it", test.name, covered, math.Exp(exact), mean)
		if covered < 88 || math.Abs(mean-1) > 4*0.2/10 {
			t.Errorf("%s: %d of 100 intervals cover, and the mean is %.3f of the exact error; want 88, and about 1",
				test.name, covered, mean)
		}
	}
}

func TestTemperingAgreesWithManyCounts(t *testing.T) {
	for _, test := range beyondParticles() {
		requireTemperedCount(t, test, 500_000, 0.1)
	}
}

// One of 40 places is anomalous, and the sensor sees them all in one symbol. Each wrong
// decision is negligible by itself, and only their sum matters.
func TestTemperingWithManyEqualRivals(t *testing.T) {
	const places = 40
	var laws [][]sensor.Distribution
	for place := range places {
		chances := slices.Repeat([]float64{0.3 / (places - 1)}, places)
		chances[place] = 0.7
		laws = append(laws, []sensor.Distribution{sensor.Categorical{P: chances}})
	}
	model := must(sensor.NewModel([][][]sensor.Distribution{laws}))
	requireAgreement(t, errorCase{"many equal rivals", setting("sct", model, 16), 0})
}

// An error near 10⁻³ is measured by the mixture alone.
func TestTemperingIntervalsCoverACommonError(t *testing.T) {
	test := errorCase{"sct", setting("sct", lattice([][][][]int{{{{2, 0}}, {{0, 2}}}}), 6), 0}
	exact, covered := -math.Log(1+math.Pow(4, 5)), 0 // gambler's ruin, with five steps of log 4 to go either way
	for seed := range int64(100) {
		if got := must(temper(test, seed+1)); math.Abs(got.LogError-exact) <= 1.96*got.SE {
			covered++
		}
	}
	t.Logf("%d of 100 intervals cover %.3g", covered, math.Exp(exact))
	if covered < 88 {
		t.Errorf("%d of 100 intervals cover the exact error, want at least 88", covered)
	}
}

func TestSlowTemperingFindsRarerWaysToErr(t *testing.T) { requireWays(t, otherWays()[quickWays:]) }

func TestSlowIntervalsCoverASecondWayToErr(t *testing.T) {
	for _, w := range commonWays() {
		covered, mean := 0, 0.0
		for seed := range int64(100) {
			logRatio, se := w.estimate(t, seed+1)
			if mean += math.Exp(logRatio) / 100; math.Abs(logRatio) <= 1.96*se {
				covered++
			}
		}
		t.Logf("%s: %d of 100 intervals cover %.3g, and the mean is %.3f of it", w.name, covered, w.exact, mean)
		if covered < 85 || math.Abs(mean-1) > 4*0.2/10 {
			t.Errorf("%s: want at least 85, and a mean of about 1", w.name)
		}
	}
}
