package experiments

import (
	"cmp"
	"slices"

	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/sensor"
)

// narrow returns the block of one protocol, without the axes that do not
// concern it.
func (b Block) narrow(protocol string) Block {
	scheme, _ := theory.SchemeNamed(protocol)
	b.Protocol = []string{protocol}
	if scheme.Alone {
		b.Sensors = []int{1}
	}
	if !takesPolicy(scheme) {
		b.Policy = nil
	}
	if !takesFusion(scheme) {
		b.Fusion = nil
	}
	if !takesGraph(scheme) {
		b.Topology, b.Weights, b.Beta = nil, nil, nil
	}
	if !takesChannel(scheme) {
		b.Reals, b.Bits, b.Erasure = nil, nil, nil
	}
	return b
}

// size returns the cells of one instance of a narrowed block.
func (b Block) size() float64 {
	weightings, size := len(b.Weights)+max(len(b.Beta)-1, 0), 1.0
	for _, values := range []int{
		len(b.Sensors), len(b.Cost), len(b.LogInvCost), len(b.Truth), len(b.Policy), len(b.Fusion),
		len(b.Topology), weightings, len(b.Reals), len(b.Bits), len(b.Erasure),
	} {
		size *= float64(max(values, 1))
	}
	return size
}

// cross gives each cell every value of an axis. An empty axis changes nothing.
func cross[T any](cells []Cell, values []T, set func(*Cell, T)) []Cell {
	if len(values) == 0 {
		return cells
	}
	crossed := make([]Cell, 0, len(cells)*len(values))
	for _, cell := range cells {
		for _, value := range values {
			crossed = append(crossed, cell)
			set(&crossed[len(crossed)-1], value)
		}
	}
	return crossed
}

func (e *Experiment) expand() error {
	for k, block := range e.Spec.Grid {
		for _, protocol := range block.Protocol {
			cells, err := e.expandBlock(blockKey(k, len(e.Spec.Grid))+".", block.narrow(protocol))
			if err != nil {
				return err
			}
			if e.Cells == nil {
				e.Cells = cells
			} else {
				e.Cells = append(e.Cells, cells...)
			}
		}
	}
	slices.SortFunc(e.Cells, func(a, b Cell) int { return a.Compare(&b.Axes) })
	e.Cells = slices.CompactFunc(e.Cells, func(a, b Cell) bool { return a.Axes == b.Axes })
	for k := range e.Cells {
		e.Cells[k].ID = e.Cells[k].id(e.edgesDigest)
	}
	return nil
}

// expandBlock checks each combination as soon as its axes are known, while the
// cells are still few.
func (e *Experiment) expandBlock(key string, b Block) ([]Cell, error) {
	cells := []Cell{{Axes: Axes{Protocol: b.Protocol[0]}}}
	cells = cross(cells, b.Sensors, func(c *Cell, v int) { c.Sensors = v })
	if err := e.checkBits(key, cells, b.Bits); err != nil {
		return nil, err
	}
	cells = cross(cells, b.Topology, func(c *Cell, v string) { c.Topology = v })
	cells = cross(cells, b.Weights, func(c *Cell, v string) { c.Weights = v })
	var weighted []Cell
	for _, cell := range cells {
		if cell.Weights == WeightsConstant {
			weighted = append(weighted, cross([]Cell{cell}, b.Beta, func(c *Cell, v float64) { c.Beta = v })...)
		} else {
			weighted = append(weighted, cell)
		}
	}
	cells = nil
	for instance := 1; instance <= e.Spec.Instances; instance++ {
		for _, cell := range weighted {
			cell.Instance = instance
			if err := cmp.Or(e.resolveGraph(key, &cell), e.checkDrift(key, &cell)); err != nil {
				return nil, err
			}
			cells = append(cells, cell)
		}
	}
	cells = cross(cells, b.Policy, func(c *Cell, v string) { c.Policy = v })
	cells = cross(cells, b.Fusion, func(c *Cell, v string) { c.Fusion = v })
	cells = cross(cells, b.Reals, func(c *Cell, v int) { c.Reals = v })
	cells = cross(cells, b.Bits, func(c *Cell, v int) { c.Bits = v })
	cells = cross(cells, b.Erasure, func(c *Cell, v float64) { c.Erasure = v })
	var costs [][2]float64
	for _, cost := range b.Cost {
		costs = append(costs, [2]float64{cost, -portable.RoundedLog(cost)})
	}
	for _, x := range b.LogInvCost {
		costs = append(costs, [2]float64{costOf(x), x})
	}
	cells = cross(cells, costs, func(c *Cell, v [2]float64) { c.Cost, c.LogInvCost = v[0], v[1] })
	return cross(cells, b.Truth, func(c *Cell, v int) { c.Truth = v }), nil
}

func (e *Experiment) checkBits(key string, cells []Cell, choices []int) error {
	hypotheses := e.Spec.Model.Hypotheses
	for _, cell := range cells {
		least := hypotheses + theory.CounterBits(cell.Scheme(), cell.Sensors)
		if at := slices.IndexFunc(choices, func(bits int) bool { return bits > 0 && bits < least }); at >= 0 {
			return keyError(key+"bits", "%d is too few bits for %s with %d sensors: each of the %d hypotheses needs one; give at least %d",
				choices[at], cell.Protocol, cell.Sensors, hypotheses, least)
		}
	}
	return nil
}

// resolveGraph checks a cell's weights against its graph, and fills in β.
func (e *Experiment) resolveGraph(key string, cell *Cell) error {
	if cell.Topology == "" || cell.Weights == WeightsMetropolis && cell.Instance > 1 {
		return nil
	}
	graph, err := e.graph(&cell.Axes)
	if err != nil {
		return keyError(key+"topology", "%s with %d sensors: %v", cell.Topology, cell.Sensors, err)
	}
	switch cell.Weights {
	case WeightsFastest:
		key, err = key+"weights", network.CheckFastest(graph)
	case WeightsConstant:
		if cell.Beta == 0 {
			cell.Beta, cell.DefaultBeta = network.DefaultBeta(graph), true
		}
		key += "beta"
		_, err = network.Constant(graph, cell.Beta)
	}
	if err != nil {
		return keyError(key, "on the %s graph with %d sensors, %v", cell.Topology, cell.Sensors, err)
	}
	return nil
}

// checkDrift has nothing to do for the random bands, where every action tells
// every two hypotheses apart.
func (e *Experiment) checkDrift(key string, cell *Cell) error {
	if !cell.Scheme().NeedsDrift || e.table == nil || cell.Instance > 1 {
		return nil
	}
	var strategy *sensor.Strategy
	model, err := e.Model(&cell.Axes)
	if err == nil {
		strategy, err = model.Joint()
	}
	if err == nil {
		err = model.RequireDrift(strategy)
	}
	if err != nil {
		return keyError(key+"protocol", "%s with %d sensors: %v", cell.Protocol, cell.Sensors, err)
	}
	return nil
}
