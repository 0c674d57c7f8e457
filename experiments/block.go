package experiments

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/internal/suggest"
	"github.com/chernoff/chernoff/experiments/internal/tomlfile"
	"github.com/chernoff/chernoff/theory"
)

// resolveGrid checks every block, and counts the cells before any is made.
func (e *Experiment) resolveGrid() error {
	if len(e.Spec.Grid) == 0 {
		return keyError("grid", "missing; add a [grid] table with at least protocol, and target_error or cost")
	}
	e.Spec.Grid = slices.Clone(e.Spec.Grid)
	e.trailing = slices.ContainsFunc(e.study(), func(s Spec) bool { return s.UsesTrailingAxes() })
	if err := e.knowDeclared(); err != nil {
		return err
	}
	cells := 0.0
	for k := range e.Spec.Grid {
		block, key := &e.Spec.Grid[k], blockKey(k, len(e.Spec.Grid))+"."
		if err := cmp.Or(e.checkValues(key, block), checkThresholds(key, block), e.checkConcerns(key, block)); err != nil {
			return err
		}
		e.warnOfDefaultWeights(key, block)
		if block.hasTargets() {
			block.Truth = nil
		}
		e.fillDefaults(block)
		if err := cmp.Or(e.checkLinks(key, block), e.checkModels(key, block)); err != nil {
			return err
		}
		for own := range e.narrowed(*block) {
			cells += float64(float64(e.Spec.Instances) * e.size(&own))
			e.mostSensors[own.modelName()] = max(e.mostSensors[own.modelName()], slices.Max(own.Sensors))
		}
	}
	e.keepDeclared()
	e.warnOfNearValues()
	if cells > limits.Cells {
		return keyError("grid", "the grid has %.0f cells, beyond the limit of %d; use fewer values or instances",
			cells, limits.Cells)
	}
	for k := range e.Spec.Grid {
		if axis, problem := e.Spec.Grid[k].clashWith(e.studyParameters()); problem != "" {
			return keyError(blockKey(k, len(e.Spec.Grid))+"."+axis, "%s", problem)
		}
	}
	return nil
}

// warnOfNearValues names two values of each axis that make cells of their own, but that no table for reading tells
// apart. They are usually one number, rounded in two ways by a script.
func (e *Experiment) warnOfNearValues() {
	const printedDigits = 5
	for _, axis := range e.gridAxes {
		printed, warned := map[string]float64{}, false
		for k := range e.Spec.Grid {
			for _, value := range axis.list.reals(&e.Spec.Grid[k]) {
				text := strconv.FormatFloat(value, 'g', printedDigits, 64)
				if other, seen := printed[text]; seen && other != value && !warned {
					warned = true
					e.doubts = append(e.doubts, &Error{Key: blockKey(k, len(e.Spec.Grid)) + "." + axis.Name, Problem: fmt.Sprintf(
						"%v and %v make separate cells, but print alike; if they are meant as one, round them", other, value)})
				}
				printed[text] = value
			}
		}
	}
}

func blockKey(k, blocks int) string { return tomlfile.NthPath("grid", k, blocks) }

func (e *Experiment) checkValues(key string, b *Block) error {
	if len(b.Protocol) == 0 {
		return keyError(key+"protocol", `missing; add for instance protocol = "dct"`)
	}
	parameters := axisNames(e.gridAxes[len(gridAxes):])
	for _, name := range slices.Sorted(maps.Keys(b.Parameters)) {
		if !slices.Contains(parameters, name) {
			return keyError(key+name, "%s", suggest.Unknown("parameter", name, parameters))
		}
	}
	for _, axis := range e.gridAxes {
		if problem := axis.list.sortAndCheck(e, axis.Name, b); problem != "" {
			return keyError(key+axis.Name, "%s", problem)
		}
	}
	return nil
}

// concerns reports whether any of the block's protocols takes an axis.
func (e *Experiment) concerns(b *Block, takes func(theory.Scheme) bool) bool {
	return takes == nil || slices.ContainsFunc(b.Protocol, func(name string) bool { return takes(e.scheme(name)) })
}

func (e *Experiment) checkConcerns(key string, b *Block) error {
	for _, axis := range e.gridAxes {
		if axis.list.count(b) > 0 && !e.concerns(b, axis.concerns) {
			problem := "concerns no protocol in this block"
			if others := e.schemesThat(axis.concerns); len(others) > 0 {
				problem += fmt.Sprint(", only ", others)
			}
			return keyError(key+axis.Name, "%s; remove it", problem)
		}
	}
	if e.concerns(b, takesGraph) && len(b.Topology) == 0 {
		return keyError(key+"topology", `missing; a protocol on a graph needs one, for instance topology = "tree"`)
	}
	return nil
}

// fillDefaults leaves an axis empty if its default depends on which of several
// models it is for.
func (e *Experiment) fillDefaults(b *Block) {
	for _, axis := range axesInOrder {
		if axis.list != nil && e.concerns(b, axis.concerns) {
			axis.list.fill(e, b)
		}
	}
}

func names[T any](items []T, name func(T) string) []string {
	list := make([]string, len(items))
	for k, item := range items {
		list[k] = name(item)
	}
	return list
}
