// Package forecast guesses the work that cells will take, and warns of those whose trials
// are unlikely to finish.
package forecast

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/predict"
)

// Workload is a rough guess at a cell's trials. It balances shards, measures
// progress and warns; it never enters a result.
type Workload struct {
	// steps is a trial's length if nothing cuts it off, and probing is how many of
	// its steps have probes before max_steps does.
	steps, probing float64
	// deciding is probing without the trials that stall, which an error estimate does not follow.
	deciding float64
	// foreseen is false if steps is only that of a like protocol or policy.
	foreseen   bool
	continuous bool // the sensors are
	hypotheses int
	// threshold is about the largest that any one set of scores must reach.
	threshold float64
	// The nanoseconds of each trial, of the cell, and of what it shares with its
	// siblings. They do not depend on the processor, since shards must split alike.
	TrialNS, CellNS, SetupNS float64
	// kernelNS is the part of TrialNS that does depend on it in truth.
	kernelNS float64
}

// Of returns the workload of a cell.
func Of(experiment *experiments.Experiment, axes *experiments.Axes) (Workload, error) {
	setting, err := experiment.Predictable(axes)
	if err != nil {
		return Workload{}, err
	}
	dissenters, err := experiment.Dissenters(axes)
	if err != nil {
		return Workload{}, err
	}
	time, limit := timeOnLinks(setting, axes), float64(experiment.Spec.MaxSteps)
	foreseen := !axes.Scheme().Declared && slices.Contains(followLeader, axes.Policy)
	if rule := axes.Scheme().Stops; rule == theory.OnCount || rule == theory.OnReports {
		time, foreseen = timeOfBaseline(setting, axes)
	}
	w := Workload{
		steps: time.Steps(), foreseen: foreseen,
		hypotheses: setting.Model.Hypotheses(), threshold: largestThreshold(setting, axes),
	}
	stalled := 0.0 // the share of trials that run to max_steps
	for _, dissenter := range dissenters {
		if dissenter.OnceLeading { // as it does at first, in one trial of M
			stalled += (1 - stalled) / float64(setting.Model.Hypotheses())
		} else {
			stalled = 1
		}
	}
	left := max(limit-time.Setup, 0)
	w.deciding = min(time.Probing, left)
	w.probing = stalled*left + (1-stalled)*w.deciding
	w.price(setting, axes, min(time.Setup, limit))
	return w, nil
}

// Coarsely keeps five bits of a cost, so that every machine has the same number. Adding π
// moves a cost that is a round number off the edge between two roundings.
func Coarsely(nanoseconds float64) float64 {
	mantissa, exponent := math.Frexp(nanoseconds + math.Pi)
	return math.Ldexp(math.Round(32*mantissa), exponent)
}

// largestThreshold takes sensors that decide alone to share |log c| by their capabilities.
func largestThreshold(setting predict.Setting, axes *experiments.Axes) float64 {
	if axes.Scheme().Pooled {
		return axes.LogInvCost
	}
	most, total := 0.0, 0.0
	for _, capability := range setting.Strategy.Capability {
		most, total = max(most, capability[setting.Truth]), total+capability[setting.Truth]
	}
	if !(total > 0) {
		return axes.LogInvCost
	}
	return axes.LogInvCost * most / total
}

// timeOfBaseline is exact for fixed. The centre of triggered hears of evidence late, which
// is like a threshold that is higher by a quarter of delta for each sensor.
func timeOfBaseline(setting predict.Setting, axes *experiments.Axes) (_ predict.Time, exact bool) {
	if axes.Scheme().Stops == theory.OnCount {
		probes, err := theory.FixedSampleSize(setting.Model, setting.LogInvCost)
		return predict.Time{Probing: min(probes, math.MaxFloat64), Halt: 1}, err == nil
	}
	delta, _ := axes.Parameters.Value("delta")
	setting.LogInvCost += delta * float64(axes.Sensors) / 4
	return timeOnLinks(setting, axes), false
}

// followLeader lists the policies whose actions the prediction knows.
var followLeader = []string{"", experiments.PolicyChernoff, experiments.PolicyUniform, experiments.PolicyExplore}

// timeOnLinks is the predicted time, roughly adjusted for bits and erasures. A
// user's protocol is taken for a built-in one.
func timeOnLinks(setting predict.Setting, axes *experiments.Axes) predict.Time {
	scheme := axes.Scheme()
	time := setting.TimeLike(scheme)
	sensors, delivery := float64(axes.Sensors), 1/(1-axes.Erasure)
	if scheme.Consensus && axes.Bits > 0 {
		// The consensus ends once the estimates are within a level.
		levels := axes.Channel().LevelBits(scheme, axes.Sensors, setting.Model.Hypotheses())
		time.Setup = min(time.Setup, sensors+2-math.Ln2*float64(levels)/math.Log(setting.Weights.SpectralRadius()))
	}
	time.Setup, time.Halt = time.Setup*delivery, time.Halt*delivery
	if scheme.Consensus {
		time.Probing += (sensors + 2) * (delivery - 1)
	} else if setting.Simultaneous {
		time.Probing += math.Pow(delivery, sensors) - 1 // until all links are up at once
	}
	if !(time.Steps() < math.Inf(1)) {
		return predict.Time{Probing: math.MaxFloat64}
	}
	return time
}
