package study

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/experiments"
)

// priorRounding is how far from 1 a prior may sum, so that 0.33,0.33,0.33 will do.
const priorRounding = 0.011

// SetPrior weights the truths in every pool that holds several. It returns a
// warning if the prior gives weight to a truth that the study lacks.
func (s *Totals) SetPrior(prior []float64) (warnings []string, err error) {
	refuse := func(format string, args ...any) ([]string, error) {
		return nil, &experiments.Error{Problem: fmt.Sprintf(format, args...)}
	}
	sum := 0.0
	for _, p := range prior {
		if sum += p; !(p >= 0 && p <= 1) {
			return refuse("the prior has %v; give a probability from 0 to 1 for each truth, as in 0.9,0.05,0.05", p)
		}
	}
	if math.Abs(sum-1) > priorRounding {
		return refuse("the prior sums to %.4g; give probabilities that sum to 1, as in 0.9,0.05,0.05", sum)
	}
	switch sizes := By(s.Cells, (*Cell).Hypotheses); {
	case len(sizes) > 1:
		return refuse("one prior cannot serve models of %d and %d hypotheses; choose one with --where model=NAME",
			sizes[0].Value, sizes[1].Value)
	case len(sizes) == 1 && sizes[0].Value != len(prior):
		return refuse("the prior has %d probabilities, and the model %d hypotheses; give one for each",
			len(prior), sizes[0].Value)
	case !slices.ContainsFunc(s.Cells, func(c *Cell) bool { return prior[c.Truth-1] > 0 }):
		return refuse("the prior gives no weight to any truth that is here; change it, or simulate the other truths")
	}
	for k, p := range prior {
		if p > 0 && !slices.ContainsFunc(s.Cells, func(c *Cell) bool { return c.Truth == k+1 }) {
			warnings = append(warnings, fmt.Sprintf(
				"the prior gives %v to truth %d, which is not here; the other truths share its weight", p, k+1))
		}
	}
	for _, c := range s.Cells {
		c.Prior = prior[c.Truth-1]
	}
	return warnings, nil
}

// weigher returns how much each cell counts in this pool: by its prior, unless
// all are of one truth.
func (cs Cells) weigher() func(*Cell) float64 {
	if slices.ContainsFunc(cs, func(c *Cell) bool { return c.Truth != cs[0].Truth }) {
		return func(c *Cell) float64 { return c.Prior }
	}
	return func(*Cell) float64 { return 1 }
}

// WithWeight leaves out the truths to which the prior gives nothing.
func (cs Cells) WithWeight() Cells {
	weight := cs.weigher()
	return cs.Where(func(c *Cell) bool { return weight(c) > 0 })
}

// counting returns the cells that a pool's estimates rest on.
func (cs Cells) counting() Cells { return cs.WithWeight().WithTrials() }

// DescribeTruths says which truths a mean over the cells is for, as in "truth 2 only" or
// "truths weighted 0.9, 0.1". It is empty for the plain mean over all of them.
func (cs Cells) DescribeTruths() string {
	var truths, weights, parts []string
	for _, truth := range cs.ByTruth() {
		truths = append(truths, strconv.Itoa(truth.Value))
		weights = append(weights, strconv.FormatFloat(truth.Cells[0].Prior, 'g', 4, 64))
	}
	switch lacking := slices.ContainsFunc(cs, func(c *Cell) bool { return c.Hypotheses() > len(truths) }); {
	case lacking && len(truths) == 1:
		parts = append(parts, "truth "+truths[0]+" only")
	case lacking:
		parts = append(parts, "truths "+strings.Join(truths, ", ")+" only")
	}
	if slices.ContainsFunc(cs, func(c *Cell) bool { return c.Prior != cs[0].Prior }) {
		parts = append(parts, "truths weighted "+strings.Join(weights, ", "))
	}
	return strings.Join(parts, ", ")
}
