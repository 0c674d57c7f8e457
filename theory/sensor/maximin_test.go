package sensor

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
	"pgregory.net/rapid"

	"github.com/chernoff/chernoff/theory/random"
)

// drawPayoff draws a game in which every rival can be beaten.
func drawPayoff(t *rapid.T, entry *rapid.Generator[float64]) [][][]float64 {
	sensors, actions, rivals := rapid.IntRange(1, 4).Draw(t, "L"), rapid.IntRange(1, 8).Draw(t, "U"), rapid.IntRange(1, 8).Draw(t, "M-1")
	payoff := make([][][]float64, sensors)
	for l := range payoff {
		payoff[l] = rapid.SliceOfN(rapid.SliceOfN(entry, rivals, rivals), actions, actions).Draw(t, "payoff")
		for j, total := range drift(payoff[l], filled(actions, 1)) {
			if total == 0 {
				payoff[l][j%actions][j] = 1
			}
		}
	}
	return payoff
}

func TestMaximinMeetsItsDual(t *testing.T) {
	entries := map[string]*rapid.Generator[float64]{
		"ties and zeros": rapid.SampledFrom([]float64{0, 0, 1, 1, 2}),
		"ordinary":       rapid.Float64Range(1e-3, 5),
		"wide scales":    rapid.SampledFrom([]float64{0, 1e-12, 3e-9, 1e-6, 1e-3, 1, 1 + 1e-12, 700}),
	}
	for name, entry := range entries {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			answer, err := maximin(drawPayoff(t, entry))
			if err != nil {
				t.Fatal(err)
			}
			if math.Abs(answer.value/answer.dual-1) > 2*certifiedGap {
				t.Fatalf("value %v, dual %v", answer.value, answer.dual)
			}
			for _, mix := range answer.mixes {
				if (Categorical{P: mix}).Validate() != nil {
					t.Fatalf("%v is not a distribution", mix)
				}
			}
		}))
	}
}

// The dual of the whole programme, solved by gonum: minimise Σtₗ subject to
// tₗ − Σⱼ λⱼ·payoff[ℓ][u][j] − s(ℓ,u) = 0 and Σλ = 1.
func TestMaximinAgreesWithGonum(t *testing.T) {
	stream := random.NewKey(1, random.Parameters).Stream()
	for range 200 {
		sensors, actions, rivals := 1+stream.IntN(3), 1+stream.IntN(4), 1+stream.IntN(4)
		rows := sensors*actions + 1
		a, b, cost := mat.NewDense(rows, rivals+sensors+rows-1, nil), make([]float64, rows), make([]float64, rivals+sensors+rows-1)
		payoff := make([][][]float64, sensors)
		for l := range payoff {
			payoff[l], cost[rivals+l] = matrix(actions, rivals), 1
			for u, row := range payoff[l] {
				for j := range row {
					row[j] = stream.Float64()
					a.Set(l*actions+u, j, -row[j])
					a.Set(rows-1, j, 1)
				}
				a.Set(l*actions+u, rivals+l, 1)
				a.Set(l*actions+u, rivals+sensors+l*actions+u, -1)
			}
		}
		b[rows-1] = 1
		want, _, err := lp.Simplex(cost, a, b, 1e-10, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := maximin(payoff); err != nil || math.Abs(got.value-want) > 1e-8 {
			t.Fatalf("got %v, %v; gonum has %v", got.value, err, want)
		}
	}
}

// Anomaly search among 32 cells is as degenerate as a model gets.
func TestMaximinOnALargeSymmetricGame(t *testing.T) {
	stream := random.NewKey(2, random.Parameters).Stream()
	payoff := make([][][]float64, 100)
	for l := range payoff {
		payoff[l] = matrix(32, 31)
		strength := 0.5 + stream.Float64()
		for j := range 31 {
			payoff[l][j][j], payoff[l][31][j] = strength, 0.03
		}
	}
	if _, err := maximin(payoff); err != nil {
		t.Fatal(err)
	}
}
