package experiments

import (
	"cmp"
	"slices"

	"github.com/chernoff/chernoff/experiments/internal/suggest"
	"github.com/chernoff/chernoff/theory"
)

// Axis is one of the settings that tell cells apart, and a column of every table.
type Axis struct {
	Name string
	// Value returns the axis of a setting. It is null where the axis does not
	// concern the protocol, or has been cleared.
	Value func(*Axes) Value
	// Clear takes the axis out of a setting, to pool over it.
	Clear func(*Axes)

	// Label names the axis along the bottom of a figure, where its scale is
	// logarithmic if Log is set. Symbol names it in a legend.
	Label, Symbol string
	Log           bool
	// Along and Lines rank it for the bottom of a figure, and for giving the
	// lines. The first choice is 1, and 0 is never chosen unasked.
	Along, Lines int
	// Parameter says that the axis is a parameter of some protocols. Its 0 is a
	// value like any other.
	Parameter bool

	field field // nil for a parameter
	list  list  // nil unless a block can list the axis
	// concerns says which protocols take the axis. Nil stands for all.
	concerns func(theory.Scheme) bool
	// order ranks the axis in sorting cells; the first varies slowest.
	order int
	// shapesInstance says that the sensors or the graph depend on it.
	shapesInstance bool
	// zero is what 0 means. By default it is no value.
	zero zeroMeaning
	// trailing says that only the studies that use it have its column, after all
	// others. Its neutral value is left out of a cell's id, so old ids stand.
	trailing bool
	neutral  Value
	// usedBy says which blocks use a trailing axis that is younger than the protocols' parameters. Its column
	// comes after theirs, and it gives way to a parameter of the same name, which a released program may have.
	usedBy func(*Block) bool
}

type zeroMeaning int

const (
	zeroIsValue zeroMeaning = iota + 1
	zeroIsNoLimit
)

// cleared marks an axis whose 0 is a value.
const cleared = -1

// Nullable reports whether a cell may have no value of the axis.
func (x Axis) Nullable() bool { return x.concerns != nil || x.trailing }

func (x *Axis) neutralIn(a *Axes) bool {
	if !x.trailing {
		return false
	}
	value := x.Value(a)
	return value.Null || value == x.neutral
}

// Placeless reports whether a setting has no place along the axis, because it
// has no value there or its 0 means no limit.
func (x Axis) Placeless(a *Axes) bool {
	value := x.Value(a)
	return value.Null || x.zero == zeroIsNoLimit && value.Int == 0
}

// complete gives each axis what follows from its declaration.
func complete(axes []Axis) []Axis {
	for k := range axes {
		axis := &axes[k]
		axis.list = axis.field.asList()
		axis.Symbol = cmp.Or(axis.Symbol, axis.Name)
		axis.Label = cmp.Or(axis.Label, axis.Name)
		if axis.Value == nil {
			axis.Value = func(a *Axes) Value {
				value, sign := axis.field.value(a)
				return value.If(sign > 0 || sign == 0 && axis.zero != 0 && axis.concerns(a.Scheme()))
			}
		}
		if axis.Clear == nil {
			axis.Clear = func(a *Axes) { axis.field.clear(a, axis.zero != 0) }
		}
	}
	return axes
}

var (
	// gridAxes are those that a [[grid]] block can list, beside the parameters.
	gridAxes     = slices.DeleteFunc(slices.Clone(axisTable), func(x Axis) bool { return x.list == nil })
	axesInOrder  = slices.SortedFunc(slices.Values(axisTable), func(x, y Axis) int { return x.order - y.order })
	leadingAxes  = slices.DeleteFunc(slices.Clone(axisTable), func(x Axis) bool { return x.trailing })
	trailingAxes = slices.DeleteFunc(slices.Clone(axisTable), func(x Axis) bool { return !x.trailing })
	// modelAxes are model and contrast, whose columns a study has together or not at all.
	modelAxes = slices.DeleteFunc(slices.Clone(trailingAxes), func(x Axis) bool { return x.usedBy != nil })
)

// besideParameters returns some axes without those whose names the parameters have.
func besideParameters(axes []Axis, parameters []string) []Axis {
	return slices.DeleteFunc(slices.Clone(axes), func(x Axis) bool { return slices.Contains(parameters, x.Name) })
}

// AllAxes returns the axes that every table starts with, after "cell", in the
// order of their columns.
func AllAxes() []Axis { return slices.Clone(leadingAxes) }

// TrailingAxes returns model and contrast, whose columns follow a table's own.
func TrailingAxes() []Axis { return slices.Clone(modelAxes) }

// UsesTrailingAxes reports whether a study's tables have the columns of [TrailingAxes].
func (s *Spec) UsesTrailingAxes() bool {
	return len(s.Models) > 0 || slices.ContainsFunc(s.Grid, func(b Block) bool {
		return slices.ContainsFunc(modelAxes, func(axis Axis) bool { return axis.list.count(&b) > 0 })
	})
}

// TrailingAxes returns the axes whose columns end the study's tables: [TrailingAxes]
// if it uses either, its protocols' parameters, and the other axes that it uses, such as its targets.
func (e *Experiment) TrailingAxes() (axes []Axis) {
	if e.trailing {
		axes = TrailingAxes()
	}
	return slices.Concat(axes, e.parameterAxes(), e.youngerAxes())
}

// youngerAxes returns those that the study uses of the axes that are younger than the parameters.
func (e *Experiment) youngerAxes() (axes []Axis) {
	for _, axis := range besideParameters(trailingAxes, e.studyParameters()) {
		if axis.usedBy != nil && e.studyUses(axis.usedBy) {
			axes = append(axes, axis)
		}
	}
	return axes
}

func (s *Spec) anyBlock(holds func(*Block) bool) bool {
	return slices.ContainsFunc(s.Grid, func(b Block) bool { return holds(&b) })
}

// Axes returns the axes that every study has, whether or not this one uses them,
// then its protocols' parameters, and the other axes that it uses.
func (e *Experiment) Axes() []Axis {
	return slices.Concat(leadingAxes, modelAxes, e.parameterAxes(), e.youngerAxes())
}

// AxisNamed returns the one of [Experiment.Axes] with the given name.
func (e *Experiment) AxisNamed(name string) (Axis, error) { return axisAmong(e.Axes(), name) }

// AxisNamed returns the axis with the given name. It knows no parameters, since
// those belong to a study; [Experiment.AxisNamed] does.
func AxisNamed(name string) (Axis, error) {
	return axisAmong(besideParameters(axisTable, theory.Available().ParameterNames()), name)
}

func axisAmong(axes []Axis, name string) (Axis, error) {
	at := slices.IndexFunc(axes, func(a Axis) bool { return a.Name == name })
	if at < 0 {
		return Axis{}, &Error{Problem: suggest.Unknown("axis", name, axisNames(axes))}
	}
	return axes[at], nil
}

func axisNames(axes []Axis) []string { return names(axes, func(a Axis) string { return a.Name }) }
