package ranking

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/table"
)

// A ColumnSet finds [Columns] by name, so that tables and figures show just what the CSV has.
type ColumnSet struct {
	All        []table.Column[*Standing]
	parameters []string
}

// ColumnsOf returns the columns of a comparison of some cells.
func ColumnsOf(cs study.Cells) ColumnSet {
	return ColumnSet{Columns(cs[0].Experiment), cs[0].Experiment.Spec.ParameterNames()}
}

// Names returns the name of each column.
func (set ColumnSet) Names() (names []string) {
	for _, column := range set.All {
		if !slices.Contains(names, column.Name) {
			names = append(names, column.Name)
		}
	}
	return names
}

// Named returns the column with a name.
func (set ColumnSet) Named(name string) (column table.Column[*Standing], found bool) {
	at := slices.IndexFunc(set.All, func(c table.Column[*Standing]) bool { return c.Name == name })
	if at < 0 {
		return column, false
	}
	return set.All[at], true
}

// IsParameter reports whether a name is a protocol's parameter's, which keeps it from any figure of ours.
func (set ColumnSet) IsParameter(name string) bool { return slices.Contains(set.parameters, name) }

// Interval returns a reader of the column x, with x_low and x_high. What is lacking is NaN.
func (set ColumnSet) Interval(name string) func(*Standing) stats.Interval {
	reader := func(suffix string) func(*Standing) float64 {
		column, found := set.Named(name + suffix)
		return func(s *Standing) float64 {
			if !found {
				return math.NaN()
			}
			if value := column.Value(s); !value.Null {
				return value.Real
			}
			return math.NaN()
		}
	}
	value, low, high := reader(""), reader("_low"), reader("_high")
	return func(s *Standing) stats.Interval { return stats.Interval{Value: value(s), Low: low(s), High: high(s)} }
}
