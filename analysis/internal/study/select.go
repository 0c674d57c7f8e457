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
// appearance. A default β goes with the graph that it came from.
func (cs Cells) Without(axes ...experiments.Axis) []Group {
	var groups []Group
	index := map[experiments.Axes]int{}
	for _, c := range cs {
		key := c.Axes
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

// SmallestCost returns the cells with the largest |log c|.
func (cs Cells) SmallestCost() Cells {
	points := By(cs, func(c *Cell) float64 { return c.LogInvCost })
	return points[len(points)-1].Cells
}
