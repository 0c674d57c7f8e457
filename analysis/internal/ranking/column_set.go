package ranking

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
)

// A ColumnSet finds [Columns] by name, so that tables and figures show just what the CSV has.
type ColumnSet struct {
	All        []table.Column[*Standing]
	parameters []string
}

// ColumnsOf returns the columns of a study's comparison.
func ColumnsOf(experiment *experiments.Experiment) ColumnSet {
	return ColumnSet{Columns(experiment), experiment.Spec.ParameterNames()}
}

// Names returns the name of each column.
func (set ColumnSet) Names() (names []string) {
	for _, column := range set.All {
		names = append(names, column.Name)
	}
	return names
}

// Named returns the column with a name. If there is none, all its values are null.
func (set ColumnSet) Named(name string) table.Column[*Standing] {
	if at := slices.Index(set.Names(), name); at >= 0 {
		return set.All[at]
	}
	return table.RealColumn(name, func(*Standing) float64 { return math.NaN() })
}

// IsParameter reports whether a name is a protocol's parameter's, which keeps it from any figure of ours.
func (set ColumnSet) IsParameter(name string) bool { return slices.Contains(set.parameters, name) }

// Interval returns a reader of the column x, with x_low and x_high. What is lacking is NaN.
func (set ColumnSet) Interval(name string) func(*Standing) stats.Interval {
	value, low, high := set.Named(name), set.Named(name+"_low"), set.Named(name+"_high")
	number := func(v experiments.Value) float64 {
		if v.Null {
			return math.NaN()
		}
		return v.Real
	}
	return func(s *Standing) stats.Interval {
		return stats.Interval{Value: number(value.Value(s)), Low: number(low.Value(s)), High: number(high.Value(s))}
	}
}
