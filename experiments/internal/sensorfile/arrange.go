package sensorfile

import (
	"slices"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Numbered returns a table that was given inline, and so has no labels but its numbers.
func Numbered(values [][][][]float64, family sensor.Family) *Table {
	sizes := [4]int{len(values), 0, 0, 1}
	if len(values) > 0 && len(values[0]) > 0 && len(values[0][0]) > 0 {
		if sizes[1], sizes[2] = len(values[0]), len(values[0][0]); family.PerSymbol {
			sizes[3] = len(values[0][0][0])
		}
	}
	table := &Table{Values: values}
	for k, size := range sizes {
		table.Labels[k] = datafile.CountFrom(1, size)
	}
	return table
}

// Follow numbers each index as another table does, where both have the same names.
func (t *Table) Follow(other *Table) {
	var places [4][]int
	moved := false
	for k, own := range t.Labels {
		places[k] = own.Places(other.Labels[k])
		if len(places[k]) != len(own) || slices.Contains(places[k], -1) {
			places[k] = own.Places(own)
		}
		t.Labels[k], moved = datafile.Pick(own, places[k]), moved || !slices.IsSorted(places[k])
	}
	if !moved {
		return
	}
	values, lines := t.Values, t.Lines
	t.Lines = MapCube(lines, func(l, i, u int) int { return lines[places[0][l]][places[1][i]][places[2][u]] })
	t.Values = MapCube(values, func(l, i, u int) []float64 {
		entry := values[places[0][l]][places[1][i]][places[2][u]]
		if len(places[3]) > 1 {
			return datafile.Pick(entry, places[3])
		}
		return entry
	})
}

// MatchAssumed puts an actual table in the order of the assumed one. Tables
// that only count are left for a check of their shapes.
func (t *Table) MatchAssumed(assumed *Table) error {
	t.Follow(assumed)
	for k, own := range t.Labels {
		index, wanted := limits.IndexNames[k], assumed.Labels[k]
		switch lacking, extra := own.Lacks(wanted), wanted.Lacks(own); {
		case t.File == nil, lacking == nil && extra == nil:
		case len(own) == 1 && len(wanted) == 1, own.Counted() && wanted.Counted():
		case !datafile.MatchByName(own, wanted):
			if !own.Whole() {
				t.File.Warn(0, "the assumed table has no names in its column %s, so %v are taken in this order",
					index, own)
			}
		case lacking != nil:
			return sheet.Errorf(t.File.Path, 0, "the actual table lacks the assumed table's %s %v, and has %v; "+
				"give both the same shape and names", index, lacking, own)
		default:
			return sheet.Errorf(t.File.Path, 0, "the assumed table has no %s %v; give both the same shape and names",
				index, extra)
		}
	}
	return nil
}
