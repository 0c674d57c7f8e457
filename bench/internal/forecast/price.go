package forecast

import (
	"slices"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/predict"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Rough costs in nanoseconds, fitted to the processor time of cells of many shapes
// on the machine of docs/speed.md. A score is one sensor's, for one hypothesis. An
// element of a graph is a node, or a link in one direction.
const (
	nsPerCell       = 150_000
	nsPerCellScore  = 3000 // for its programme and tables
	nsPerTrial      = 350  // with its record
	nsPerTrialScore = 1

	// In each step of probing:
	nsPerScore       = 0.55
	nsPerDraw        = 5  // an observation of a continuous sensor
	nsPerPolicyScore = 10 // where a policy looks at the scores
	nsPerLoneStep    = 10 // where trials are played one at a time
	nsPerPolicyDraw  = 45 // added for a continuous sensor that follows a policy
	nsPerNodeDraw    = 25 // or else is a user's node
	nsPerUserNode    = 30
	nsPerPooledStep  = 60 // belief and relay, which pass scores over the graph
	nsPerPassedScore = 1  // over one element
	nsPerLossyLink   = 4

	// For one entry and one element, in a round of consensus:
	nsPerAverage      = 3.6
	nsPerLossyAverage = 7.5
)

// kernelSlowdown is how much longer each kernel's probes take than those above.
var kernelSlowdown = map[string]float64{"avx512": 1, "avx2": 1.3, "portable": 5.3}

// price turns steps into nanoseconds.
func (w *Workload) price(setting predict.Setting, axes *experiments.Axes, setupSteps float64) {
	sensors, hypotheses := float64(axes.Sensors), float64(setting.Model.Hypotheses())
	scores, elements := sensors*hypotheses, sensors
	if setting.Weights != nil {
		elements += 2 * float64(len(setting.Weights.OnEdges()))
	}
	inKernel, perStep := nsPerScore*scores, 0.0
	if _, discrete := setting.Model.Law(0, 0, 0).(sensor.Discrete); !discrete {
		inKernel, w.continuous = inKernel+nsPerDraw*sensors, true
	}
	hasPolicy := !slices.Contains([]string{"", experiments.PolicyChernoff, experiments.PolicyUniform}, axes.Policy)
	if hasPolicy {
		perStep += nsPerPolicyScore * scores
	}
	if hasPolicy || axes.Scheme().Declared {
		perStep += nsPerLoneStep
	}
	if w.continuous && hasPolicy {
		perStep += nsPerPolicyDraw * sensors
	} else if w.continuous && axes.Scheme().Declared {
		perStep += nsPerNodeDraw * sensors
	}
	switch {
	case axes.Scheme().Declared:
		perStep += nsPerUserNode * sensors
	case axes.Scheme().Stops == theory.OnAverages:
		perStep += nsPerPooledStep + nsPerPassedScore*(elements*hypotheses+scores)
	case axes.Scheme().Stops == theory.OnTotal && axes.Scheme().OnGraph:
		perStep += nsPerPooledStep + nsPerPassedScore*scores
	}
	averages := 0.0
	if axes.Scheme().Consensus {
		averages = setupSteps / float64(setting.Packets) * elements * hypotheses
	}
	w.SetupNS, w.TrialNS = nsPerAverage*averages, nsPerTrial+nsPerTrialScore*scores
	if axes.Erasure > 0 { // each trial has its own consensus
		w.SetupNS, w.TrialNS, perStep = 0, w.TrialNS+nsPerLossyAverage*averages, perStep+nsPerLossyLink*elements
	}
	w.CellNS, w.kernelNS = nsPerCell+nsPerCellScore*scores, inKernel*w.probing
	w.TrialNS += w.kernelNS + perStep*w.probing
}

// LocalTrialNS is the cost of a trial with this processor's kernel.
func (w *Workload) LocalTrialNS() float64 {
	kernel, _ := protocol.Kernel() // a wrong name stops the run itself
	return w.TrialNS + max(kernelSlowdown[kernel]-1, 0)*w.kernelNS
}
