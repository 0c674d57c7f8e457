package study

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
)

// Cell is the statistics of one cell's stored trials.
type Cell struct {
	*results.Cell
	// A trial fails if it is truncated or decides wrongly.
	Truncated, Wrong int64
	failedSteps      float64 // the sum of N over the trials that fail
	// takenFor counts the wrong decisions by what was decided.
	takenFor map[int64]int64

	batchSums                          batchSums
	histogram                          []bin
	Powers                             [3]stats.Moments // of N, N² and N³
	init, test, halt, AfterInit        stats.Moments
	observations, ChannelUses, numbers stats.Moments
	AllTruths                          Cells // those that differ at most in the truth
	// Weighted is the error rate from the other truths' trials, if there are any.
	Weighted *stats.Weighted
	// unseenShare adds up, over the wrong decisions whose weights have a heavy
	// tail, the share of trials that could have gone unseen.
	unseenShare float64
	Bounds      []theory.Bound
	// Prior is the weight of the cell's truth in a pool of several.
	Prior float64
	// Labels has what to print in place of a name. All cells share it.
	Labels map[string]string

	tally // only while reading
}

// bin is a value of N and how often it came.
type bin struct{ steps, count int64 }

// Hypotheses returns the M of the cell's model.
func (c *Cell) Hypotheses() int { return c.Experiment.ModelOf(&c.Axes).Hypotheses }

// HypothesisNames returns what the user's files call a cell's hypotheses, or else their numbers.
func (c *Cell) HypothesisNames() (names []string) {
	given := c.Experiment.Spec.Names
	at := slices.IndexFunc(given, func(n experiments.Names) bool {
		return n.Kind == "hypothesis" && n.Model == c.Model
	})
	if at >= 0 && len(given[at].Labels) == c.Hypotheses() {
		return given[at].Labels
	}
	for k := range c.Hypotheses() {
		names = append(names, strconv.Itoa(k+1))
	}
	return names
}

// Threshold returns the lead over the cell's truth that a wrong decision needs: kx
// under hypothesis 1, and x under the others.
func (c *Cell) Threshold() float64 {
	if c.Truth == 1 {
		return c.K() * c.LogInvCost
	}
	return c.LogInvCost
}

// Mismatched reports whether the observations come from another model than the test assumes.
func (c *Cell) Mismatched() bool { return c.Experiment.ModelOf(&c.Axes).Actual != nil }

// Failures counts the trials that are truncated or decide wrongly.
func (c *Cell) Failures() int64 { return c.Truncated + c.Wrong }

func (c *Cell) errorCost() float64 { return c.Experiment.Spec.ErrorCost[c.Truth-1] }

// A Measure estimates something from one cell.
type Measure func(*Cell) Estimate

// MeanSteps is the mean of N.
func MeanSteps(c *Cell) Estimate { return c.Powers[0].Mean() }

// MeanInitSteps is the mean length of the initialization.
func MeanInitSteps(c *Cell) Estimate { return c.init.Mean() }

// MeanTestSteps is the mean length of the test.
func MeanTestSteps(c *Cell) Estimate { return c.test.Mean() }

// MeanHaltSteps is the mean time that the halt takes to spread.
func MeanHaltSteps(c *Cell) Estimate { return c.halt.Mean() }

// ObservationsPerSensor is the mean number of probes that a sensor makes.
func ObservationsPerSensor(c *Cell) Estimate {
	return c.observations.Mean().Scale(1 / float64(c.Sensors))
}

// MeanChannelUses is the mean number of packets for each sensor.
func MeanChannelUses(c *Cell) Estimate { return c.ChannelUses.Mean() }

// MeanNumbers is the mean count of numbers sent for each sensor.
func MeanNumbers(c *Cell) Estimate { return c.numbers.Mean() }

// ErrorRate is the share of trials that fail.
func ErrorRate(c *Cell) Estimate {
	n := float64(c.Stored)
	p := float64(c.Failures()) / n
	return Estimate{Value: p, SE: math.Sqrt(p * (1 - p) / (n - 1)), DF: n - 1}
}

// countedRisk returns the mean of time·N + failure·1{the trial fails}.
func (c *Cell) countedRisk(time, failure float64) Estimate {
	steps := MeanSteps(c).Scale(time)
	if c.Failures() == 0 || failure == 0 {
		return steps
	}
	n, rate := float64(c.Stored), ErrorRate(c)
	covariance := (c.failedSteps/n - c.Powers[0].Sum/n*rate.Value) / (n - 1)
	rate = rate.Scale(failure)
	variance := steps.SE*steps.SE + rate.SE*rate.SE + 2*time*failure*covariance
	return Estimate{Value: steps.Value + rate.Value, SE: math.Sqrt(max(variance, 0)), DF: n - 1}
}

// LoadBounds gives every cell its bounds, once. A cell whose thresholds are still to be
// found has no trials, and gets the bounds of a guess.
func (s *Totals) LoadBounds(ctx context.Context) (err error) {
	for _, c := range s.Cells {
		if c.Bounds == nil {
			if c.Bounds, err = c.Experiment.Bounds(new(c.Guess())); err != nil || ctx.Err() != nil {
				return cmp.Or(err, ctx.Err())
			}
		}
	}
	return nil
}

// Bound returns a cell's bound, which has a NaN value if there is none.
func (c *Cell) Bound(name string, form theory.Form) *theory.Bound {
	at := slices.IndexFunc(c.Bounds, func(b theory.Bound) bool { return b.Name == name && b.Form == form })
	if at < 0 {
		return &theory.Bound{Value: math.NaN()}
	}
	return &c.Bounds[at]
}

// UpperBound returns a cell's first upper bound on the mean of a quantity, in
// the corrected form if that is asked for and exists. It is nil if there is none.
func (c *Cell) UpperBound(quantity theory.Quantity, corrected bool) *theory.Bound {
	at := slices.IndexFunc(c.Bounds, func(b theory.Bound) bool { return b.Quantity == quantity && b.Side == theory.AtMost })
	if at < 0 {
		return nil
	}
	if mended := c.Bound(c.Bounds[at].Name, theory.Corrected); corrected && mended.Name != "" {
		return mended
	}
	return &c.Bounds[at]
}

// BoundMeasure returns the bound on steps, or on risk/c. It is NaN where the
// Bound does not apply, so such a point is never drawn.
func BoundMeasure(quantity theory.Quantity, corrected bool) Measure {
	return func(c *Cell) Estimate {
		switch b := c.UpperBound(quantity, corrected); {
		case b == nil || !b.Applies:
			return stats.Unknown()
		case quantity == theory.Risk:
			return stats.Exact(b.PerCost)
		default:
			return stats.Exact(b.Value)
		}
	}
}
