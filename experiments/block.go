package experiments

import (
	"cmp"
	"slices"

	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/network"
)

// resolveGrid checks every block, and counts the cells before any is made.
func (e *Experiment) resolveGrid() error {
	if len(e.Spec.Grid) == 0 {
		return keyError("grid", "missing; add a [grid] table with at least protocol and cost")
	}
	e.Spec.Grid = slices.Clone(e.Spec.Grid)
	cells := 0.0
	for k := range e.Spec.Grid {
		block, key := &e.Spec.Grid[k], blockKey(k, len(e.Spec.Grid))+"."
		block.sortAxes()
		if err := cmp.Or(block.checkValues(key, e.Spec.Model.Hypotheses), block.checkConcerns(key)); err != nil {
			return err
		}
		e.fillDefaults(block)
		if err := cmp.Or(block.checkLinks(key), e.checkSensors(key, block)); err != nil {
			return err
		}
		for _, protocol := range block.Protocol {
			own := block.narrow(protocol)
			cells += float64(float64(e.Spec.Instances) * own.size())
			e.mostSensors = max(e.mostSensors, slices.Max(own.Sensors))
		}
	}
	if cells > maxCells {
		return keyError("grid", "the grid has %.0f cells, beyond the limit of %d; use fewer values or instances", cells, maxCells)
	}
	return nil
}

func sortedSet[T cmp.Ordered](values []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}

func (b *Block) sortAxes() {
	for _, axis := range []*[]string{&b.Protocol, &b.Policy, &b.Fusion, &b.Topology, &b.Weights} {
		*axis = sortedSet(*axis)
	}
	for _, axis := range []*[]int{&b.Sensors, &b.Truth, &b.Reals, &b.Bits} {
		*axis = sortedSet(*axis)
	}
	for _, axis := range []*[]float64{&b.Cost, &b.LogInvCost, &b.Beta, &b.Erasure} {
		*axis = sortedSet(*axis)
	}
}

func among(key, what string, values []string, valid ...string) error {
	for _, value := range values {
		if !slices.Contains(valid, value) {
			return keyError(key+what, "%s", unknown(what, value, valid))
		}
	}
	return nil
}

func allOf(key string, values []float64, holds func(float64) bool, fix string) error {
	for _, value := range values {
		if !holds(value) {
			return keyError(key, "%v is out of range; %s", value, fix)
		}
	}
	return nil
}

func (b *Block) checkValues(key string, hypotheses int) error {
	topologies := append(names(network.Topologies(), func(t network.Topology) string { return t.Name }), TopologyCustom)
	switch {
	case len(b.Protocol) == 0:
		return keyError(key+"protocol", `missing; add for instance protocol = "dct"`)
	case len(b.Cost) == 0 && len(b.LogInvCost) == 0:
		return keyError(key+"cost", "missing; give cost or log_inv_cost")
	case len(b.Cost) > 0 && len(b.LogInvCost) > 0:
		return keyError(key+"log_inv_cost", "give either cost or log_inv_cost; to use both, write two [[grid]] blocks")
	}
	return cmp.Or(
		among(key, "protocol", b.Protocol, names(theory.Schemes(), func(s theory.Scheme) string { return s.Name })...),
		among(key, "policy", b.Policy, PolicyChernoff, PolicyUniform),
		among(key, "fusion", b.Fusion, FusionLatched, FusionSimultaneous),
		among(key, "topology", b.Topology, topologies...),
		among(key, "weights", b.Weights, WeightsMetropolis, WeightsConstant, WeightsFastest),
		within(key+"sensors", 1, maxSensors, b.Sensors...),
		within(key+"truth", 1, hypotheses, b.Truth...),
		within(key+"reals", 0, 1<<20, b.Reals...),
		within(key+"bits", 0, maxLevelBits*hypotheses, b.Bits...),
		allOf(key+"cost", b.Cost, func(c float64) bool { return c >= 1e-307 && c < 1 }, "give a number between 0 and 1, and below 1e-307 use log_inv_cost"),
		allOf(key+"log_inv_cost", b.LogInvCost, func(x float64) bool { return x > 0 && x <= maxLogInvCost }, "give a number above 0 and at most 1e9"),
		allOf(key+"beta", b.Beta, func(beta float64) bool { return beta > 0 && beta < 1 }, "give a number above 0 and below 1/(max degree)"),
		allOf(key+"erasure", b.Erasure, func(e float64) bool { return e >= 0 && e < 1 }, "give a probability from 0 up to, but not including, 1"))
}

