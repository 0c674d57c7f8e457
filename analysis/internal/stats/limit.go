package stats

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Slope is an estimate of lim E[Nʳ]^(1/r)/x as x → ∞.
type Slope struct {
	Value float64
	// AtTop is the same ratio at the largest x, with no extrapolation.
	AtTop float64
	// Influence has one term for each trial. Its mean's error is that of Value.
	Influence Moments
}

// FitSlope fits a·x + b·√x + k to E[Nʳ]^(1/r), by least squares with weights
// 1/x, and returns a. It needs three or more x, in increasing order.
//
// samples[k][t] is trial t at xs[k]. One trial uses the same random numbers at
// every x, so the rungs are correlated. But a is a fixed combination of their
// means, so combining them trial by trial gives its error exactly.
func FitSlope(xs []float64, samples [][]float64, r int) Slope {
	top, order := xs[len(xs)-1], float64(r)
	design, scaling := mat.NewDense(len(xs), 3, nil), mat.NewDense(len(xs), len(xs), nil)
	for k, x := range xs {
		root := math.Sqrt(x / top)
		design.SetRow(k, []float64{root, 1, 1 / root})
		scaling.Set(k, k, 1/root/top)
	}
	var solution mat.Dense
	if err := solution.Solve(design, scaling); err != nil {
		return Slope{Value: math.NaN()}
	}
	var slope Slope
	terms := make([]float64, len(samples[0]))
	for k, sample := range samples {
		moment := 0.0
		for _, n := range sample {
			moment += math.Pow(n, order) / float64(len(sample))
		}
		root := math.Pow(moment, 1/order)
		slope.Value, slope.AtTop = slope.Value+solution.At(0, k)*root, root/xs[k]
		for t, n := range sample {
			if moment > 0 {
				terms[t] += solution.At(0, k) * root / (order * moment) * math.Pow(n, order)
			}
		}
	}
	for _, term := range terms {
		slope.Influence.Add(term, 1)
	}
	return slope
}
