// Package portable gives a logarithm and an exponential with the same bits on
// every processor.
//
// The functions of package math differ between architectures in the last
// place, and so does any x*y + z that the compiler may fuse. Code that feeds a
// trial record therefore calls this package, and wraps each product that is
// added to something in float64(), which forbids the fusion.
package portable

import (
	"math"
	"math/big"
)

// log 2 in two parts. The first has 32 bits, so its product with an exponent
// is exact.
const (
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High
)

// Log returns the natural logarithm of x, to about one unit in the last place.
func Log(x float64) float64 {
	exponent := int64(-1023)
	if !(x >= 0x1p-1022 && x <= math.MaxFloat64) {
		if !(x > 0 && x < 1) {
			return math.Log(x) // NaN or infinite
		}
		x, exponent = x*0x1p52, exponent-52
	}
	// Split x into 2^exponent·(1 + f), with 1 + f from √2/2 to √2.
	root := math.Float64bits(math.Sqrt2 / 2)
	shifted := math.Float64bits(x) + 1023<<52 - root
	exponent += int64(shifted >> 52)
	f := math.Float64frombits(shifted&(1<<52-1)+root) - 1
	// With s = f/(2+f), log(1+f) = 2 atanh s = f − f²/2 + s·(f²/2 + tail).
	s := f / (2 + f)
	square := float64(s * s)
	horner := func(tail, a, b float64) float64 { return float64((float64((tail+a)*square) + b) * square) }
	tail := horner(float64(2./23*square), 2./21, 2./19)
	tail = horner(horner(tail, 2./17, 2./15), 2./13, 2./11)
	tail = horner(horner(tail, 2./9, 2./7), 2./5, 2./3)
	k, halfSquare := float64(exponent), float64(0.5*f*f)
	small := float64(s*(halfSquare+tail)) + float64(k*ln2Low)
	return float64(k*ln2High) - ((halfSquare - small) - f)
}

// RoundedLog is [Log] rounded correctly, as Python's and R's are, and far slower.
// It is for numbers that users will compare with their own.
func RoundedLog(x float64) float64 {
	if !(x > 0) || math.IsInf(x, 1) {
		return math.Log(x)
	}
	mantissa, exponent := math.Frexp(x)
	if mantissa < math.Sqrt2/2 {
		mantissa, exponent = mantissa+mantissa, exponent-1
	}
	wide := func(value float64) *big.Float { return new(big.Float).SetPrec(128).SetFloat64(value) }
	s := wide(mantissa - 1)
	s.Quo(s, wide(0).Add(wide(mantissa), wide(1)))
	square, series := wide(0).Mul(s, s), wide(0)
	for n := 41.0; n >= 1; n -= 2 {
		series.Add(series.Mul(series, square), wide(0).Quo(wide(2), wide(n)))
	}
	whole := wide(0).Add(wide(ln2High), wide(ln2Low))
	rounded, _ := whole.Add(whole.Mul(whole, wide(float64(exponent))), series.Mul(series, s)).Float64()
	return rounded
}

// Log1p returns log(1 + x), and stays accurate for x near 0.
func Log1p(x float64) float64 {
	sum := 1 + x
	if sum == 1 || math.IsInf(sum, 1) {
		return x
	}
	// The quotient undoes the rounding of the sum.
	return float64(Log(sum) * (x / (sum - 1)))
}

// Exp returns e to the power x, to about one unit in the last place.
func Exp(x float64) float64 {
	if !(math.Abs(x) < 750) {
		return math.Exp(x) // 0, +Inf or NaN
	}
	k := math.Round(x / math.Ln2)
	r := (x - float64(k*ln2High)) - float64(k*ln2Low)
	series := 1.0
	for n := 14.0; n >= 1; n-- {
		series = 1 + float64(series*r)/n
	}
	return math.Ldexp(series, int(k))
}
