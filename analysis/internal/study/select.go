package study

import (
	"cmp"
	"maps"
	"slices"

	"github.com/chernoff/chernoff/experiments"
)

// Cells is a selection of a study's cells.
type Cells []*Cell

// Where returns the cells that pass a test.
func (cs Cells) Where(keep func(*Cell) bool) Cells {
	return slices.DeleteFunc(slices.Clone(cs), func(c *Cell) bool { return !keep(c) })
}

// Group is cells that share some axes.
type Group struct {
	Axes experiments.Axes
	Cells
}

// Without groups the cells by all axes but the given ones, in order of first
// appearance. A default β goes with the graph that it came from. Cells with a
// target go by that, and not by the thresholds that were found for it.
func (cs Cells) Without(axes ...experiments.Axis) []Group {
	var groups []Group
	index := map[experiments.Axes]int{}
	for _, c := range cs {
		key := c.AsWritten()
		for _, axis := range axes {
			axis.Clear(&key)
		}
		if c.DefaultBeta && (key.Instance == 0 || key.Sensors == 0 || key.Topology == "") {
			key.Beta = 0
		}
		at, known := index[key]
		if !known {
			at, index[key], groups = len(groups), len(groups), append(groups, Group{Axes: key})
		}
		groups[at].Cells = append(groups[at].Cells, c)
	}
	return groups
}

// Part is the cells at one value of something.
type Part[T cmp.Ordered] struct {
	Value T
	Cells
}

// By splits cells by a key, in increasing order.
func By[T cmp.Ordered](cs Cells, key func(*Cell) T) []Part[T] {
	index := map[T]Cells{}
	for _, c := range cs {
		index[key(c)] = append(index[key(c)], c)
	}
	var parts []Part[T]
	for _, value := range slices.Sorted(maps.Keys(index)) {
		parts = append(parts, Part[T]{value, index[value]})
	}
	return parts
}

// ByTruth splits the cells by their truth.
func (cs Cells) ByTruth() []Part[int] { return By(cs, func(c *Cell) int { return c.Truth }) }

// ByInstance splits the cells by their instance.
func (cs Cells) ByInstance() []Part[int] { return By(cs, func(c *Cell) int { return c.Instance }) }

// SmallestCost returns the cells with the largest |log c|.
func (cs Cells) SmallestCost() Cells {
	points := By(cs, func(c *Cell) float64 { return c.LogInvCost })
	return points[len(points)-1].Cells
}

// Axes returns every axis of the cells' experiment, its parameters too.
func (cs Cells) Axes() []experiments.Axis {
	if len(cs) == 0 {
		return nil
	}
	return cs[0].Experiment.Axes()
}

// OtherAxes returns every axis but these.
func (cs Cells) OtherAxes(these []experiments.Axis) []experiments.Axis {
	return slices.DeleteFunc(cs.Axes(), func(axis experiments.Axis) bool {
		return slices.ContainsFunc(these, func(this experiments.Axis) bool {
			return this.Name == axis.Name && this.Parameter == axis.Parameter
		})
	})
}

// AxesNamed returns the axes with the given names, in that order. A name that no fixed
// axis has is taken for a parameter's.
func AxesNamed(names ...string) (axes []experiments.Axis) {
	for _, name := range names {
		axis, err := experiments.AxisNamed(name)
		if err != nil {
			axis = experiments.ParameterAxis(name)
		}
		axes = append(axes, axis)
	}
	return axes
}

// Varying returns an axis and what must vary with it in these cells: models that
// each have their own number of sensors take that axis along.
func Varying(cs Cells, axis experiments.Axis) []experiments.Axis {
	sensors := func(c *Cell) int { return c.Sensors }
	models := By(cs, func(c *Cell) string { return axis.Value(&c.Axes).Str })
	severalSizes := func(p Part[string]) bool { return len(By(p.Cells, sensors)) > 1 }
	if len(models) > 1 && len(By(cs, sensors)) > 1 && !slices.ContainsFunc(models, severalSizes) {
		return append(AxesNamed("sensors"), axis)
	}
	return []experiments.Axis{axis}
}
