package estimate_test

import (
	"math"
	"testing"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/enginetest"
	"github.com/chernoff/chernoff/theory/sensor"
)

func withAsymmetry(c engine.Config, k float64) engine.Config {
	c.Asymmetry = k
	return c
}

// Counting plays the protocols themselves, so this holds their restated thresholds to them.
func TestAsymmetricEstimatesAgreeWithCounts(t *testing.T) {
	const trials = 20_000
	model := familyModel(2, func(p float64) sensor.Distribution { return sensor.Bernoulli{P: 0.25 + p/2} })
	for name, x := range map[string]float64{"sct": 2, "central": 2, "relay": 2, "dct": 1, "pairwise": 1, "cct": 0.3} {
		for truth, k := range []float64{0.3, 2.5} {
			c := withAsymmetry(enginetest.Setting(name, model, x), k)
			simulator, wrong := enginetest.SimulatorOf(c, truth), 0.0
			must(0, simulator.RunMany(t.Context(), 0, trials, func(_ int64, r *engine.Result) {
				if r.Decision != truth {
					wrong++
				}
			}))
			got, counted := estimateOf(c, truth, 0.05, 1), math.Log(wrong/trials)
			if wrong < 50 || !(math.Abs(got.LogError-counted) < 4*math.Hypot(got.SE, 1/math.Sqrt(wrong))) {
				t.Errorf("%s with k = %v under truth %d: %+v, but %v errors give %.3f", name, k, truth, got, wrong, counted)
			}
		}
	}
}
