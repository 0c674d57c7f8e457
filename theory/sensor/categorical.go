package sensor

import (
	"fmt"
	"math"

	"github.com/chernoff/chernoff/theory/portable"
)

// sumTolerance allows for probabilities that were written to six places.
const sumTolerance = 1e-5

var categoricalFamily = Family{
	Name:       "categorical",
	Parameters: []Parameter{{Name: "p"}},
	PerSymbol:  true,
	New: func(values []float64) Distribution {
		if (Categorical{P: values}).Validate() != nil {
			return Categorical{P: values} // so that the error quotes what was written
		}
		return Categorical{P: normalised(values)}
	},
}

// Categorical observes symbol k, counted from 1, with probability P[k−1].
type Categorical struct{ P []float64 }

// Validate implements [Distribution].
func (c Categorical) Validate() error {
	for k, p := range c.P {
		if err := (Bernoulli{P: p}).Validate(); err != nil {
			return fmt.Errorf("symbol %d: %w", k+1, err)
		}
	}
	if total := sum(c.P); math.Abs(total-1) > sumTolerance {
		return fmt.Errorf("p sums to %.9g over the symbols; make it sum to 1", total)
	}
	return nil
}

// Divergence returns Σ p·log(p/q).
func (c Categorical) Divergence(other Distribution) float64 {
	q, total := other.(Categorical).P, 0.0
	if len(q) != len(c.P) {
		return math.Inf(1)
	}
	for k, p := range c.P {
		total += divergenceTerm(p, q[k])
	}
	return total
}

// LogLikelihood implements [Distribution].
func (c Categorical) LogLikelihood(y float64) float64 { return portable.Log(c.P[int(y)-1]) }

// Masses implements [Discrete].
func (c Categorical) Masses() (int, []float64) { return 1, c.P }
