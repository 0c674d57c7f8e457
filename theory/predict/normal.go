package predict

import "math"

// certain is the number of deviations beyond which an event counts as sure.
const certain = 6

// A prediction needs thousands of normal probabilities, each to a few digits only.
// Interpolating in tables makes it several times faster than math.Erfc does.
const (
	pointsPerUnit = 64
	tableEnd      = 16
)

// table holds a function on [0, tableEnd].
type table [tableEnd*pointsPerUnit + 1]float64

func tabulate(f func(z float64) float64) *table {
	t := new(table)
	for k := range t {
		t[k] = f(float64(k) / pointsPerUnit)
	}
	return t
}

// at takes z in [0, tableEnd).
func (t *table) at(z float64) float64 {
	k := int(z * pointsPerUnit)
	return t[k] + (z*pointsPerUnit-float64(k))*(t[k+1]-t[k])
}

var (
	bells = tabulate(func(z float64) float64 { return math.Exp(-z * z / 2) })
	tails = tabulate(func(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 })
	mills = tabulate(func(z float64) float64 { return math.Exp(z*z/2) * math.Erfc(z/math.Sqrt2) / 2 })
)

// normal returns Φ(z). It takes NaN for −∞.
func normal(z float64) float64 {
	switch {
	case z > certain:
		return 1
	case z >= 0:
		return 1 - tails.at(z)
	case z > -certain:
		return tails.at(-z)
	}
	return 0
}

// scaledTail returns e^(z²/2)·Φ(−z), for z ≥ 0.
func scaledTail(z float64) float64 {
	if z < tableEnd {
		return mills.at(z)
	}
	return 1 / (math.Sqrt(2*math.Pi) * (z + 1/z))
}

// inverseGaussian returns Φ(−a) + e^((b² − a²)/2)·Φ(−b), for b ≥ |a|, with no overflow.
func inverseGaussian(a, b float64) float64 {
	switch {
	case !(math.Abs(a) < certain):
		return normal(-a)
	case a >= 0:
		return bells.at(a) * (scaledTail(a) + scaledTail(b))
	}
	return 1 - bells.at(-a)*(scaledTail(-a)-scaledTail(b))
}
