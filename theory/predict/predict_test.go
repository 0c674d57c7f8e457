package predict_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/predict"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

func settingOf(scheme theory.Scheme, table [][][]sensor.Distribution, topology string, x float64) predict.Setting {
	if scheme.Alone {
		table = table[:1]
	}
	s := predict.Setting{Protocol: scheme.Name, Model: must(sensor.NewModel(table)), LogInvCost: x}
	if s.Strategy = must(s.Model.Chernoff()); scheme.Joint {
		s.Strategy = must(s.Model.Joint())
	}
	shape, _ := network.TopologyNamed(topology)
	s.Weights = network.Metropolis(must(shape.Build(len(table), nil)))
	return s
}

func steps(s predict.Setting) float64 {
	time, _ := s.Time()
	return time.Steps()
}

// Between two close Gaussians the evidence is nearly Brownian, and Wald's
// formula for the mean time, x·tanh(x/2)/δ, is nearly exact.
func TestWaldsFormula(t *testing.T) {
	const gap = 1e-3
	table := [][][]sensor.Distribution{{{sensor.Gaussian{Mean: 0, SD: 1}}, {sensor.Gaussian{Mean: gap, SD: 1}}}}
	sct, _ := theory.SchemeNamed("sct")
	for _, x := range []float64{0.5, 3, 40, 1e5} {
		if got, want := steps(settingOf(sct, table, "path", x)), x*math.Tanh(x/2)/(gap*gap/2); math.Abs(got/want-1) > 0.02 {
			t.Errorf("x = %v: %v steps, want %v", x, got, want)
		}
	}
}

func TestEveryProtocolTendsToItsLimit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stream := random.NewKey(rapid.Int64().Draw(t, "seed"), random.Parameters).Stream()
		table, hypotheses := make([][][]sensor.Distribution, rapid.IntRange(1, 9).Draw(t, "L")), rapid.IntRange(2, 5).Draw(t, "M")
		contrast := rapid.SampledFrom([]float64{1, 0.1, 1e-5}).Draw(t, "contrast")
		for l := range table {
			table[l] = sensor.Bands(hypotheses, 2, contrast, &stream)
		}
		scheme := rapid.SampledFrom(theory.Schemes()).Draw(t, "scheme")
		s := settingOf(scheme, table, rapid.SampledFrom([]string{"path", "star", "complete"}).Draw(t, "topology"), 0)
		s.Truth, s.Simultaneous = rapid.IntRange(0, hypotheses-1).Draw(t, "truth"), rapid.Bool().Draw(t, "simultaneous")
		for _, s.LogInvCost = range []float64{1e-9, 0.1, 5, 1e3} {
			if n := steps(s); !(n >= 1 && n < math.Inf(1)) {
				t.Fatalf("x = %v: %v steps", s.LogInvCost, n)
			}
		}
		// belief pools the evidence of each sensor's own actions, so its rate lies between I and I*.
		s.LogInvCost = 1e14
		rate, best := s.Strategy.Total[s.Truth], must(s.Model.Joint()).Total[s.Truth]
		if scheme.Name != "belief" {
			best = rate
		}
		if time, known := s.Time(); !known || !(time.Probing > 0.99*s.LogInvCost/best && time.Probing < 1.01*s.LogInvCost/rate) {
			t.Fatalf("%v steps of probing, against a limit of %v", time.Probing, s.LogInvCost/rate)
		}
	})
}

// Shards on different processors must agree, though the best mix leaves drifts tied.
func TestRoundingDoesNotMoveThePrediction(t *testing.T) {
	stream := random.NewKey(1, random.Parameters).Stream()
	for range 40 {
		table, nudged := make([][][]sensor.Distribution, 4), make([][][]sensor.Distribution, 4)
		for l := range table {
			table[l] = sensor.Bands(3, 3, 1, &stream)
			for _, laws := range table[l] {
				var row []sensor.Distribution
				for _, law := range laws {
					row = append(row, sensor.Bernoulli{P: law.(sensor.Bernoulli).P * (1 + 1e-15*stream.Float64())})
				}
				nudged[l] = append(nudged[l], row)
			}
		}
		for _, scheme := range theory.Schemes() {
			a, b := settingOf(scheme, table, "path", 5), settingOf(scheme, nudged, "path", 5)
			if a.Truth, b.Truth = 1, 1; math.Abs(steps(a)/steps(b)-1) > 1e-7 {
				t.Errorf("%s: %v against %v", scheme.Name, steps(a), steps(b))
			}
		}
	}
}

// Wald's formula for the thresholds a, towards the truth, and b.
func TestWaldsFormulaWithTwoThresholds(t *testing.T) {
	const gap, x = 1e-3, 3
	table := [][][]sensor.Distribution{{{sensor.Gaussian{Mean: 0, SD: 1}}, {sensor.Gaussian{Mean: gap, SD: 1}}}}
	sct, _ := theory.SchemeNamed("sct")
	s := settingOf(sct, table, "path", x)
	for _, s.Asymmetry = range []float64{0.25, 4} {
		a, b := float64(x), s.Asymmetry*x
		for s.Truth = range 2 {
			wrong := (math.Exp(a) - 1) / (math.Exp(a+b) - 1)
			if got, want := steps(s), (a*(1-wrong)-b*wrong)/(gap*gap/2); math.Abs(got/want-1) > 0.02 {
				t.Errorf("k = %v, truth %d: %v steps, want %v", s.Asymmetry, s.Truth, got, want)
			}
			a, b = b, a
		}
	}
}
