package experiments

import "slices"

// Axis is one of the columns that every table starts with, after "cell".
type Axis struct {
	Name string
	// Value returns the axis of a setting. It is null where the axis does not
	// concern the protocol, or has been cleared.
	Value func(*Axes) Value
	// Clear takes the axis out of a setting, to pool over it.
	Clear func(*Axes)
}

// cleared marks an axis whose 0 is a value.
const cleared = -1

var axisTable = []Axis{
	{"protocol", func(a *Axes) Value { return TextValue(a.Protocol) }, func(a *Axes) { a.Protocol = "" }},
	{"sensors", func(a *Axes) Value { return count(a.Sensors) }, func(a *Axes) { a.Sensors = 0 }},
	{"cost", func(a *Axes) Value { return RealValue(a.Cost).If(a.LogInvCost > 0) }, clearCost},
	{"log_inv_cost", func(a *Axes) Value { return RealValue(a.LogInvCost).If(a.LogInvCost > 0) }, clearCost},
	{"truth", func(a *Axes) Value { return count(a.Truth) }, func(a *Axes) { a.Truth = 0 }},
	{"instance", func(a *Axes) Value { return count(a.Instance) }, func(a *Axes) { a.Instance = 0 }},
	{"policy", func(a *Axes) Value { return TextValue(a.Policy) }, func(a *Axes) { a.Policy = "" }},
	{"fusion", func(a *Axes) Value { return TextValue(a.Fusion) }, func(a *Axes) { a.Fusion = "" }},
	{"topology", func(a *Axes) Value { return TextValue(a.Topology) }, func(a *Axes) { a.Topology = "" }},
	{"weights", func(a *Axes) Value { return TextValue(a.Weights) }, func(a *Axes) { a.Weights = "" }},
	{"beta", func(a *Axes) Value { return RealValue(a.Beta).If(a.Beta > 0) }, func(a *Axes) { a.Beta = 0 }},
	{"reals", func(a *Axes) Value { return IntValue(a.Reals).If(a.onChannel(float64(a.Reals))) }, func(a *Axes) { a.Reals = cleared }},
	{"bits", func(a *Axes) Value { return IntValue(a.Bits).If(a.onChannel(float64(a.Bits))) }, func(a *Axes) { a.Bits = cleared }},
	{"erasure", func(a *Axes) Value { return RealValue(a.Erasure).If(a.onChannel(a.Erasure)) }, func(a *Axes) { a.Erasure = cleared }},
}

func count(n int) Value { return IntValue(n).If(n > 0) }

func clearCost(a *Axes) { a.Cost, a.LogInvCost = 0, 0 }

func (a *Axes) onChannel(value float64) bool { return value > 0 || value == 0 && a.Scheme().Channels }

// AllAxes returns the axes in the order of their columns.
func AllAxes() []Axis { return slices.Clone(axisTable) }

// AxisNamed returns the axis with the given name.
func AxisNamed(name string) (Axis, error) {
	at := slices.IndexFunc(axisTable, func(a Axis) bool { return a.Name == name })
	if at < 0 {
		return Axis{}, &Error{Problem: unknown("axis", name, names(axisTable, func(a Axis) string { return a.Name }))}
	}
	return axisTable[at], nil
}
