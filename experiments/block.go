package experiments

import (
	"cmp"
	"slices"

	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/internal/tomlfile"
	"github.com/chernoff/chernoff/theory"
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
		if err := cmp.Or(e.checkValues(key, block), block.checkConcerns(key)); err != nil {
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
	if cells > limits.Cells {
		return keyError("grid", "the grid has %.0f cells, beyond the limit of %d; use fewer values or instances", cells, limits.Cells)
	}
	return nil
}

func blockKey(k, blocks int) string { return tomlfile.NthPath("grid", k, blocks) }

func (e *Experiment) checkValues(key string, b *Block) error {
	switch {
	case len(b.Protocol) == 0:
		return keyError(key+"protocol", `missing; add for instance protocol = "dct"`)
	case len(b.Cost) == 0 && len(b.LogInvCost) == 0:
		return keyError(key+"cost", "missing; give cost or log_inv_cost")
	case len(b.Cost) > 0 && len(b.LogInvCost) > 0:
		return keyError(key+"log_inv_cost", "give either cost or log_inv_cost; to use both, write two [[grid]] blocks")
	}
	for _, axis := range gridAxes {
		if problem := axis.field.sortAndCheck(e, axis.Name, b); problem != "" {
			return keyError(key+axis.Name, "%s", problem)
		}
	}
	return nil
}

// concerns reports whether any of the block's protocols takes an axis.
func (b *Block) concerns(takes func(theory.Scheme) bool) bool {
	return takes == nil || slices.ContainsFunc(b.Protocol, func(name string) bool {
		scheme, _ := theory.SchemeNamed(name)
		return takes(scheme)
	})
}

func (b *Block) checkConcerns(key string) error {
	for _, axis := range gridAxes {
		if axis.field.count(b) > 0 && !b.concerns(axis.concerns) {
			takers := slices.DeleteFunc(theory.Schemes(), func(s theory.Scheme) bool { return !axis.concerns(s) })
			return keyError(key+axis.Name, "concerns no protocol in this block, only %v; remove it", names(takers, func(s theory.Scheme) string { return s.Name }))
		}
	}
	if b.concerns(takesGraph) && len(b.Topology) == 0 {
		return keyError(key+"topology", `missing; a protocol on a graph needs one, for instance topology = "tree"`)
	}
	return nil
}

func (e *Experiment) fillDefaults(b *Block) {
	for _, axis := range gridAxes {
		if b.concerns(axis.concerns) {
			axis.field.fill(e, b)
		}
	}
}

func (e *Experiment) defaultSensors(b *Block) []int {
	listed := len(e.Spec.Model.Table)
	if listed <= 1 && e.custom != nil && slices.Contains(b.Topology, TopologyCustom) {
		listed = e.custom.Nodes()
	}
	switch {
	case listed > 0:
		return []int{listed}
	case !b.concerns(func(s theory.Scheme) bool { return !s.Alone }):
		return []int{1}
	}
	return nil
}

func (e *Experiment) defaultTruths(*Block) []int {
	truths := make([]int, e.Spec.Model.Hypotheses)
	for i := range truths {
		truths[i] = i + 1
	}
	return truths
}

func defaultWeights(_ *Experiment, b *Block) []string {
	if b.lossy() {
		return []string{WeightsConstant}
	}
	return []string{WeightsMetropolis}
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

func names[T any](items []T, name func(T) string) []string {
	list := make([]string, len(items))
	for k, item := range items {
		list[k] = name(item)
	}
	return list
}
