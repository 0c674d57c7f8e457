// Package search finds the thresholds at which a test has the errors that are asked for. It does no I/O, and knows
// the test only through two functions: one estimates an error, and the other plays a few trials.
//
// An estimate costs as much as tens of thousands of trials, so the search makes few. The log of an error is nearly
// a straight line in its threshold. Rough estimates learn that line's slope, and come near the target. One precise
// estimate there usually suffices, since the line leads the rest of the way. With two targets, x is set by the miss
// and kx by the false alarm, in turn, until neither moves.
//
// What estimates cannot show cheaply is read from trials, which have the same random numbers at every threshold:
// whether the test heeds k at all, whether its error falls in steps, and how its time grows with each threshold.
//
// The result is the same on every processor.
package search

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/portable"
)

// Version numbers the way in which [Find] turns estimates into thresholds. It changes whenever any would.
const Version = 1

// Point has the thresholds x and kx.
type Point [2]float64

// Estimate is the natural logarithm of an error, and its standard error.
type Estimate struct{ Log, SE float64 }

// Trial is what the search reads of a trial.
type Trial struct {
	Steps int64
	// Decision is negative if the trial was cut off.
	Decision int
	// Evidence is the log-likelihood ratio of hypothesis 2 against hypothesis 1, over all probes.
	Evidence float64
}

// Problem is a test and the errors that it should have. Truths count from 0.
type Problem struct {
	// Error is the target for the mean of the truths' errors. If it is 0, the other two are the targets.
	Error, FalseAlarm, Miss float64
	Hypotheses              int
	// RelativeError is that of the precise estimates.
	RelativeError float64
	// SampleExponent is B for a test that makes ⌈(√x + √(kx))²/4B⌉ probes whatever it sees, and otherwise 0.
	SampleExponent float64

	// Estimate gives an estimate that is independent of all before. A rough one may miss the relative error.
	// If there is none, the error is an [estimator.Reason].
	Estimate func(at Point, truth int, relativeError float64, rough bool) (Estimate, error)
	// Play gives the first so many trials.
	Play func(at Point, truth, trials int) ([]Trial, error)
}

// search is the state of one call of [Find].
type search struct {
	Problem
	at    Point
	found results.Thresholds
	// shares has each truth's part of the error that it belongs to, as last measured.
	shares  []float64
	samples map[sampleKey][]Trial
	// err is the first failure. After it nothing is estimated or played, and every loop ends.
	err error
}

// errUnsettled ends a search that has reached one of its limits.
var errUnsettled = errors.New("the search does not settle")

// Find returns the thresholds, or else the last that it tried and the reason. An error comes from one of the
// problem's functions.
func Find(problem Problem) (*results.Thresholds, error) {
	s := &search{Problem: problem, shares: slices.Repeat([]float64{1}, problem.Hypotheses), samples: map[sampleKey][]Trial{}}
	s.found = results.Thresholds{
		Outcome: results.Found, TimeShifts: make([][2]float64, s.Hypotheses), RelativeError: s.RelativeError, Version: Version,
	}
	s.RelativeError = min(s.RelativeError, estimator.WidestError)
	if s.SampleExponent > 0 {
		s.findSample()
	} else {
		s.findThresholds()
	}
	reason, gaveUp := errors.AsType[estimator.Reason](s.err)
	switch {
	case gaveUp:
		s.found.Outcome, s.found.Reason = results.NoEstimate, reason
	case errors.Is(s.err, errUnsettled):
		s.found.Outcome = results.Unsettled
	case s.err != nil:
		return nil, s.err
	}
	s.found.LogInvCost, s.found.Asymmetry = s.at[0], s.at[1]/s.at[0]
	return &s.found, nil
}

// goal is a target for the mean error under the truths from first up to, but not including, end.
type goal struct {
	name       string
	logTarget  float64
	first, end int
}

// goals returns the mean error alone, or the miss and then the false alarm.
func (p *Problem) goals() []goal {
	if p.Error > 0 {
		return []goal{{"error", portable.Log(p.Error), 0, p.Hypotheses}}
	}
	return []goal{{"miss", portable.Log(p.Miss), 1, p.Hypotheses}, {"false alarm", portable.Log(p.FalseAlarm), 0, 1}}
}

// findThresholds serves every test that stops on the evidence.
func (s *search) findThresholds() {
	goals := s.goals()
	var lines []*line
	s.found.Single = len(goals) == 2 && s.ignoresAsymmetry()
	if len(goals) == 1 || s.found.Single {
		lines = []*line{s.newLine(goals, 0, 1)}
	} else {
		lines = []*line{s.newLine(goals[:1], 0), s.newLine(goals[1:], 1)}
	}
	for _, rough := range []bool{true, false} {
		for measured := true; measured && s.err == nil; {
			measured = false
			for _, l := range lines {
				measured = l.settle(rough) || measured
			}
		}
	}
	for j, l := range lines {
		if l.floor != nil && s.err == nil {
			s.found.Outcome, s.found.FloorOf = results.Floor, l.floor.goal.name
			s.found.LogFloor = l.floor.goal.logTarget + l.floor.excess
		}
		s.found.Slack[j], s.found.SE[j] = l.slack, l.se
		s.found.Stepped = s.found.Stepped || l.stepped
	}
	for j, l := range lines {
		if s.found.Outcome == results.Found && l.se > 0 {
			l.measureTimeShifts(j)
		}
	}
}

const (
	// noError stands for the logarithm of an error that is 0, or too small to estimate.
	noError = -1000
	// minorShare is the part of a mean error below which a rough estimate of a truth's error is precise enough.
	minorShare = 0.05
)

// measure estimates a goal's error at the present thresholds.
func (s *search) measure(g goal, rough bool) Estimate {
	// Independent errors of n equal parts make one that is √n times smaller, relatively.
	shares, squares := s.shares[g.first:g.end], 0.0
	for _, share := range shares {
		squares += square(share)
	}
	precision := min(s.RelativeError/math.Sqrt(min(squares, 1)), estimator.WidestError)
	if rough {
		precision = estimator.WidestError
	}
	parts, largest := make([]Estimate, len(shares)), float64(noError)
	for k := range parts {
		parts[k] = s.estimate(g.first+k, precision, rough || shares[k] < minorShare)
		largest = max(largest, parts[k].Log)
	}
	sum, variance := 0.0, 0.0
	for k, part := range parts {
		shares[k] = portable.Exp(max(part.Log-largest, -100))
		sum += shares[k]
	}
	for k, part := range parts {
		shares[k] /= sum
		variance += square(shares[k] * part.SE)
	}
	const leastSE = 0.01 // of an estimate whose repeats all agree
	return Estimate{largest + portable.Log(sum/float64(len(parts))), max(math.Sqrt(variance), leastSE)}
}

func (s *search) estimate(truth int, precision float64, rough bool) Estimate {
	if s.err != nil {
		return Estimate{}
	}
	found, err := s.Estimate(s.at, truth, precision, rough)
	if errors.Is(err, estimator.TooSmall) || errors.Is(err, estimator.NoWrongDecision) && s.decides(truth) {
		return Estimate{Log: noError}
	}
	if err != nil {
		s.err = cmp.Or(s.err, err)
		return Estimate{}
	}
	return found
}

// square and half round their products, so that no processor fuses them with a sum.
func square(x float64) float64 { return float64(x * x) }
func half(x float64) float64   { return float64(x / 2) }

// hypot is the same on every processor, unlike [math.Hypot].
func hypot(x, y float64) float64 { return math.Sqrt(square(x) + square(y)) }
