package analysis

import (
	"cmp"
	"maps"
	"slices"

	"github.com/chernoff/chernoff/experiments"
)

// cells is a selection of a study's cells.
type cells []*cell

func (cs cells) where(keep func(*cell) bool) cells {
	return slices.DeleteFunc(slices.Clone(cs), func(c *cell) bool { return !keep(c) })
}

// group is cells that share some axes.
type group struct {
	axes experiments.Axes
	cells
}

// without groups the cells by all axes but the given ones, in order of first
// appearance. A default β goes with the graph that it came from.
func (cs cells) without(axes ...experiments.Axis) []group {
	var groups []group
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
			at, index[key], groups = len(groups), len(groups), append(groups, group{axes: key})
		}
		groups[at].cells = append(groups[at].cells, c)
	}
	return groups
}

// slice is the cells at one value of something.
type slice[T cmp.Ordered] struct {
	value T
	cells
}

// by splits cells by a key, in increasing order.
func by[T cmp.Ordered](cs cells, key func(*cell) T) []slice[T] {
	index := map[T]cells{}
	for _, c := range cs {
		index[key(c)] = append(index[key(c)], c)
	}
	var parts []slice[T]
	for _, value := range slices.Sorted(maps.Keys(index)) {
		parts = append(parts, slice[T]{value, index[value]})
	}
	return parts
}
