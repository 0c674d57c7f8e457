package sensor

import (
	"fmt"
	"slices"

	"github.com/chernoff/chernoff/theory/portable"
)

// maxRate keeps a Poisson table below 20,000 outcomes.
const maxRate = 1e6

var poissonFamily = Family{
	Name:       "poisson",
	Parameters: []Parameter{{Name: "rate"}},
	New:        func(values []float64) Distribution { return Poisson{Rate: values[0]} },
	Amplify:    amplifyPower,
}

// Poisson observes a count with mean Rate.
type Poisson struct{ Rate float64 }

// Validate implements [Distribution].
func (p Poisson) Validate() error {
	if !(p.Rate > 0 && p.Rate <= maxRate) {
		return fmt.Errorf("rate = %v is out of range; give a number above 0 and at most %g", p.Rate, maxRate)
	}
	return nil
}

// Divergence returns λ·log(λ/μ) − λ + μ.
func (p Poisson) Divergence(other Distribution) float64 {
	return divergenceTerm(p.Rate, other.(Poisson).Rate)
}

// LogLikelihood returns y·log λ − λ.
func (p Poisson) LogLikelihood(y float64) float64 {
	return float64(y*portable.Log(p.Rate)) - p.Rate
}

// Masses walks out from the mode by P(k+1) = P(k)·λ/(k+1), and leaves out the
// counts that are 2⁵⁶ times rarer than the mode.
func (p Poisson) Masses() (int, []float64) {
	const negligible = 0x1p-56
	mode := int(p.Rate)
	first, masses := mode, []float64{1}
	for mass := 1.0; first > 0 && mass > negligible; first-- {
		mass = mass * float64(first) / p.Rate
		masses = append(masses, mass)
	}
	slices.Reverse(masses)
	for count, mass := mode+1, 1.0; mass > negligible; count++ {
		mass = mass * p.Rate / float64(count)
		masses = append(masses, mass)
	}
	return first, normalised(masses)
}
