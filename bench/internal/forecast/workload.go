// Package forecast says how long a run will take, and warns of cells whose trials are unlikely to finish.
//
// It has two parts. A [Workload] gives nominal times, from the predicted steps and a few round weights. They
// are the same on every machine, so shards can divide the work by them, but they are only good enough to compare
// cells. [Pilot] then times a sample of the real work, to turn them into this machine's times.
package forecast

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/predict"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Nominal nanoseconds. Only their proportions matter.
const (
	nsPerProbe = 3
	// nsPerSlowProbe is for a probe that no kernel makes, or that comes with messages in every step.
	nsPerSlowProbe     = 30
	nsPerEstimateProbe = 80
	nsPerTrial         = 500
	nsPerTable         = 10_000 // of one sensor under one hypothesis
)

// Workload is a rough guess at a cell's trials. It never enters a result.
type Workload struct {
	// Steps is a trial's length if nothing cuts it off, and SetupSteps those of them before any probe.
	Steps, SetupSteps float64
	// Probes counts those of a trial that decides.
	Probes float64
	// TrialNS is the nominal time of each trial, and CellNS that of the cell's set-up.
	TrialNS, CellNS float64
	// foreseen is false if Steps is only that of a like protocol or policy.
	foreseen bool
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
	stalled := 0.0 // the share of trials that run to max_steps
	for _, dissenter := range dissenters {
		if dissenter.OnceLeading { // as it does at first, in one trial of M
			stalled += (1 - stalled) / float64(setting.Model.Hypotheses())
		} else {
			stalled = 1
		}
	}
	scheme, sensors, hypotheses := axes.Scheme(), float64(axes.Sensors), float64(setting.Model.Hypotheses())
	setup := min(time.Setup, limit)
	w := Workload{
		Steps: time.Steps(), SetupSteps: setup, Probes: sensors * min(time.Probing, limit-setup), foreseen: foreseen,
		CellNS: nsPerTable * (sensors + 10) * hypotheses,
	}
	perProbe := nsPerProbe * hypotheses / 2
	if _, discrete := setting.Model.Law(0, 0, 0).(sensor.Discrete); !discrete {
		perProbe *= 2
	}
	hasPolicy := !slices.Contains([]string{"", experiments.PolicyChernoff, experiments.PolicyUniform}, axes.Policy)
	if scheme.Declared || scheme.Stops == theory.OnAverages || hasPolicy || axes.Erasure > 0 {
		perProbe += nsPerSlowProbe
	}
	w.TrialNS = nsPerTrial + perProbe*(stalled*sensors*(limit-setup)+(1-stalled)*w.Probes)
	if scheme.Consensus {
		consensus := nsPerProbe * setup * hypotheses * (sensors + 2*float64(len(setting.Weights.OnEdges())))
		if axes.Erasure > 0 { // each trial has its own
			w.TrialNS += consensus
		} else {
			w.CellNS += consensus / hypotheses // the truths share it
		}
	}
	return w, nil
}

// EstimateWork is a rough guess at the work of one error estimate.
type EstimateWork struct{ Probes float64 }

// Nanoseconds is its nominal time.
func (w EstimateWork) Nanoseconds() float64 { return nsPerEstimateProbe * w.Probes }

// ShareDone guesses how far some probes have come. Work that outlasts the guess is taken to have a third left.
func (w EstimateWork) ShareDone(probes float64) float64 { return probes / max(w.Probes, 1.5*probes) }

// Estimate guesses the work of estimating a cell's error, as that of some thousands of trials.
func (w *Workload) Estimate(cell *results.Cell, relativeError float64) EstimateWork {
	method, hypotheses := cell.EstimateMethod(), float64(cell.Experiment.ModelOf(&cell.Axes).Hypotheses)
	trials, exponent := hypotheses*(8000+100/(relativeError*relativeError)), cell.LogInvCost
	if method == estimator.Particles {
		trials /= 6
		if !cell.Scheme().Pooled { // the sensors share the threshold, and a particle waits for no other sensor
			sensors := float64(cell.Sensors)
			trials, exponent = trials/min(math.Sqrt(sensors/2), 3), exponent/sensors
		}
	}
	if exponent > estimator.LargestExponent { // it gives up at once
		trials = 1
	}
	return EstimateWork{min(trials*(w.Probes+2*float64(cell.Sensors)), float64(method.Cap(relativeError)))}
}

// Coarsely keeps five bits of a cost, so that every machine has the same number. Adding π
// moves a cost that is a round number off the edge between two roundings.
func Coarsely(nanoseconds float64) float64 {
	mantissa, exponent := math.Frexp(nanoseconds + math.Pi)
	return math.Ldexp(math.Round(32*mantissa), exponent)
}

// timeOfBaseline is exact for fixed. The centre of triggered hears of evidence late, which
// is like a threshold that is higher by a quarter of delta for each sensor.
func timeOfBaseline(setting predict.Setting, axes *experiments.Axes) (_ predict.Time, exact bool) {
	if axes.Scheme().Stops == theory.OnCount {
		exponent, err := theory.FixedExponent(setting.Model)
		probes := theory.FixedSampleSizeAt(exponent, axes.LogInvCost, axes.K())
		return predict.Time{Probing: min(probes, math.MaxFloat64), Halt: 1}, err == nil
	}
	delta, _ := axes.Parameters.Value("delta")
	late := delta * float64(axes.Sensors) / 4
	setting.LogInvCost += late
	setting.Asymmetry = (axes.K()*axes.LogInvCost + late) / setting.LogInvCost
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
