package experiments

import (
	"cmp"
	"maps"
	"slices"

	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/portable"
)

// axisTable declares each axis, in the order of the columns. A new one needs an
// entry here, and its field in Axes and in Block.
var axisTable = complete([]Axis{
	{
		Name: "protocol", order: 10, shapesInstance: true,
		Clear: func(a *Axes) { a.Protocol, a.declared, a.version, a.traits = "", false, "", theory.Traits{} },
		field: &values[string]{
			one: func(a *Axes) *string { return &a.Protocol }, list: func(b *Block) *[]string { return &b.Protocol },
			valid: oneFrom(func(e *Experiment) []string {
				return schemeNames(e.schemes())
			}),
		},
	},
	{
		Name: "sensors", Label: "sensors, L", Symbol: "L", Along: 4, Lines: 1, order: 90, shapesInstance: true,
		field: &values[int]{
			one: func(a *Axes) *int { return &a.Sensors }, list: func(b *Block) *[]int { return &b.Sensors },
			valid: wholeFrom(1, func(*Experiment) int { return limits.Sensors }), defaults: (*Experiment).defaultSensors,
		},
	},
	{
		Name: "cost", Label: "cost of a step, c", Symbol: "c", Log: true, order: 130,
		Value: func(a *Axes) Value { return RealValue(a.Cost).If(a.LogInvCost > 0) }, Clear: setCost(0, 0),
		field: &values[float64]{
			one: func(a *Axes) *float64 { return &a.Cost }, list: func(b *Block) *[]float64 { return &b.Cost }, descending: true,
			valid: realWhere(func(c float64) bool { return c >= 1e-307 && c < 1 },
				"give a number between 0 and 1, and below 1e-307 use log_inv_cost"),
			setter: func(c float64) func(*Axes) { return setCost(c, -portable.RoundedLog(c)) },
		},
	},
	{
		Name: "log_inv_cost", Label: "|log c|", Symbol: "|log c|", Log: true, Along: 1, Lines: 9, order: 120,
		Clear: setCost(0, 0),
		field: &values[float64]{
			one: func(a *Axes) *float64 { return &a.LogInvCost }, list: func(b *Block) *[]float64 { return &b.LogInvCost },
			valid: realWhere(func(x float64) bool { return x > 0 && x <= limits.LogInvCost },
				"give a number above 0 and at most 1e9"),
			setter: func(x float64) func(*Axes) { return setCost(costOf(x), x) },
		},
	},
	{
		Name: "truth", order: 140,
		field: &values[int]{
			one: func(a *Axes) *int { return &a.Truth }, list: func(b *Block) *[]int { return &b.Truth },
			valid:    wholeFrom(1, func(e *Experiment) int { return e.Spec.MostHypotheses() }),
			defaults: (*Experiment).defaultTruths,
		},
	},
	{Name: "instance", order: 100, field: &values[int]{one: func(a *Axes) *int { return &a.Instance }}},
	{
		Name: "policy", Lines: 2, order: 20, concerns: takesPolicy,
		field: &values[string]{
			one: func(a *Axes) *string { return &a.Policy }, list: func(b *Block) *[]string { return &b.Policy },
			valid: oneFrom((*Experiment).policyNames), defaults: always(PolicyChernoff),
		},
	},
	{
		Name: "fusion", Lines: 3, order: 30, concerns: func(s theory.Scheme) bool { return s.Fusion },
		field: &values[string]{
			one: func(a *Axes) *string { return &a.Fusion }, list: func(b *Block) *[]string { return &b.Fusion },
			valid: oneOf(FusionLatched, FusionSimultaneous), defaults: always(FusionLatched),
		},
	},
	{
		Name: "topology", Lines: 5, order: 40, concerns: takesGraph, shapesInstance: true,
		field: &values[string]{
			one: func(a *Axes) *string { return &a.Topology }, list: func(b *Block) *[]string { return &b.Topology },
			valid: oneOf(topologyNames()...),
		},
	},
	{
		Name: "weights", Lines: 4, order: 50, concerns: takesWeights, shapesInstance: true,
		field: &values[string]{
			one: func(a *Axes) *string { return &a.Weights }, list: func(b *Block) *[]string { return &b.Weights },
			valid: oneOf(WeightsMetropolis, WeightsConstant, WeightsFastest), defaults: defaultWeights,
		},
	},
	{
		Name: "beta", Label: "edge weight, β", Symbol: "β", Along: 6, order: 110,
		concerns: takesWeights, shapesInstance: true,
		field: &values[float64]{
			one: func(a *Axes) *float64 { return &a.Beta }, list: func(b *Block) *[]float64 { return &b.Beta },
			valid: realWhere(func(beta float64) bool { return beta > 0 && beta < 1 },
				"give a number above 0 and below 1/(max degree)"),
			only: func(a *Axes) bool { return a.Weights == WeightsConstant },
		},
	},
	{
		Name: "reals", Label: "reals in a packet, C", Along: 5, Lines: 8, order: 60,
		concerns: takesChannel, zero: zeroIsNoLimit,
		field: &values[int]{
			one: func(a *Axes) *int { return &a.Reals }, list: func(b *Block) *[]int { return &b.Reals },
			valid: wholeFrom(0, func(*Experiment) int { return 1 << 20 }),
		},
	},
	{
		Name: "bits", Label: "bits in a packet, C", Along: 2, Lines: 7, order: 70,
		concerns: takesChannel, zero: zeroIsNoLimit,
		field: &values[int]{
			one: func(a *Axes) *int { return &a.Bits }, list: func(b *Block) *[]int { return &b.Bits },
			valid: wholeFrom(0, func(e *Experiment) int { return limits.LevelBits * e.Spec.MostHypotheses() }),
		},
	},
	{
		Name: "erasure", Label: "erasure rate, ε", Symbol: "ε", Along: 3, Lines: 6, order: 80,
		concerns: takesErasure, zero: zeroIsValue,
		field: &values[float64]{
			one: func(a *Axes) *float64 { return &a.Erasure }, list: func(b *Block) *[]float64 { return &b.Erasure },
			valid: realWhere(func(e float64) bool { return e >= 0 && e < 1 },
				"give a probability from 0 up to, but not including, 1"),
		},
	},
	{
		Name: "model", Lines: 10, order: 1, shapesInstance: true, trailing: true,
		Value: func(a *Axes) Value { return TextValue(cmp.Or(a.shown.name, a.Model)).If(a.Model != "") },
		Clear: func(a *Axes) { a.Model, a.shown = "", shownModel{} },
		field: &values[string]{
			one: func(a *Axes) *string { return &a.Model }, list: func(b *Block) *[]string { return &b.Model },
			valid:    validModel,
			defaults: func(e *Experiment, _ *Block) []string { return slices.Sorted(maps.Keys(e.Spec.Models)) },
		},
	},
	{
		Name: "contrast", Log: true, Along: 7, Lines: 11, order: 2, shapesInstance: true,
		trailing: true, neutral: RealValue(1),
		field: &values[float64]{
			one: func(a *Axes) *float64 { return &a.Contrast }, list: func(b *Block) *[]float64 { return &b.Contrast },
			valid: realWhere(func(k float64) bool { return k >= leastContrast && k <= 1e6 },
				"give a number from 1e-6 to 1e6; at 1 the sensors are unchanged"),
			defaults: (*Experiment).defaultContrast,
		},
	},
	targetAxis(Axis{Name: "target_error", Label: "target error", Along: 9, Lines: 13, order: 112},
		func(a *Axes) *float64 { return &a.TargetError }, func(b *Block) *[]float64 { return &b.TargetError }),
	targetAxis(Axis{Name: "target_false_alarm", Label: "target false alarm", Along: 10, Lines: 14, order: 114},
		func(a *Axes) *float64 { return &a.TargetFalseAlarm }, func(b *Block) *[]float64 { return &b.TargetFalseAlarm }),
	targetAxis(Axis{Name: "target_miss", Label: "target miss", Along: 11, Lines: 15, order: 113},
		func(a *Axes) *float64 { return &a.TargetMiss }, func(b *Block) *[]float64 { return &b.TargetMiss }),
	{
		Name: "asymmetry", Label: "asymmetry, k", Symbol: "k", Log: true, Along: 12, Lines: 16, order: 115,
		trailing: true, neutral: RealValue(1),
		usedBy: func(b *Block) bool { return len(b.Asymmetry) > 0 || b.hasTargets() },
		Value: func(a *Axes) Value {
			return RealValue(a.K()).If(a.Asymmetry != cleared && (a.LogInvCost > 0 || !a.HasTarget()))
		},
		Clear: func(a *Axes) { a.Asymmetry = cleared },
		field: &values[float64]{
			one: func(a *Axes) *float64 { return &a.Asymmetry }, list: func(b *Block) *[]float64 { return &b.Asymmetry },
			valid: realWhere(func(k float64) bool { return k >= 1e-6 && k <= 1e6 },
				"give a number from 1e-6 to 1e6; at 1 all thresholds are equal"),
			setter: func(k float64) func(*Axes) { return func(a *Axes) { a.setAsymmetry(k) } }, zeroMeans: 1,
		},
	},
	{
		Name: "snr_db", Label: "signal-to-noise ratio (dB)", Symbol: "SNR", Along: 7, Lines: 11, order: 3,
		shapesInstance: true, trailing: true, neutral: RealValue(0), usedBy: (*Block).listsSNR,
		Value: func(a *Axes) Value { return RealValue(a.SNR).If(a.hasSNR || a.SNR != 0) },
		Clear: func(a *Axes) { a.SNR, a.hasSNR = 0, false },
		field: &values[float64]{
			one: func(a *Axes) *float64 { return &a.SNR }, list: func(b *Block) *[]float64 { return &b.SNR },
			valid: realWhere(func(g float64) bool { return g >= -120 && g <= 120 },
				"give decibels from -120 to 120; at 0 the sensors are unchanged"),
			defaults: (*Experiment).defaultSNR,
			// Adding 0 turns −0 into 0.
			setter: func(g float64) func(*Axes) { return func(a *Axes) { a.SNR, a.hasSNR = g+0, true } },
		},
	},
})

func topologyNames() []string {
	return append(names(network.Topologies(), func(t network.Topology) string { return t.Name }), TopologyCustom)
}

func takesPolicy(s theory.Scheme) bool  { return !s.Joint && !s.OwnActions }
func takesGraph(s theory.Scheme) bool   { return s.OnGraph }
func takesWeights(s theory.Scheme) bool { return s.OnGraph && !s.Unweighted }
func takesErasure(s theory.Scheme) bool { return s.Channels || s.Erasures }
func takesChannel(s theory.Scheme) bool { return s.Channels }

func setCost(cost, x float64) func(*Axes) { return func(a *Axes) { a.Cost, a.LogInvCost = cost, x } }
