// Package predict approximates the mean time of a test at an ordinary cost, where
// the theorems, which are limits, can be a hundred times too low. It simulates
// nothing. The result is never a bound: docs/accuracy.md gives its measured accuracy,
// and where it fails.
//
// # Method
//
// Take the evidence against one rival as a Brownian motion that must reach a threshold γ. Its drift δ and
// deviation σ are those of one step while the truth leads, and the time to reach a level has the inverse
// Gaussian law. A walk in whole steps overshoots the level, and 0.583σ is the usual correction for that.
// If F(n) is the chance that the test is over by step n, the mean probing time is Σₙ (1 − F(n)).
// Below, x is |log c|, and h is the height of relay's tree.
//
//	Protocol           F(n) is the chance that                                     Added steps
//	sct, central       the total has reached x + 0.583σ against every rival
//	relay              the same holds for what has reached the root                3h
//	dct, pairwise      every sensor has reached γ + 0.583σ, and none is below −γ   3
//	dct, simultaneous  every sensor is above γ                                     3
//	cct                every sensor is above γ                                     L + 2, and the initialization
//	belief             the total is above x by as much as the worst node lags      L + 2
//
// For a total, the factor tanh(x/2), with that same shift, allows for wrong decisions. The lag in belief comes
// from the eigenvalues of the weights W. Four more effects are large enough to need a term.
//
//   - The search under wrong leaders. On average a log-likelihood ratio falls one nat below 0 before it rises
//     for good. So if a wrong leader's actions gain δ′ a step against it, it leads for about 1/δ′ steps. Those
//     steps gain less against the other rivals, and the time is lengthened to make up for it.
//   - Rivals are correlated. The same observations count against all of them, so each adds to the time only as
//     far as it differs from the hardest one. Different sensors are independent.
//   - Agreement can be lost again. The slowest sensor may cross its threshold and fall back. Once the others are
//     ready, any such crossing ends the test. The arcsine law gives the share of crossings that come late enough.
//   - CCT's initialization. The capabilities are averaged until only the slowest mode of W is left. That mode
//     shrinks by the spectral radius in each round, until it is within c/L².
//
// For the policy explore, the share of uniform actions is taken as fixed, at its mean over the predicted time.
// With short packets of C numbers, set-up steps are multiplied by ⌈M/C⌉. No constant was fitted.
//
// A prediction's last digits may differ between processors, so it must never feed a record.
// Shards are split by its first digits, so no choice in it may hang on the last.
package predict

import (
	"cmp"
	"math"

	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Setting is a test on reliable links that carry real numbers.
type Setting struct {
	// Protocol is the name of a built-in protocol.
	Protocol string
	Model    *sensor.Model
	Strategy *sensor.Strategy
	// Weights is needed only by a protocol on a graph.
	Weights *network.Weights
	// Truth counts from 0.
	Truth int
	// LogInvCost is x = |log c|.
	LogInvCost float64
	// Asymmetry multiplies each threshold against hypothesis 0. 0 means 1.
	Asymmetry float64
	// Simultaneous selects DCT's second fusion rule.
	Simultaneous bool
	// Explore says that a sensor's t-th action is uniform with probability 1/√t.
	Explore bool
	// Packets is the number of steps in which a vector crosses a link; 0 means 1.
	Packets int
}

// Time is a mean number of steps, in three phases.
type Time struct {
	// Setup comes before the first probe, and Halt after the first decision.
	Setup, Probing, Halt float64
}

// Steps returns the whole time, E[N].
func (t Time) Steps() float64 { return t.Setup + t.Probing + t.Halt }

// Time returns the predicted time, and whether the protocol has a prediction.
func (s Setting) Time() (Time, bool) {
	scheme, builtIn := theory.SchemeNamed(s.Protocol)
	if !builtIn {
		return Time{}, false
	}
	return s.TimeLike(scheme), true
}

// TimeLike is [Setting.Time] for any scheme, whatever the setting's protocol. One that is
// written as nodes gets only a rough guess: the time of the centralised test if it pools
// its evidence, and otherwise that of DCT.
func (s Setting) TimeLike(scheme theory.Scheme) Time {
	predictor := predictorOf(scheme)
	s.Packets, s.Asymmetry = max(s.Packets, 1), cmp.Or(s.Asymmetry, 1)
	if !s.Explore {
		return predictor(&probes{Setting: s})
	}
	// Of n probes, about 2√n − 1 are uniform. The time and that share settle together.
	time := predictor(&probes{Setting: s, uniform: 1})
	for range 4 {
		n := max(time.Probing, 1)
		time = predictor(&probes{Setting: s, uniform: (2*math.Sqrt(n) - 1) / n})
	}
	return time
}

func predictorOf(scheme theory.Scheme) func(*probes) Time {
	switch {
	case scheme.Stops == theory.OnAverages:
		return (*probes).belief
	case scheme.Stops == theory.OnTotal && scheme.OnGraph:
		return (*probes).relay
	case scheme.Stops == theory.OnTotal || scheme.Pooled:
		return (*probes).central
	case scheme.Consensus:
		return (*probes).cct
	case scheme.NeedsDrift:
		return (*probes).pairwise
	}
	return (*probes).dct
}
