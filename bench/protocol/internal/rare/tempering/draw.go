package tempering

import (
	"math"
	"math/bits"

	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// source is a stream of random numbers that also keeps a spare normal one.
type source struct {
	random.Stream
	spare float64 // 0 if there is none
}

// normal uses Marsaglia's polar method, which gives two numbers for one logarithm.
func (s *source) normal() (z float64) {
	if s.spare != 0 {
		z, s.spare = s.spare, 0
		return z
	}
	for {
		word := s.Uint64()
		a, b := float64(int32(word)|1)*0x1p-31, float64(int32(word>>32)|1)*0x1p-31
		if square := float64(a*a) + float64(b*b); square < 1 {
			scale := math.Sqrt(-2 * portable.Log(square) / square)
			s.spare = b * scale
			return a * scale
		}
	}
}

func (s *source) exponential() float64 { return -portable.Log(s.Float64()) }

// drawerOf returns what draws from a distribution. Only finite families get a table.
func drawerOf(distribution sensor.Distribution) func(*source) float64 {
	switch d := distribution.(type) {
	case sensor.Gaussian:
		return func(s *source) float64 { return d.Mean + float64(d.SD*s.normal()) }
	case sensor.Exponential:
		return func(s *source) float64 { return d.Mean * s.exponential() }
	case sensor.Poisson:
		return poissonDrawer(d.Rate)
	}
	first, masses := distribution.(sensor.Discrete).Masses()
	outcomes := choiceOf(masses)
	return func(s *source) float64 { return float64(first + outcomes.pick(s.Uint64())) }
}

// poissonDrawer inverts the distribution function for a small rate. For a larger one it
// uses the transformed rejection method that is credited to Hörmann (1993), as PTRS.
func poissonDrawer(rate float64) func(*source) float64 {
	if rate < 10 {
		ofZero := portable.Exp(-rate)
		return func(s *source) (count float64) {
			for mass, left := ofZero, s.Float64(); left > mass && mass > 0; mass = mass * rate / count {
				left, count = left-mass, count+1
			}
			return count
		}
	}
	b := 0.931 + float64(2.53*math.Sqrt(rate))
	a := float64(0.02483*b) - 0.059
	hat, surelyBelow, logRate := 1.1239+1.1328/(b-3.4), 0.9277-3.6224/(b-2), portable.Log(rate)
	return func(s *source) float64 {
		for {
			u, v := s.Float64()-0.5, s.Float64()
			edge := 0.5 - math.Abs(u)
			count := math.Floor(float64((2*a/edge+b)*u) + rate + 0.43)
			if edge >= 0.07 && v <= surelyBelow {
				return count
			}
			if count >= 0 && portable.Log(v*hat/(a/(edge*edge)+b)) <= float64(count*logRate)-rate-logFactorial(count) {
				return count
			}
		}
	}
}

// logFactorial is Stirling's series, which is within 10⁻¹⁰ from 10 on.
func logFactorial(n float64) float64 {
	if n < 10 {
		return portable.Log([]float64{1, 1, 2, 6, 24, 120, 720, 5040, 40320, 362880}[int(n)])
	}
	const logRootOfTwoPi = 0.918938533204672741780329736406
	series := (1./12 - (1./360-1/(1260*n*n))/(n*n)) / n
	return float64((n+0.5)*portable.Log(n)) - n + logRootOfTwoPi + series
}

// choice draws an index by its chance. It leaves out those that have none, so that most
// mixes of actions have only one left.
type choice struct {
	indices []int
	chances []float64 // of all but the last index, which takes any rounding
}

func choiceOf(chances []float64) (c choice) {
	for index, chance := range chances {
		if chance > 0 {
			c.indices, c.chances = append(c.indices, index), append(c.chances, chance)
		}
	}
	c.chances = c.chances[:len(c.chances)-1]
	return c
}

// pick inverts the distribution function. It counts the chances that the uniform number
// passes by their sign bits, since the processor would guess a branch wrong.
func (c *choice) pick(word uint64) int {
	uniform, passed := float64(float64(int64(word>>11))*0x1p-53), len(c.chances)
	for _, chance := range c.chances {
		uniform -= chance
		passed -= int(math.Float64bits(uniform) >> 63)
	}
	return c.indices[passed]
}

// outlierLaw is a law with far heavier tails than the true one.
type outlierLaw struct {
	draw func(*source) float64
	// ratio returns its density over the true one, but at most [largestRatio].
	ratio func(y float64) float64
}

// largestRatio keeps products of ratios within a float64. It changes only weights below 10⁻²⁵⁰.
const largestRatio = 1e260

// outliersOf mostly gives the law proportional to p^(1/16), which has four times a Gaussian's sd.
func outliersOf(truth sensor.Distribution) outlierLaw {
	exp := func(x float64) float64 { return min(rare.Exp(x), largestRatio) }
	switch d := truth.(type) {
	case sensor.Gaussian:
		return outlierLaw{drawerOf(sensor.Gaussian{Mean: d.Mean, SD: 4 * d.SD}), func(y float64) float64 {
			z := (y - d.Mean) / d.SD
			return exp(float64(15./32*z*z)) / 4
		}}
	case sensor.Exponential: // half are tiny, as in a deep fade, which no power of p would give
		return outlierLaw{func(s *source) float64 {
			if s.IntN(2) == 0 {
				return d.Mean * 16 * s.exponential()
			}
			return d.Mean * float64(smallWord(s)) * 0x1p-64
		}, func(y float64) float64 {
			x := y / d.Mean
			ratio := float64(exp(float64(15./16*x)) / 32)
			if x < 1 {
				ratio += float64(exp(x) * smallWordRatio(uint64(x*0x1p63)<<1) / 2)
			}
			return ratio
		}}
	case sensor.Poisson:
		return poissonOutliers(d.Rate, exp)
	}
	first, masses := truth.(sensor.Discrete).Masses()
	flattened, total := make([]float64, len(masses)), 0.0
	for k, mass := range masses {
		flattened[k] = math.Sqrt(math.Sqrt(math.Sqrt(math.Sqrt(mass))))
		total += flattened[k]
	}
	for k := range flattened {
		flattened[k] /= total
	}
	outcomes := choiceOf(flattened)
	return outlierLaw{
		func(s *source) float64 { return float64(first + outcomes.pick(s.Uint64())) },
		func(y float64) float64 { return min(flattened[int(y)-first]/masses[int(y)-first], largestRatio) },
	}
}

// poissonOutliers fall off geometrically on both sides of the mode, since p^(1/16) would
// need a table. A count of −1 − k is folded over to k.
func poissonOutliers(rate float64, exp func(float64) float64) outlierLaw {
	middle, scale, logRate := math.Floor(rate)+0.5, 3+float64(3*math.Sqrt(rate)), portable.Log(rate)
	peak := float64((1 - portable.Exp(-1/scale)) / 2)
	return outlierLaw{func(s *source) float64 {
		distance := math.Floor(scale*s.exponential()) + 0.5
		if s.IntN(2) == 0 {
			return middle + distance
		}
		return math.Abs(middle-distance+0.5) - 0.5
	}, func(y float64) float64 {
		logMass := float64(y*logRate) - rate - logFactorial(y)
		direct, folded := math.Abs(y-middle)-0.5, middle+y+0.5
		return float64(peak * (exp(-direct/scale-logMass) + exp(-folded/scale-logMass)))
	}}
}

// octaves is how many powers of two a small word may be below 2⁶⁴. That reaches 4·10⁻¹⁵.
const octaves = 48

// smallWord draws a word whose number of leading zeros is uniform.
func smallWord(s *source) uint64 { return (s.Uint64() | 1<<63) >> s.IntN(octaves) }

// smallWordRatio returns a word's chance under [smallWord], over its uniform chance.
func smallWordRatio(word uint64) float64 {
	zeros := bits.LeadingZeros64(word)
	if zeros >= octaves {
		return 0
	}
	return float64(int64(2)<<zeros) / octaves
}
