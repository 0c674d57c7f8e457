package sensor

import (
	"fmt"

	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/random"
)

var bernoulliFamily = Family{
	Name:       "bernoulli",
	Parameters: []Parameter{{Name: "p"}},
	New:        func(values []float64) Distribution { return Bernoulli{P: values[0]} },
}

// Bernoulli observes 1 with probability P, and otherwise 0.
type Bernoulli struct{ P float64 }

// Validate implements [Distribution].
func (b Bernoulli) Validate() error {
	if !(b.P >= 0 && b.P <= 1) {
		return fmt.Errorf("p = %v is not a probability; give a number between 0 and 1", b.P)
	}
	return nil
}

// Divergence returns p·log(p/q) + (1−p)·log((1−p)/(1−q)).
func (b Bernoulli) Divergence(other Distribution) float64 {
	q := other.(Bernoulli).P
	return divergenceTerm(b.P, q) + divergenceTerm(1-b.P, 1-q)
}

// LogLikelihood implements [Distribution].
func (b Bernoulli) LogLikelihood(y float64) float64 {
	if y == 1 {
		return portable.Log(b.P)
	}
	return portable.Log1p(-b.P)
}

// Masses implements [Discrete].
func (b Bernoulli) Masses() (int, []float64) { return 0, []float64{1 - b.P, b.P} }

// Bands draws a sensor of the paper's numerical section, indexed
// [hypothesis][action]. Each p is uniform on its hypothesis's share of (0,1),
// and is then moved to ½ + contrast·(p − ½).
func Bands(hypotheses, actions int, contrast float64, stream *random.Stream) [][]Distribution {
	table := make([][]Distribution, hypotheses)
	for i := range table {
		table[i] = make([]Distribution, actions)
		for u := range table[i] {
			p := (float64(i) + stream.Float64()) / float64(hypotheses)
			table[i][u] = Bernoulli{P: 0.5 + float64(contrast*(p-0.5))}
		}
	}
	return table
}
