package study

import (
	"math"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
)

// Cell is the statistics of one cell's stored trials.
type Cell struct {
	*results.Cell
	// A trial fails if it is truncated or decides wrongly.
	Truncated, Wrong int64
	failedSteps      float64 // the sum of N over the trials that fail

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

	tally // only while reading
}

// bin is a value of N and how often it came.
type bin struct{ steps, count int64 }

// Hypotheses returns the M of the cell's model.
func (c *Cell) Hypotheses() int { return c.Experiment.ModelOf(&c.Axes).Hypotheses }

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
