package sensor

import (
	"fmt"

	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/random"
)

var exponentialFamily = Family{
	Name:       "exponential",
	Parameters: []Parameter{{Name: "mean"}},
	New:        func(values []float64) Distribution { return Exponential{Mean: values[0]} },
	Amplify:    amplifyPower,
}

// Exponential is the law of the energy in one sample of complex Gaussian noise.
type Exponential struct{ Mean float64 }

// Validate implements [Distribution].
func (e Exponential) Validate() error {
	if !(e.Mean >= 1e-100 && e.Mean <= 1e100) {
		return fmt.Errorf("mean = %v is out of range; give a positive number, from 1e-100 to 1e100", e.Mean)
	}
	return nil
}

// Divergence returns r − 1 − log r, where r is the ratio of the means.
func (e Exponential) Divergence(other Distribution) float64 {
	return divergenceTerm(1, e.Mean/other.(Exponential).Mean)
}

// LogLikelihood implements [Distribution].
func (e Exponential) LogLikelihood(y float64) float64 { return -y/e.Mean - portable.Log(e.Mean) }

// Sample inverts the distribution function.
func (e Exponential) Sample(stream *random.Stream) float64 {
	return float64(-e.Mean * portable.Log(stream.Float64()))
}

// Range implements [Continuous]. Sample's uniform number is at least 2⁻⁵³.
func (e Exponential) Range() (low, high float64) { return 0, 37 * e.Mean }
