package rare

import (
	"math"

	"github.com/chernoff/chernoff/theory/portable"
)

// Exp returns e to the power x within a relative 10⁻¹⁰, or 0 below 10⁻³⁰⁴. Like
// portable.Exp it has the same bits everywhere, but it is several times faster.
func Exp(x float64) float64 {
	if x < -700 {
		return 0
	}
	x = min(x, 700)
	const shift = 0x1.8p52 // adding it rounds to a whole number
	whole := float64(float64(x*math.Log2E)+shift) - shift
	// eˣ = 2^whole·eʳ, with |r| ≤ ½·log 2. Taylor's series of eʳ is summed in three
	// independent parts, which the processor can overlap.
	r := x - float64(whole*math.Ln2)
	r2 := float64(r * r)
	r4 := float64(r2 * r2)
	low := 1 + r + float64(r2*(1./2+float64(r*(1./6))))
	high := 1./24 + float64(r*(1./120)) + float64(r2*(1./720+float64(r*(1./5040))))
	top := 1./40320 + float64(r*(1./362880))
	series := low + float64(r4*(high+float64(r4*top)))
	powerOfTwo := math.Float64frombits(uint64(int64(whole)+1023) << 52)
	return float64(series * powerOfTwo)
}

// LogAdd returns log(exp(a) + exp(b)).
func LogAdd(a, b float64) float64 {
	if math.IsInf(min(a, b), -1) {
		return max(a, b)
	}
	return max(a, b) + portable.Log1p(Exp(-math.Abs(a-b)))
}
