package sensor

import (
	"fmt"
	"math"

	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/random"
)

var gaussianFamily = Family{
	Name:       "gaussian",
	Parameters: []Parameter{{Name: "mean"}, {Name: "sd", Optional: true, Default: 1}},
	New:        func(values []float64) Distribution { return Gaussian{Mean: values[0], SD: values[1]} },
	Amplify: func(values, noise []float64, gain float64) []float64 { // the mean is an amplitude, and the variance a power
		variance := amplified(float64(values[1]*values[1]), float64(noise[1]*noise[1]), gain)
		return []float64{amplified(values[0], noise[0], math.Sqrt(gain)), math.Sqrt(max(variance, 0))}
	},
}

// Gaussian is the normal distribution.
type Gaussian struct{ Mean, SD float64 }

// Validate implements [Distribution].
func (g Gaussian) Validate() error {
	switch {
	case !(math.Abs(g.Mean) <= 1e100):
		return fmt.Errorf("mean = %v is out of range; give a number of size at most 1e100", g.Mean)
	case !(g.SD >= 1e-100 && g.SD <= 1e100):
		return fmt.Errorf("sd = %v is out of range; give a positive number, from 1e-100 to 1e100", g.SD)
	case math.Abs(g.Mean) > 1e12*g.SD:
		return fmt.Errorf("sd = %v is lost in rounding beside mean = %v; subtract a common offset from the means",
			g.SD, g.Mean)
	}
	return nil
}

// Divergence returns (r − 1 − log r + z²)/2, where r is the ratio of the
// variances and z the distance of the means in the other's deviations.
func (g Gaussian) Divergence(other Distribution) float64 {
	o := other.(Gaussian)
	ratio, z := g.SD/o.SD, (g.Mean-o.Mean)/o.SD
	return float64((divergenceTerm(1, float64(ratio*ratio)) + float64(z*z)) / 2)
}

// LogLikelihood implements [Distribution].
func (g Gaussian) LogLikelihood(y float64) float64 {
	z := (y - g.Mean) / g.SD
	return -float64(z*z/2) - portable.Log(g.SD)
}

// Sample uses Marsaglia's polar method on the two halves of a random word.
func (g Gaussian) Sample(stream *random.Stream) float64 {
	for {
		word := stream.Uint64()
		a, b := float64(int32(word)|1)*0x1p-31, float64(int32(word>>32)|1)*0x1p-31
		if square := float64(a*a) + float64(b*b); square < 1 {
			return g.Mean + float64(g.SD*a*math.Sqrt(-2*portable.Log(square)/square))
		}
	}
}

// Range implements [Continuous]. Sample's point is at least 2⁻³¹ from the
// origin, which keeps it within √(124 log 2) < 9.3 deviations.
func (g Gaussian) Range() (low, high float64) {
	reach := float64(9.3 * g.SD)
	return g.Mean - reach, g.Mean + reach
}