func takesPolicy(s theory.Scheme) bool  { return !s.Joint }
func takesFusion(s theory.Scheme) bool  { return s.Fusion }
func takesGraph(s theory.Scheme) bool   { return s.OnGraph }
func takesChannel(s theory.Scheme) bool { return s.Channels }

// concerns reports whether any of the block's protocols takes an axis.
func (b *Block) concerns(takes func(theory.Scheme) bool) bool {
	return slices.ContainsFunc(b.Protocol, func(name string) bool {
		scheme, _ := theory.SchemeNamed(name)
		return takes(scheme)
	})
}

func (b *Block) checkConcerns(key string) error {
	for _, axis := range []struct {
		name   string
		values int
		takes  func(theory.Scheme) bool
	}{
		{"policy", len(b.Policy), takesPolicy}, {"fusion", len(b.Fusion), takesFusion},
		{"topology", len(b.Topology), takesGraph}, {"weights", len(b.Weights), takesGraph}, {"beta", len(b.Beta), takesGraph},
		{"reals", len(b.Reals), takesChannel}, {"bits", len(b.Bits), takesChannel}, {"erasure", len(b.Erasure), takesChannel},
	} {
		if axis.values > 0 && !b.concerns(axis.takes) {
			takers := slices.DeleteFunc(theory.Schemes(), func(s theory.Scheme) bool { return !axis.takes(s) })
			return keyError(key+axis.name, "concerns no protocol in this block, only %v; remove it", names(takers, func(s theory.Scheme) string { return s.Name }))
		}
	}
	if b.concerns(takesGraph) && len(b.Topology) == 0 {
		return keyError(key+"topology", `missing; a protocol on a graph needs one, for instance topology = "tree"`)
	}
	return nil
}

func orDefault[T any](axis *[]T, concerned bool, values ...T) {
	if concerned && len(*axis) == 0 {
		*axis = values
	}
}

func (e *Experiment) fillDefaults(b *Block) {
	truths := make([]int, e.Spec.Model.Hypotheses)
	for i := range truths {
		truths[i] = i + 1
	}
	orDefault(&b.Truth, true, truths...)
	orDefault(&b.Policy, b.concerns(takesPolicy), PolicyChernoff)
	orDefault(&b.Fusion, b.concerns(takesFusion), FusionLatched)
	orDefault(&b.Weights, b.concerns(takesGraph) && b.lossy(), WeightsConstant)
	orDefault(&b.Weights, b.concerns(takesGraph), WeightsMetropolis)

	listed := len(e.Spec.Model.Table)
	if listed <= 1 && e.custom != nil && slices.Contains(b.Topology, TopologyCustom) {
		listed = e.custom.Nodes()
	}
	orDefault(&b.Sensors, listed > 0, listed)
	orDefault(&b.Sensors, !b.concerns(func(s theory.Scheme) bool { return !s.Alone }), 1)
}

func anyPositive[T int | float64](values []T) bool { return len(values) > 0 && slices.Max(values) > 0 }

func (b *Block) lossy() bool { return anyPositive(b.Erasure) }

func (b *Block) checkLinks(key string) error {
	switch {
	case anyPositive(b.Reals) && (anyPositive(b.Bits) || b.lossy()):
		return keyError(key+"reals", "cannot go with bits or erasure; put them in separate [[grid]] blocks")
	case b.lossy() && slices.ContainsFunc(b.Weights, func(name string) bool { return name != WeightsConstant }):
		return keyError(key+"weights", `with erasures the weights must be "constant"; remove the key`)
	case len(b.Beta) > 0 && !slices.Contains(b.Weights, WeightsConstant):
		return keyError(key+"beta", `concerns only constant weights; add weights = "constant", or remove it`)
	}
	return nil
}

func (e *Experiment) checkSensors(key string, b *Block) error {
	custom, listed := slices.Contains(b.Topology, TopologyCustom), len(e.Spec.Model.Table)
	switch {
	case custom && e.custom == nil:
		return keyError(key+"topology", `"custom" needs a [network] table with edges or file; add one`)
	case len(b.Sensors) == 0:
		return keyError(key+"sensors", "missing; the random model needs it, for instance sensors = [5, 10]")
	case listed > 1 && slices.Max(b.Sensors) > listed:
		return keyError(key+"sensors", "asks for %d, but the model's table has %d; lower it, or add sensors", slices.Max(b.Sensors), listed)
	case custom && !slices.Equal(b.Sensors, []int{e.custom.Nodes()}):
		return keyError(key+"sensors", "is %v, but the custom graph has %d nodes; a sensor with no edge leaves the graph disconnected, so make them equal",
			b.Sensors, e.custom.Nodes())
	}
	return nil
}
